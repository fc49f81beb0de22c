import { distance } from 'fastest-levenshtein';

const plain = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '');
const letters = (name: string) => [...name].sort().join('');

/** The name that `typed` most likely stands for, if any is close. */
export function nearest(typed: string, names: readonly string[]): string | undefined {
  const wanted = plain(typed);
  let best: string | undefined;
  let bestDistance = Math.min(4, Math.max(1, Math.floor(wanted.length / 3))) + 1;
  for (const name of names) {
    const edits = distance(wanted, plain(name));
    // Two swapped letters are one slip, though they take two edits.
    const slips = edits === 2 && letters(wanted) === letters(plain(name)) ? 1 : edits;
    if (slips < bestDistance) [best, bestDistance] = [name, slips];
  }
  return best;
}

/** A sentence that offers the nearest name, or else all of them. */
export function suggest(typed: string, names: readonly string[]): string {
  const name = nearest(typed, names);
  return name === undefined ? `Use one of: ${names.join(', ')}.` : `Did you mean "${name}"?`;
}
