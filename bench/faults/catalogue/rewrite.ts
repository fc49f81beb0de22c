import type { Loose } from '../fault.ts';

export const isMap = (value: unknown): boolean => typeof value === 'object' && value !== null && !Array.isArray(value);

/** Changes each value inside an object or a list, innermost first. The direct members have depth 1. */
export function eachValue(value: Loose, change: (value: Loose, depth: number) => Loose, depth = 1): Loose {
  const member = (item: Loose): Loose => change(eachValue(item, change, depth + 1), depth);
  if (Array.isArray(value)) return value.map(member);
  return isMap(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, member(item)])) : value;
}

/** Leaves out the entries that `drops` picks, at any depth. */
export function without(value: Loose, drops: (key: string, value: Loose) => boolean): Loose {
  const prune = (item: Loose): Loose =>
    isMap(item) ? Object.fromEntries(Object.entries(item).filter((entry) => !drops(...entry))) : item;
  return prune(eachValue(value, prune));
}

/** Changes a field in place if it is a text. A text that would become blank stays, so that no request turns invalid. */
export function rewriteText(holder: Loose, field: string, change: (text: string) => string): void {
  if (typeof holder?.[field] !== 'string') return;
  const changed = change(holder[field]);
  if (changed.trim() !== '') holder[field] = changed;
}

/** Changes a field in place if it is an object. */
export function rewriteMap(holder: Loose, field: string, change: (map: Loose) => Loose): void {
  if (isMap(holder?.[field])) holder[field] = change(holder[field]);
}
