import { oneLine } from '../../../errors/server-words.ts';

const E164 = /^\+[1-9]\d{6,14}$/;

/** A phone in E.164 form, or why the cell must not be dialled. Nothing is guessed: a wrong guess calls a stranger. */
export function readPhone(cell: string, assumePlus: boolean): { number: string; problem?: string } {
  const typed = cell
    .normalize('NFKC')
    // Arabic and Persian digits. In both blocks the last hex digit is the value.
    .replace(/[\u0660-\u0669\u06F0-\u06F9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    // The ways in which people make a spreadsheet leave a number alone.
    .replace(/^(?:="(.*)"|['’](.*?)['’]?)$/, '$1$2');
  const digits = typed
    // In "+44 (0)20 …" the zero is for calls within the country.
    .replace(/^((?:\+|00)\s*\d{1,3}[\s-]*)\(0\)/, '$1')
    .replace(/[\s\p{Pd}\u2212()./]/gu, '');
  const number = digits.replace(/^00/, '+').replace(/^(?=[1-9])/, assumePlus ? '+' : '');
  const refuse = (why: string) => ({ number, problem: `the phone "${oneLine(cell)}" ${why}` });

  if (!cell) return { number, problem: 'the phone is empty. Fill it in, or remove the row.' };
  if (/^[+-]?\d+([.,]\d+)?e[+-]?\d+$/i.test(typed)) {
    return refuse(
      'was turned into a number by a spreadsheet, which loses digits. Format the column as text and type it again.',
    );
  }
  if (/^\+?\d+[.,]\d{1,2}$|^[-\u2212]\d+$/.test(typed)) {
    return refuse('was worked out as a number by a spreadsheet. Format the column as text and type it again.');
  }
  if (E164.test(number)) return { number };
  if (/^[1-9]\d{6,14}$/.test(number)) {
    return refuse(
      'has no plus sign. Start it with + and the country code, or set assumePlus if every row has the code.',
    );
  }
  if (/^0\d+$/.test(number)) return refuse('has no country code. Write + and the code in place of the first 0.');
  return refuse('is not a phone number. Write one number: +, the country code and the rest, 7 to 15 digits in all.');
}
