import { TurnwiseError } from '../../../errors/turnwise-error.ts';
import { type PhoneRank, plain } from './headings.ts';

const PHONE = Symbol('phone');
const IGNORED = Symbol('ignored');

/** The phone, a column that the agent has no use for, the key of a value, or `undefined` if there is no heading. */
export type Column = typeof PHONE | typeof IGNORED | string | undefined;

/** An agent may have a value called `phone_number` or `mobile` beside the phone to dial, so the surest heading wins. */
export function findPhoneColumn(header: string[], rank: PhoneRank): number {
  const ranks = header.map(rank);
  const best = ranks.reduce((least, next) => (next >= 0 && next < least ? next : least), Infinity);
  const [first = '', second] = header.filter((_, index) => ranks[index] === best);
  if (second === undefined) return ranks.indexOf(best);
  throw new TurnwiseError(
    plain(first) === plain(second)
      ? `The file has two "${second}" columns. Keep one.`
      : `Both "${first}" and "${second}" could be the phone to dial. Name one in phoneColumn.`,
  );
}

export function readColumns(header: string[], phoneIndex: number, valueKeys: readonly string[] | undefined): Column[] {
  const columns = header.map((heading, index): Column => {
    if (index === phoneIndex) return PHONE;
    if (!heading) return undefined;
    return valueKeys ? findKey(heading, valueKeys) : heading;
  });

  const seen = new Set<Column>();
  for (const [index, column] of columns.entries()) {
    if (column && seen.has(column)) throw new TurnwiseError(`The file has two "${header[index]}" columns. Keep one.`);
    if (column !== IGNORED) seen.add(column);
  }
  // A spare column is somebody's notes, unless a key has no column: then it may be that key, misspelt.
  const phoneKeys = ['phone', 'phonenumber', plain(header[phoneIndex] ?? '')];
  const missing = valueKeys?.filter((key) => !seen.has(key) && !phoneKeys.includes(plain(key))) ?? [];
  if (missing.length > 0 && columns.includes(IGNORED)) {
    const heading = header[columns.indexOf(IGNORED)];
    throw new TurnwiseError(
      `The agent has no value for the column "${heading}". Remove it, or rename it to one of: ${missing.join(', ')}.`,
    );
  }
  return columns;
}

function findKey(heading: string, valueKeys: readonly string[]): string | typeof IGNORED {
  if (valueKeys.includes(heading)) return heading;
  return valueKeys.find((key) => plain(key) === plain(heading)) ?? IGNORED;
}
