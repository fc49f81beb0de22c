import { TurnwiseError } from '../errors/turnwise-error.ts';
import type { Operation } from './dialect.ts';
import type { Params } from './options.ts';

/** The base URL, absolute and without a slash at the end. No message here quotes it, since it may hold a password. */
export function readBaseUrl(given: string | URL): string {
  let url: URL | undefined;
  try {
    if (given) url = new URL(given, globalThis.location?.href);
  } catch {
    // Reported below, with the other addresses that are of no use.
  }
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new TurnwiseError('baseUrl must start with https:// or http://. A relative one works only in a browser.');
  }
  if (url.username || url.password || url.search) {
    throw new TurnwiseError('baseUrl must have no user name, password or query. Pass credentials as options.');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** The whole address of a call. */
export function buildUrl(baseUrl: string, operation: Operation, params: Params): string {
  // Vendors often hand out their address with this prefix on it, and the operations' paths have it already.
  const base = operation.path.startsWith('/api/v1/') ? baseUrl.replace(/\/api\/v1$/, '') : baseUrl;
  return base + buildTarget(operation, params);
}

function buildTarget({ id, path: template }: Operation, { path, query }: Params): string {
  const target = template.replace(/{(.+?)}/g, (_, name: string) => {
    const value = path?.[name];
    // URL parsers resolve "." and ".." even when they are encoded, and half a surrogate pair has no encoding.
    if ((typeof value !== 'string' && !Number.isFinite(value)) || /^\.{0,2}$|\p{Cs}/u.test(String(value))) {
      const shown = typeof value === 'string' ? JSON.stringify(value) : typeof value;
      throw new TurnwiseError(`${id} needs an id in path.${name}, but got ${shown}.`, { operation: id });
    }
    return encodeURIComponent(String(value));
  });
  if (!query) return target;
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    for (const item of [value].flat()) if (item !== undefined && item !== null) search.append(name, String(item));
  }
  const text = search.toString();
  return text ? target + (target.includes('?') ? '&' : '?') + text : target;
}
