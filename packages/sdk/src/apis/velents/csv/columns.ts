import { TurnwiseError } from '../../../errors/turnwise-error.ts';

export const PHONE = Symbol('phone');

/** The phone, the key of a value, or `undefined` for a column without a heading. */
export type Column = typeof PHONE | string | undefined;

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
    seen.add(column);
  }
  return columns;
}

function findKey(heading: string, valueKeys: readonly string[]): string {
  const key = valueKeys.includes(heading) ? heading : valueKeys.find((name) => plain(name) === plain(heading));
  if (key !== undefined) return key;
  const known = ['phone', ...valueKeys].join(', ');
  throw new TurnwiseError(
    `The agent has no value for the column "${heading}". Remove it, or rename it to one of: ${known}.`,
  );
}

/** A heading without what people vary: case, spacing, punctuation and the width of letters. */
function plain(heading: string): string {
  return heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '');
}
