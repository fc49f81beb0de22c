import type { Document } from './document.ts';
import { asList, asObject, isObject, type JsonObject } from './json.ts';

export interface Operation {
  document: Document;
  /** Upper case. */
  method: string;
  path: string;
  /** The paths of its servers. Hosts are a deployment's own affair, so they are not kept. */
  bases: string[];
  id: string | undefined;
  pathItem: JsonObject;
  definition: JsonObject;
}

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'];

/** The operations of `paths`, or of another map of path items: the webhooks, or a callback. */
export function operationsOf(document: Document, items: unknown = document.root.paths): Operation[] {
  const paths = Object.entries(asObject(items)).filter(([path]) => !path.startsWith('x-'));
  return paths.flatMap(([path, node]) => {
    const pathItem = document.resolve(node);
    const methods = Object.keys(pathItem).filter((key) => METHODS.includes(key) && isObject(pathItem[key]));
    return methods.map((method) => {
      const definition = document.resolve(pathItem[method]);
      const servers = [definition, pathItem, document.root].map(({ servers }) => asList(servers)).find((l) => l.length);
      const id = definition.operationId === undefined ? undefined : String(definition.operationId);
      const bases = servers?.map(basePathOf) ?? [''];
      return { document, method: method.toUpperCase(), path, bases, id, pathItem, definition };
    });
  });
}

/** The method and full path, as a person would write them. */
export function routeOf({ method, bases, path }: Operation): string {
  return `${method} ${bases[0]}${path}`;
}

/** A route or path without the names of its parameters, which never reach the wire. */
export function unnamed(route: string): string {
  return route.replace(/\{[^}]*\}/g, '{}');
}

/** What is on the wire, for each of its servers. */
export function wireRoutesOf({ method, bases, path }: Operation): string[] {
  return bases.map((base) => unnamed(`${method} ${base}${path}`));
}

export function isSameRoute(a: Operation, b: Operation): boolean {
  return wireRoutesOf(a).some((route) => wireRoutesOf(b).includes(route));
}

export function isSameBelowBase(a: Operation, b: Operation): boolean {
  return a.method === b.method && unnamed(a.path) === unnamed(b.path);
}

function basePathOf(server: unknown): string {
  const { url = '', variables } = asObject(server);
  return String(url)
    .replace(/\{([^}]*)\}/g, (_whole, name: string) => String(asObject(asObject(variables)[name]).default ?? ''))
    .replace(/^([a-z][a-z\d+.-]*:)?\/\/[^/]*/i, '')
    .replace(/\/+$/, '');
}
