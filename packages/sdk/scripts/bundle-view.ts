import { type BundleKind, readBundle } from '@turnwise/specs';

export interface Schema {
  $ref?: string;
  type?: unknown;
  description?: string;
  required?: string[];
  properties?: Record<string, Schema>;
  items?: Schema;
  allOf?: Schema[];
  [keyword: string]: unknown;
}

export interface Parameter {
  name: string;
  in: string;
  required?: boolean;
  description?: string;
  schema: Schema;
}

export interface Payload {
  description?: string;
  content?: Record<string, { schema: Schema; 'x-stream-end'?: string }>;
}

export interface OperationObject {
  operationId: string;
  summary: string;
  description?: string;
  security?: Record<string, string[]>[];
  parameters?: Parameter[];
  requestBody?: Payload;
  responses: Record<string, Payload>;
}

/** The parts of a bundle that the generator reads. Redocly has checked their shape. */
export interface Bundle {
  openapi: string;
  info: { title: string };
  servers?: { url: string }[];
  security?: Record<string, string[]>[];
  paths: Record<string, Record<string, OperationObject> & { parameters?: Parameter[] }>;
  components: { schemas: Record<string, Schema>; securitySchemes: Record<string, { scheme?: string }> };
}

export function viewBundle(api: string, kind: BundleKind): Bundle {
  return readBundle(api, kind) as unknown as Bundle;
}

/** Follows `$ref`s until it reaches the object itself. */
export function resolve<Node extends object>(bundle: Bundle, node: Node): Node {
  if (!('$ref' in node) || typeof node.$ref !== 'string') return node;
  let target: unknown = bundle;
  for (const key of node.$ref.split('/').slice(1)) target = (target as Record<string, unknown>)[key];
  return resolve(bundle, target as Node);
}
