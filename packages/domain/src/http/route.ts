/** JSON Schema 2020-12, with no defaults. */
export type Schema = Record<string, unknown>;

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header';
  required: boolean;
  /** The spec allows integers that JavaScript cannot hold exactly. They are read as the nearest that it can. */
  int64?: true;
  schema: Schema;
}

/** What one status may carry. With none of these, it has no body. */
export interface ResponseSpec {
  json?: Schema;
  /** The schema of one server-sent event, and the text that ends a whole stream. */
  events?: { schema: Schema; end?: string };
  /** The media type of a body that is text or bytes. */
  text?: string;
  /** Every media type but that of events, where `json` and `text` do not say it all. */
  media?: string[];
  headers?: Omit<Parameter, 'in'>[];
}

/** One operation of an API, generated from its spec. */
export interface Route<Id extends string = string> {
  operation: Id;
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** The vendor's full path, with `{name}` for parameters. */
  path: string;
  /** The names of its security schemes. */
  security: string[];
  /** Its `x-` fields in the spec. */
  extensions?: Record<string, unknown>;
  parameters: Parameter[];
  body?: { required: boolean; schema: Schema };
  /** By status, by a range such as `2XX`, or `default`. */
  responses: Record<string, ResponseSpec>;
}

export type RouteMatch<Id extends string> =
  | { route: Route<Id>; params: Record<string, string> }
  /** No operation matches. `allow` has the methods that the path does take, if any. */
  | { route?: undefined; allow: string[] };

const patterns = new WeakMap<Route, RegExp>();

/** Finds the operation for a method and a path that is still percent-encoded. It serves where Express cannot run. */
export function matchRoute<Id extends string>(
  routes: readonly Route<Id>[],
  method: string,
  path: string,
): RouteMatch<Id> {
  const allow: string[] = [];
  for (const route of routes) {
    const match = patternOf(route).exec(path);
    if (match && route.method === method) {
      const params = Object.entries(match.groups ?? {}).map(([name, value]) => [name, decode(value)]);
      return { route, params: Object.fromEntries(params) };
    }
    if (match) allow.push(route.method);
  }
  return { allow };
}

function patternOf(route: Route): RegExp {
  let pattern = patterns.get(route);
  if (!pattern) {
    const source = route.path.replace(/[.*+?^$()|[\]\\]/g, '\\$&').replace(/\{(\w+)\}/g, '(?<$1>[^/]+)');
    pattern = new RegExp(`^${source}/?$`);
    patterns.set(route, pattern);
  }
  return pattern;
}

// A broken escape is left as it is: it then names nothing, like any other unknown id.
function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
