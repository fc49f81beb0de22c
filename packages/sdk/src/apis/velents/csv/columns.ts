import { TurnwiseError } from '../../../errors/turnwise-error.ts';

export const PHONE = Symbol('phone');
const IGNORED = Symbol('ignored');

/** The phone, a column that the agent has no use for, the key of a value, or `undefined` if there is no heading. */
export type Column = typeof PHONE | typeof IGNORED | string | undefined;

export function isPhoneHeading(heading: string): boolean {
  return ['phone', 'phonenumber'].includes(plain(heading));
}

export function readColumns(header: string[], valueKeys: readonly string[] | undefined): Column[] {
  // An agent may have a value called phone_number beside the phone to dial.
  const exact = header.findIndex((heading) => plain(heading) === 'phone');
  const phoneIndex = exact >= 0 ? exact : header.findIndex(isPhoneHeading);
  const columns = header.map((heading, index): Column => {
    if (index === phoneIndex || plain(heading) === 'phone') return PHONE;
    if (!heading) return undefined;
    return valueKeys ? findKey(heading, valueKeys) : heading;
  });

  const seen = new Set<Column>();
  for (const [index, column] of columns.entries()) {
    if (column && seen.has(column)) throw new TurnwiseError(`The file has two "${header[index]}" columns. Keep one.`);
    if (column !== IGNORED) seen.add(column);
  }
  // A spare column is somebody's notes, unless a key has no column: then it may be that key, misspelt.
  const missing = valueKeys?.filter((key) => !seen.has(key) && !isPhoneHeading(key)) ?? [];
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

/** A heading without what people vary: case, spacing, punctuation and the width of letters. */
function plain(heading: string): string {
  return heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '');
}
