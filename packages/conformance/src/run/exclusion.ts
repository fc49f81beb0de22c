import { UserError } from '@turnwise/files';
import type { Contract, Operation } from '../contract/contract.ts';
import { printable, shorten } from '../report/wording.ts';

interface Filters {
  include?: string[];
  exclude?: string[];
}

/**
 * Tells which operations the filters leave out. One that matches nothing is refused: a misspelt `exclude` would let the
 * run send the very request that it was to prevent.
 */
export function exclusionOf(
  contracts: Contract[],
  { include = [], exclude = [] }: Filters,
): (one: Operation) => boolean {
  const operations = contracts.flatMap((contract) => [...contract.operations.values()]);
  const flawed = contracts.flatMap(({ skipped }) => skipped.map((one) => ({ ...one, template: one.path })));
  const [example = 'GET /pets/{id}'] = operations.slice(0, 1).flatMap(linesOf);

  const compile = (flag: string) => (source: string) => {
    const matches = matcherOf(source, flag);
    if ([...operations, ...flawed].some(matches)) return matches;
    throw new UserError(
      `${flag} ${shown(source)} matches no operation. It is tried on lines such as ${shown(example)}. Correct it, or take it out.`,
    );
  };
  const [included, excluded] = [include.map(compile('--include')), exclude.map(compile('--exclude'))];
  const isExcluded = (operation: Operation): boolean =>
    excluded.some((matches) => matches(operation)) ||
    (included.length > 0 && !included.some((matches) => matches(operation)));
  if (operations.length > 0 && operations.every(isExcluded))
    throw new UserError('--include and --exclude leave no operation to check. Widen them.');
  return isExcluded;
}

type Route = Pick<Operation, 'method' | 'path' | 'template' | 'written'>;

function matcherOf(source: string, flag: string): (route: Route) => boolean {
  try {
    const pattern = new RegExp(source);
    return (route) => linesOf(route).some((line) => pattern.test(line));
  } catch (cause) {
    const why = (cause as Error).message.replace(/^.*: /s, '');
    throw new UserError(`${flag} ${shown(source)} is not a regular expression (${why}). Correct it.`, { cause });
  }
}

const linesOf = (route: Route): string[] => {
  const { path, template } = route.written ?? route;
  return [`${route.method} ${template}`, `${route.method} ${path}`];
};

const shown = (text: string): string => `"${printable(shorten(text, 100))}"`;
