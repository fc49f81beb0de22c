import { contractDocument } from './documents.ts';
import { fromPointer, isObject, type JsonObject, toPointer, valueAt } from './json.ts';

/** The schema keywords that the suite reads itself. Ajv reads them all. A recursive schema is a cycle of objects. */
export interface Schema {
  type?: string | string[];
  nullable?: boolean;
  enum?: unknown[];
  format?: string;
  pattern?: string;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  minItems?: number;
  maxItems?: number;
  items?: Schema;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: boolean | Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  const?: unknown;
  default?: unknown;
  examples?: unknown[];
  description?: string;
  readOnly?: boolean;
  writeOnly?: boolean;
  [keyword: string]: unknown;
}

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required?: boolean;
  schema: Schema;
  description?: string;
  examples?: unknown[];
}

export interface Response {
  content?: Record<string, { schema?: Schema }>;
  headers?: Record<string, { required?: boolean; schema?: Schema }>;
  /** The operations that this answer leads to, with a runtime expression or a constant for each parameter. */
  links?: { operation: string; parameters: Record<string, unknown> }[];
}

export interface Operation {
  id: string;
  method: string;
  /** The vendor's full path, base path included. */
  path: string;
  /** The path as the document writes it, without the base path. */
  template: string;
  pointer: string;
  summary?: string;
  /** Whether the document asks for credentials. `undefined` if it does not say. */
  secured?: boolean;
  parameters: Parameter[];
  body?: Schema;
  /** The media type in which `body` is sent. Default: JSON. */
  bodyType?: string;
  bodyRequired?: boolean;
  bodyExamples?: unknown[];
  responses: Record<string, Response>;
}

/** An API's contract with every `$ref` followed. */
export interface Contract {
  operations: Map<string, Operation>;
  /** The shared schemas, by name. Each is the same object wherever it is used. */
  schemas: Record<string, Schema>;
  title: string;
  version: string;
  /** The operations that cannot be read, and so are not among the others. */
  skipped: { method: string; path: string; reason: string }[];
  /** Where in the document a schema is written. */
  pointers: WeakMap<object, string>;
}

interface OperationObject {
  operationId: string;
  parameters?: Parameter[];
  requestBody?: Response;
  responses: Record<string, Response>;
}

const methods = ['get', 'post', 'put', 'patch', 'delete'];
const loaded = new Map<string, Contract>();

export function contractOf(api: string): Contract {
  const contract = loaded.get(api) ?? readContract(contractDocument(api));
  loaded.set(api, contract);
  return contract;
}

export function operationOf(contract: Contract, id: string): Operation {
  const operation = contract.operations.get(id);
  if (!operation) throw new Error(`The contract has no operation "${id}".`);
  return operation;
}

function readContract(document: JsonObject): Contract {
  const pointers = new WeakMap<object, string>();
  followReferences(document, document, '#', pointers);
  const server = String(valueAt(document, ['servers', 0, 'url']) ?? '');
  const base = server.startsWith('/') ? server.replace(/\/$/, '') : '';
  const operations = new Map<string, Operation>();
  for (const [path, item] of Object.entries(document.paths as Record<string, JsonObject>)) {
    for (const method of methods.filter((name) => name in item)) {
      const { operationId: id, parameters = [], requestBody, responses } = item[method] as OperationObject;
      operations.set(id, {
        id,
        method: method.toUpperCase(),
        path: base + path,
        template: path,
        pointer: `#${toPointer(['paths', path, method])}`,
        parameters: [...((item.parameters as Parameter[] | undefined) ?? []), ...parameters],
        body: requestBody?.content?.['application/json']?.schema,
        responses,
      });
    }
  }
  return {
    title: String(valueAt(document, ['info', 'title'])),
    version: String(valueAt(document, ['info', 'version'])),
    skipped: [],
    operations,
    pointers,
    schemas: (valueAt(document, ['components', 'schemas']) ?? {}) as Contract['schemas'],
  };
}

/** Replaces each `$ref` by the object that it names, so that a shared schema is one object wherever it is used. */
function followReferences(root: JsonObject, node: unknown, pointer: string, pointers: Contract['pointers']): unknown {
  if (isObject(node) && typeof node.$ref === 'string') {
    return followReferences(root, valueAt(root, fromPointer(node.$ref)), node.$ref, pointers);
  }
  if (typeof node !== 'object' || node === null || pointers.has(node)) return node;
  pointers.set(node, pointer);
  for (const [key, child] of Object.entries(node)) {
    (node as JsonObject)[key] = followReferences(root, child, pointer + toPointer([key]), pointers);
  }
  return node;
}
