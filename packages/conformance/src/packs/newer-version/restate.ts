import type { Operation } from '../../contract/contract.ts';
import { plainSchema } from '../../contract/plain-schema.ts';

const namesIn = (path: string): string[] => [...path.matchAll(/\{([^{}]+)\}/g)].map(([, name]) => name as string);

/** Why the requests that were written for one operation cannot be turned into those of its successor. */
export function misfit(before: Operation, after: Operation): string | undefined {
  if (namesIn(before.path).length !== namesIn(after.path).length) return `now takes other ids, in ${after.path}`;
  const isJson = ({ bodyType = 'json' }: Operation): boolean => bodyType.includes('json');
  return isJson(after) ? undefined : `now takes a body of ${after.bodyType}`;
}

/** The newer operation under the names that the scenarios use, none of which reaches the wire. */
export function restate(before: Operation, after: Operation): Operation {
  const [older, newer] = [namesIn(before.path), namesIn(after.path)];
  const isReordered = newer.every((name) => older.includes(name));
  const former = (name: string): string => (isReordered ? name : (older[newer.indexOf(name)] ?? name));
  const rename = (path: string): string => path.replace(/\{([^{}]+)\}/g, (_, name: string) => `{${former(name)}}`);
  return {
    ...after,
    id: before.id,
    path: rename(after.path),
    template: rename(after.template),
    written: { id: after.id, path: after.path, template: after.template },
    parameters: after.parameters.map((parameter) => ({
      ...parameter,
      name: parameter.in === 'path' ? former(parameter.name) : parameter.name,
      schema: plainSchema(parameter.schema),
    })),
    body: after.body && plainSchema(after.body),
  };
}
