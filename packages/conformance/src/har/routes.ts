import type { Contract, Operation } from '../contract/contract.ts';
import { mediaKey } from '../contract/responses.ts';
import { groupBy } from '../report/wording.ts';
import type { Entry } from './read.ts';

/** An entry that is a request of an operation. */
export interface Match {
  entry: Entry;
  operation: Operation;
  /** What stands before the operation's full path. */
  base: string;
  path: Record<string, string>;
}

interface Route {
  operation: Operation;
  segments: (string | RegExp)[];
  names: string[];
  literals: number;
}

/** How many segments a deployment may put before the document's paths. */
const MAX_PREFIX = 6;
const PARAMETER = /\{[^{}]+\}/g;

/**
 * The entries of the one deployment that is judged, and its URL. Without `url` it is the one that explains most of the
 * recording, and `elsewhere` has the others that may be this API.
 */
export function matchEntries(
  contract: Contract,
  entries: Entry[],
  url?: URL,
): { base?: string; matches: Match[]; elsewhere: Match[] } {
  const routes = routesOf(contract);
  const all = entries.flatMap((entry) => matchesOf(entry, routes));
  const wanted = url?.href.replace(/\/+$/, '');
  // The URL may name only the origin, or go on into the paths, as with /api/v1.
  const isWanted = ({ entry }: Match): boolean =>
    wanted === undefined || `${entry.url.origin}${entry.url.pathname}/`.startsWith(`${wanted}/`);
  const [best, ...others] = groupBy(all.filter(isWanted), ({ base }) => base)
    .map(([base, matches]) => ({ base, matches, score: scoreOf(matches, base === wanted) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || b.matches.length - a.matches.length);
  const taken = new Set(best?.matches.map(({ entry }) => entry));
  const elsewhere = others
    .flatMap(({ matches }) => matches)
    .filter(({ entry }) => !taken.has(entry) && taken.add(entry));
  return { base: best?.base, matches: best?.matches ?? [], elsewhere };
}

/** Each fixed segment of a distinct operation is evidence. A lone `/users` under some prefix could be any API's. */
function scoreOf(matches: Match[], isNamed: boolean): number {
  const paths = [...new Set(matches.map(({ operation }) => operation))].map(({ path }) => path);
  const literals = paths.flatMap((path) => path.split('/').filter((part) => part && !part.includes('{'))).length;
  if (isNamed) return Number.MAX_SAFE_INTEGER;
  const { base, entry } = matches[0] as Match;
  return base === entry.url.origin ? literals + 0.5 : literals < 2 ? 0 : literals;
}

/** By method and number of segments, each list with the most specific first. */
function routesOf({ operations }: Contract): Map<string, Route[]> {
  const routes = [...operations.values()].map((operation): Route => {
    const parts = segmentsOf(operation.path.replace(/\?.*/s, ''));
    const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    return {
      operation,
      segments: parts.map((part) =>
        part.includes('{') ? new RegExp(`^${part.split(PARAMETER).map(escaped).join('(.+)')}$`, 's') : part,
      ),
      names: (operation.path.match(PARAMETER) ?? []).map((name) => name.slice(1, -1)),
      literals: operation.path.replace(PARAMETER, '').length,
    };
  });
  const shape = ({ segments }: Route): string => segments.map((part) => (typeof part === 'string' ? 0 : 1)).join('');
  routes.sort((a, b) => shape(a).localeCompare(shape(b)) || b.literals - a.literals);
  return new Map(groupBy(routes, ({ operation, segments }) => `${operation.method} ${segments.length}`));
}

function segmentsOf(path: string): string[] {
  return path.replace(/\/$/, '').split('/').slice(1).map(decoded);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** One for each prefix under which the entry is a request of some operation. */
function matchesOf(entry: Entry, routes: Map<string, Route[]>): Match[] {
  const { method, url } = entry;
  if (!/^https?:$/.test(url.protocol)) return [];
  const segments = segmentsOf(url.pathname);
  const matches: Match[] = [];
  for (let skipped = 0; skipped <= Math.min(MAX_PREFIX, segments.length); skipped++) {
    const rest = segments.slice(skipped);
    const fitting = (routes.get(`${method} ${rest.length}`) ?? []).filter((one) => fits(one, rest, entry));
    const route = fitting.find((one) => hasSameEnd(one.operation, entry)) ?? fitting[0];
    if (!route) continue;
    const values = route.segments.flatMap((part, at) =>
      typeof part === 'string' ? [] : (part.exec(rest[at] ?? '')?.slice(1) ?? []),
    );
    const path = Object.fromEntries(route.names.map((name, at) => [name, values[at] ?? '']));
    const base = url.origin + url.pathname.split('/', skipped + 1).join('/');
    matches.push({ entry, operation: route.operation, base, path });
  }
  return matches;
}

const hasSameEnd = ({ path }: Operation, { url }: Entry): boolean => path.endsWith('/') === url.pathname.endsWith('/');

function fits({ operation, segments }: Route, given: string[], entry: Entry): boolean {
  const isOn = segments.every((part, at) =>
    typeof part === 'string' ? part === given[at] : part.test(given[at] ?? ''),
  );
  // With a slash more or less, only a success shows that the server took it for this operation.
  if (!isOn || !(hasSameEnd(operation, entry) || (entry.status >= 200 && entry.status < 300))) return false;
  // A site's own pages and files may have the same paths as its API.
  const mediaType = (entry.response.headers['content-type'] ?? '').replace(/;.*/s, '').trim().toLowerCase();
  return !entry.isAsset || Object.values(operation.responses).some((response) => mediaKey(response, mediaType));
}
