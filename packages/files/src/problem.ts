import { UserError } from './user-error.ts';

export type Path = readonly PropertyKey[];

/** One mistake, placed by its line or by the key that it concerns. */
export interface Problem {
  message: string;
  line?: number;
  path?: Path;
}

/** Parsed data, with the way back to its text. */
export interface Parsed {
  data: unknown;
  /** The line of the key, or of the nearest key above it that the file has. */
  lineOf(path: Path): number | undefined;
  /** A number or boolean as it was typed, such as `+15550100` or `007`. */
  spellingOf(path: Path): string | undefined;
}

const SHOWN = 10;

/** One error for all of `problems`, each on a line of the form `file:line: key: message`. */
export function refusal(source: string, problems: Problem[], parsed?: Pick<Parsed, 'lineOf'>): UserError {
  const lines = problems.slice(0, SHOWN).map(({ message, path, line = path && parsed?.lineOf(path) }) => {
    const place = line === undefined ? source : `${source}:${line}`;
    return [place, ...(path?.length ? [formatPath(path)] : []), message].join(': ');
  });
  if (problems.length > SHOWN) lines.push(`…and ${problems.length - SHOWN} more.`);
  return new UserError(lines.join('\n'));
}

/** A key as it is safe to print. A missing space turns `token:secret` into one key. */
export function printableKey(key: string): string {
  const cut = key.replace(/([:=]).+/s, '$1…');
  return JSON.stringify(cut.length > 60 ? `${cut.slice(0, 60)}…` : cut).slice(1, -1);
}

export function duplicateKey(key: string, firstLine: number): string {
  return `The key "${printableKey(key)}" is already on line ${firstLine}. Keep one of the two.`;
}

function formatPath(path: Path): string {
  const parts = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${printableKey(String(key))}`));
  return parts.join('').replace(/^\./, '');
}
