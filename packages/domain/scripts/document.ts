import { readBundle } from '@turnwise/specs';

// The parts of an OpenAPI document that the generator reads, once its references are resolved.

export interface ParameterObject {
  name: string;
  in: string;
  required?: boolean;
  schema: unknown;
}

export interface ResponseObject {
  headers?: Record<string, Omit<ParameterObject, 'name' | 'in'>>;
  content?: Record<string, { schema: unknown; 'x-stream-end'?: string }>;
}

export interface OperationObject {
  operationId: string;
  summary?: string;
  security?: Record<string, unknown>[];
  parameters?: ParameterObject[];
  requestBody?: ResponseObject & { required?: boolean };
  responses: Record<string, ResponseObject>;
}

type Method = (typeof METHODS)[number];

export interface Document {
  servers?: { url: string }[];
  security?: Record<string, unknown>[];
  paths: Record<string, Partial<Record<Method, OperationObject>> & { parameters?: ParameterObject[] }>;
  components: { schemas: Record<string, unknown> };
}

export interface Operation extends OperationObject {
  method: string;
  path: string;
}

export const JSON_TYPE = 'application/json';
export const EVENTS_TYPE = 'text/event-stream';
const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const;

export const referenceBundle = (api: Parameters<typeof readBundle>[0]): Document =>
  structuredClone(readBundle(api, 'reference')) as unknown as Document;

/** Every operation, with its references resolved, its full path, and what it inherits. */
export function operationsOf(bundle: Document): Operation[] {
  const paths = resolve(bundle.paths, bundle, []) as Document['paths'];
  const base = bundle.servers?.[0]?.url.match(/^\/.*[^/]/)?.[0] ?? '';
  return Object.entries(paths).flatMap(([path, item]) =>
    METHODS.flatMap((method) => {
      const operation = item[method];
      if (!operation) return [];
      const parameters = [...(item.parameters ?? []), ...(operation.parameters ?? [])];
      return { security: bundle.security, ...operation, parameters, method: method.toUpperCase(), path: base + path };
    }),
  );
}

/** The document's named schemas, with their references resolved. */
export const schemasOf = (bundle: Document): Record<string, unknown> =>
  resolve(bundle.components.schemas, bundle, []) as Record<string, unknown>;

function resolve(value: unknown, bundle: Document, trail: string[]): unknown {
  if (Array.isArray(value)) return value.map((item) => resolve(item, bundle, trail));
  if (typeof value !== 'object' || value === null) return value;
  const { $ref, ...rest } = value as Record<string, unknown>;
  const own = Object.fromEntries(Object.entries(rest).map(([key, item]) => [key, resolve(item, bundle, trail)]));
  if (typeof $ref !== 'string') return own;
  if (trail.includes($ref)) throw new Error(`${$ref} refers to itself, which a route table cannot hold.`);
  const keys = $ref.split('/').slice(1);
  const target = keys.reduce<unknown>((parent, key) => (parent as Record<string, unknown>)[key], bundle);
  return { ...(resolve(target, bundle, [...trail, $ref]) as object), ...own };
}
