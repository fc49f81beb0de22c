import type { JsonObject } from './json.ts';

/**
 * JSON Schema 2020-12, whichever version the document was written in. The only kind of `$ref` is to a key of
 * `Api.schemas`, and `referredName` reads it. References may form a cycle, but only through a property or an item.
 */
export interface Schema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  description?: string;
  enum?: unknown[];
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  /** The values of `mapping` are references. */
  discriminator?: { propertyName: string; mapping?: Record<string, string> };
  [keyword: string]: unknown;
}

/** One or more documents, read as one API. */
export interface Api {
  title: string;
  operations: Operation[];
  schemas: Record<string, Schema>;
  securitySchemes: Record<string, SecurityScheme>;
  /** The operations that have a flaw, and so are not among the others. */
  skipped: Skipped[];
}

export interface Skipped {
  /** The file or URL. */
  source: string;
  /** `*` where a whole path is unreadable. */
  method: string;
  path: string;
  reason: string;
}

export interface Operation {
  /** The `operationId`, which a document may leave out or use twice. */
  id: string | undefined;
  /** In upper case. */
  method: string;
  /** The path of the operation's first server, such as `/api/v1`, or nothing. It stands before `path`. */
  basePath: string;
  /** Each `{name}` in it is among the parameters. */
  path: string;
  summary: string | undefined;
  description: string | undefined;
  deprecated: boolean;
  /** Any one of these sets of schemes opens it. `undefined` if the document does not say. */
  security: Record<string, string[]>[] | undefined;
  parameters: Parameter[];
  body: { required: boolean; content: Content } | undefined;
  /** By a status, a range such as `2XX`, or `default`. */
  responses: Record<string, Response>;
  extensions: JsonObject;
}

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required: boolean;
  description: string | undefined;
  schema: Schema;
  /** Absent where it is OpenAPI's default. Swagger's tab-separated lists are `tabDelimited`. */
  style?: string;
  /** Absent where it is the style's default. */
  explode?: boolean;
  /** The value is sent as JSON text. */
  json?: true;
  examples: unknown[];
}

/** By media type or range, in lower case and without parameters. */
export type Content = Record<string, Media>;

export interface Media {
  /** Absent if the document gives none. For an event stream it may describe one event, or the whole text. */
  schema: Schema | undefined;
  /** How each field of a form is written. */
  encoding: Record<string, Encoding> | undefined;
  examples: unknown[];
  extensions: JsonObject;
}

export interface Encoding {
  style?: string;
  explode?: boolean;
  contentType?: string;
}

export interface Response {
  description: string | undefined;
  content: Content;
  headers: Parameter[];
  links: Record<string, JsonObject>;
}

export interface SecurityScheme {
  type: string;
  /** For `http`, in lower case: `bearer`, `basic`. */
  scheme?: string;
  /** For `apiKey`. */
  in?: string;
  name?: string;
  description?: string;
}
