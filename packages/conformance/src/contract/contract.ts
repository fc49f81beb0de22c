import type { Encoding, SecurityScheme } from '@turnwise/openapi';

/** The schema keywords that the suite reads itself. `isValid` reads them all. A recursive schema is a cycle of objects. */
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
  /** Absent where it is OpenAPI's default, as is `explode`. */
  style?: string;
  explode?: boolean;
  /** The value is sent as JSON text. */
  json?: true;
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
  /** The names in the document, where a built-in API's own stand in their place. */
  written?: Pick<Operation, 'id' | 'path' | 'template'>;
  pointer: string;
  summary?: string;
  /** Whether the document asks for credentials. `undefined` if it does not say. */
  secured?: boolean;
  /** Any one of these sets of schemes opens it. */
  security?: SecurityScheme[][];
  parameters: Parameter[];
  body?: Schema;
  /** The media type in which `body` is sent. Default: JSON. */
  bodyType?: string;
  bodyRequired?: boolean;
  bodyExamples?: unknown[];
  /** How each field of a form is written. */
  bodyEncoding?: Record<string, Encoding>;
  responses: Record<string, Response>;
}

/** An API's contract with every `$ref` followed. */
export interface Contract {
  operations: Map<string, Operation>;
  /** The shared schemas, by name. Each is the same object wherever it is used. */
  schemas: Record<string, Schema>;
  title: string;
  version: string;
  securitySchemes: SecurityScheme[];
  /** What it was read from, each in one piece and as OpenAPI 3. */
  documents: Record<string, unknown>[];
  /** It was written in Swagger 2, which has no way to say that a value may be null. */
  swagger: boolean;
  /** The operations that cannot be read, and so are not among the others. */
  skipped: { method: string; path: string; reason: string }[];
  /** Where in the document a schema is written. */
  pointers: WeakMap<object, string>;
}

export function operationOf(contract: Contract, id: string): Operation {
  const operation = contract.operations.get(id);
  if (!operation) throw new Error(`The contract has no operation "${id}".`);
  return operation;
}
