import { nearest } from '@turnwise/files';
import { distance } from 'fastest-levenshtein';
import type { Contract, Operation } from '../contract/contract.ts';

const letters = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
const isIdentifier = (name: string): boolean => /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name);

/** The operation that a rule means. A generated client calls `pets.list-all` `petsListAll`, and so may a rule. */
export function operationNamed({ operations }: Contract, name: string): Operation | undefined {
  return (
    operations.get(name) ??
    [...operations.values()].find(({ id }) => !isIdentifier(id) && letters(id) === letters(name))
  );
}

/** Says that a name is unknown, and which one may have been meant. */
export function unknownName(kind: string, typed: string, names: string[], where = ''): string {
  const start = `There is no ${kind} ${JSON.stringify(typed)}${where}.`;
  if (names.length === 0) return `${start} There is none at all.`;
  const close = nearest(typed, names);
  if (close === undefined && names.length <= 8) return `${start} Use one of: ${names.join(', ')}.`;
  const cost = (name: string): number => distance(typed.toLowerCase(), name.toLowerCase());
  const closest = close ?? names.reduce((best, name) => (cost(name) < cost(best) ? name : best));
  return `${start} Did you mean ${JSON.stringify(closest)}?`;
}

export function unknownOperation(contract: Contract, typed: string): string {
  return unknownName('operation', typed, [...contract.operations.keys()]);
}
