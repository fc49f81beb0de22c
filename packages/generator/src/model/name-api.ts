import { type Api, mapOperationSchemas, type Operation, renameReferences, type Schema } from '@turnwise/openapi';
import { camelCase, capitalize, isIdentifier, Names, pascalCase } from '../names.ts';

export interface NamedOperation extends Operation {
  /** The name of its method and its handler. */
  id: string;
  /** What the names of its types begin with. */
  name: string;
  /** The name of its streaming method, where it can also answer without a stream. */
  streamId: string;
}

/** An API in which every operation and schema has a name that TypeScript takes, and no two have the same. */
export interface NamedApi extends Api {
  operations: NamedOperation[];
  /** The names of its types, from which more can be claimed. */
  typeNames: Names;
}

/** A client with a `then` would be taken for a promise, and the others are there already. */
const RESERVED_METHODS = new Set(['then', 'toJSON', 'request', ...Object.getOwnPropertyNames(Object.prototype)]);
/** The globals that generated code uses, and the types that it declares or imports. */
const RESERVED_TYPES = new Set([
  ...'Array AsyncIterable Blob Error Exclude File NonNullable Omit Promise Record Uint8Array'.split(' '),
  ...'Client ClientOptions ErrorBodies Handlers Methods Operations Router RouterOptions'.split(' '),
]);
const TYPE_SUFFIXES = ['Params', 'Result', 'Event', 'Errors', 'Input', 'Replies', 'Streamed'];

export function nameApi(api: Api, keepSchemaNames: boolean): NamedApi {
  const typeNames = new Names();
  const keys = Object.keys(api.schemas);
  const wantedFor = (key: string) => (keepSchemaNames ? key : schemaName(key));
  // A name that needs no change has the first claim to it.
  const ordered = keys.toSorted((a, b) => Number(wantedFor(a) !== a) - Number(wantedFor(b) !== b));
  const schemaNames = new Map(ordered.map((key) => [key, typeNames.claim(wantedFor(key))]));
  const rename = (schema: Schema) => renameReferences(schema, (key) => schemaNames.get(key) ?? key);

  const methodNames = new Names(RESERVED_METHODS);
  const ids = methodIds(api.operations, methodNames);
  const operations = api.operations.map((operation): NamedOperation => {
    const id = ids.get(operation) as string;
    const canStream = Object.values(operation.responses).some(({ content }) => Object.keys(content).length > 1);
    return {
      ...mapOperationSchemas(operation, rename),
      id,
      name: typeNames.claim(pascalCase(id, 'Operation'), TYPE_SUFFIXES),
      streamId: canStream ? streamId(id, methodNames) : id,
    };
  });
  const schemas = Object.entries(api.schemas).map(([key, schema]) => [schemaNames.get(key), rename(schema)]);
  return { ...api, operations, schemas: Object.fromEntries(schemas), typeNames };
}

function schemaName(key: string): string {
  const name = isIdentifier(key) && !key.startsWith('_') ? capitalize(key) : pascalCase(key, 'Schema');
  if (name === 'Error') return 'ErrorResponse';
  return RESERVED_TYPES.has(name) ? `${name}Model` : name;
}

/** An `operationId` is kept where it can be. The route names an operation that has none, or another's. */
function methodIds(operations: Operation[], names: Names): Map<Operation, string> {
  const ids = new Map<Operation, string>();
  const offer = (nameOf: (operation: Operation) => string | undefined) => {
    for (const operation of operations.filter((one) => !ids.has(one))) {
      const name = nameOf(operation);
      if (name && !names.has(name)) ids.set(operation, names.claim(name));
    }
  };
  offer(({ id = '' }) => (isIdentifier(id) ? id : undefined));
  offer(({ id = '' }) => {
    const name = /[\p{L}\p{N}]/u.test(id) ? camelCase(id, 'Operation') : '';
    return RESERVED_METHODS.has(name) ? `${name}Operation` : name;
  });
  for (const operation of operations) if (!ids.has(operation)) ids.set(operation, names.claim(routeName(operation)));
  return ids;
}

/** `GET /api/v1/pets/{id}` gives `getPetsById`. */
function routeName({ method, path }: Operation): string {
  const words = path.replace(/^(\/api)?(\/v\d[\d.]*)?(?=\/.)/i, '').replaceAll('{', ' by ');
  return method.toLowerCase() + (pascalCase(words, '') || 'Root');
}

/** `sendMessage` gives `streamMessage`. */
function streamId(id: string, names: Names): string {
  const short = id.replace(/^[a-z]+(?=[A-Z_])/, 'stream');
  return names.claim(names.has(short) ? `stream${capitalize(id)}` : short);
}
