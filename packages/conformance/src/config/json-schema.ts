import { z } from 'zod';

const VARIABLE = { type: 'string', pattern: '\\$\\{.+\\}' } as const;

/** The JSON Schema of a file as people write it, in which a variable may stand for any single value. */
export function fileJsonSchema(title: string, schema: z.ZodType): object {
  const generated = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    override({ jsonSchema: part }) {
      delete part.basic;
      // A credential need not be given if its source is.
      const fetchable = part.required?.filter((key) => part.properties?.[`${key}From`]) ?? [];
      if (fetchable.length > 0) {
        part.required = part.required?.filter((key) => !fetchable.includes(key));
        part.allOf = fetchable.map((key) => ({ anyOf: [{ required: [key] }, { required: [`${key}From`] }] }));
      }
      const refusesVariable = ['number', 'integer', 'boolean'].includes(String(part.type)) || 'pattern' in part;
      if (!refusesVariable || 'const' in part) return;
      const { description: _kept, ...constraints } = part;
      for (const key of Object.keys(constraints)) delete part[key];
      part.anyOf = [constraints, VARIABLE];
    },
  });
  return { title, ...generated };
}
