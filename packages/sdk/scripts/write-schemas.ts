import { $, createClient, type UserConfig } from '@hey-api/openapi-ts';
import type { Schema } from './bundle-view.ts';
import type { Api, Operation } from './read-api.ts';

/** zod's own formats are narrower than JSON Schema's, and would refuse what a vendor may send. */
const FORMATS: Record<string, RegExp> = {
  uuid: /^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$/,
  uri: /^[a-zA-Z][a-zA-Z0-9+.-]*:\S*$/,
  'date-time':
    /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])[Tt ]([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?([Zz]|[+-]\d\d(:?\d\d)?)$/,
};

/** A component's name in TypeScript, where `Error` would hide the global. */
export function typeName(component: string): string {
  return component === 'Error' ? 'ErrorResponse' : component;
}

/** Writes types.gen.ts. */
export function writeTypes(api: Api, folder: string): Promise<void> {
  return runHeyApi(api, namedSchemas(api, ['Params', 'Result', 'Event', 'Errors']), folder, [
    { name: '@hey-api/typescript', definitions: { case: 'preserve', name: typeName } },
  ]);
}

/** Writes zod.gen.ts. */
export function writeZodSchemas(api: Api, folder: string): Promise<void> {
  return runHeyApi(api, namedSchemas(api, ['Params', 'Result', 'Event']), folder, [
    {
      name: 'zod',
      definitions: { case: 'preserve', name: 'z{{name}}' },
      // Each resolver swaps one step and returns nothing, which leaves the other steps to hey-api.
      '~resolvers': {
        // The default is `z.int()`, which stops at 2^53, or for int64 a bigint that takes strings too.
        number({ schema, nodes, symbols, utils }) {
          if (schema.type !== 'integer') return undefined;
          const check = [$('Number').attr('isInteger'), $.literal('Invalid input: expected integer')];
          nodes.base = () =>
            $(symbols.z)
              .attr('number')
              .call()
              .attr('refine')
              .call(...check);
          utils.getIntegerLimit = () => undefined;
          return undefined;
        },
        string({ schema: { format = '' }, nodes }) {
          const pattern = FORMATS[format];
          const message = $.literal(`Invalid input: expected ${format}`);
          nodes.format = ({ chain }) => pattern && chain.current.attr('regex').call($.regexp(pattern.source), message);
          return undefined;
        },
      },
    },
  ]);
}

/**
 * hey-api gets schemas only, each operation's under a name of ours. Its own names for operations collide with the
 * vendors' components, and it sees no events in a response that is either JSON or a stream.
 */
function namedSchemas(api: Api, parts: (keyof Operation['schemas'])[]): Record<string, Schema> {
  const schemas = { ...api.components };
  for (const operation of api.operations) {
    for (const part of parts) {
      const name = operation.name + part;
      const schema = operation.schemas[part];
      if (name in schemas) throw new Error(`${api.id} has a component named ${name}, which the SDK needs. Rename it.`);
      if (schema) schemas[name] = schema;
    }
  }
  return schemas;
}

async function runHeyApi(api: Api, schemas: unknown, folder: string, plugins: UserConfig['plugins']): Promise<void> {
  const document = {
    openapi: api.openapi,
    info: { title: api.name, version: '1' },
    paths: {},
    components: { schemas },
  };
  await createClient({
    input: JSON.parse(JSON.stringify(document)),
    output: { path: folder, clean: false, entryFile: false },
    logs: { level: 'silent', file: false },
    plugins,
  });
}
