// Tells which operation a request is for. It shares no code with the tools that it measures.
import type { Loose } from '../faults/fault.ts';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

/** A document's operations, each as `METHOD /path/{template}`. */
export function operationsOf({ paths }: Loose): string[] {
  return Object.entries<object>(paths).flatMap(([path, item]) =>
    METHODS.filter((method) => method in item).map((method) => `${method.toUpperCase()} ${path}`),
  );
}

/** A digit for each segment: 0 if it is literal, 1 if it is partly so, as `{sha}.diff` is, and 2 for a parameter. */
const rankOf = (operation: string): string =>
  operation
    .split('/')
    .map((segment) => (/^\{[^}]*\}$/.test(segment) ? 2 : Number(segment.includes('{'))))
    .join('');

function patternOf(operation: string, basePath: string): RegExp {
  const literals = operation.replace(' ', ` ${basePath}`).split(/\{[^}]*\}/);
  return new RegExp(`^${literals.map((text) => text.replace(/[^\w/ ]/g, '\\$&')).join('[^/]+')}$`);
}

/** Where two templates fit a request, the one whose first differing segment is literal takes it. */
export function createMatcher(operations: string[], basePath: string) {
  const routes = operations
    .map((operation) => ({ operation, rank: rankOf(operation), pattern: patternOf(operation, basePath) }))
    .sort((a, b) => a.rank.localeCompare(b.rank));
  return (method: string, url: string): string | undefined => {
    const line = `${method} ${url.split('?')[0]}`;
    return routes.find(({ pattern }) => pattern.test(line))?.operation;
  };
}
