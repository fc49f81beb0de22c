// The default build checks little more than a number's length.
import { type CountryCode, isSupportedCountry, parsePhoneNumberFromString } from 'libphonenumber-js/max';
import { oneLine } from '../../../errors/server-words.ts';
import { TurnwiseError } from '../../../errors/turnwise-error.ts';

/** No numbering plan has these, but examples and tests do, Velents' own included. They reach nobody. */
const FICTIONAL = /^\+(1555\d{7}|447700900\d{3})$/;

/** How a number without a plus sign may be read. */
export interface Dialling {
  assumePlus: boolean;
  country: CountryCode | undefined;
}

export function readCountry(code: string | undefined): CountryCode | undefined {
  if (code === undefined) return undefined;
  const country = String(code).trim().toUpperCase();
  if (isSupportedCountry(country)) return country;
  throw new TurnwiseError(`defaultCountry must be a two-letter ISO code, such as "SA" or "GB", and not "${code}".`);
}

/** A phone in E.164 form, or why the cell must not be dialled. Nothing is guessed: a wrong guess calls a stranger. */
export function readPhone(cell: string, dialling: Dialling): { number: string } | { problem: string } {
  const typed = asTyped(cell);
  const digits = withoutSeparators(typed);
  const refuse = (why: string) => ({ problem: `the phone "${oneLine(cell)}" ${why}` });

  if (!typed) return { problem: 'the phone is empty. Fill it in, or remove the row.' };
  if (/^[+-]?\d+([.,]\d+)?e[+-]?\d+$/i.test(typed)) {
    return refuse(
      'was turned into a number by a spreadsheet, which loses digits. Format the column as text and type it again.',
    );
  }
  if (/^\+?\d+[.,]\d{1,2}$|^[-\u2212]\d+$/.test(typed)) {
    return refuse('was worked out as a number by a spreadsheet. Format the column as text and type it again.');
  }
  // In "030 123456/57", the end stands for a second line.
  if (!/^\+?\d{4,20}$/.test(digits) || /\/\s*\d{1,3}$/.test(typed)) {
    return refuse('is not a phone number. Write one number: +, the country code and the rest, with no extension.');
  }

  const [number, other] = validReadings(digits, dialling);
  if (other) return refuse(`could be ${number} or ${other}. Start it with + and the country code.`);
  return number ? { number } : refuse(whyInvalid(digits, dialling));
}

/** Whether a cell is meant as a phone, though perhaps not one that can be dialled. A date has too few digits. */
export function looksLikePhone(cell: string, dialling: Dialling): boolean {
  return (
    /^(\+\d{7,}|\d{9,}|\d+e\+\d+)$/i.test(withoutSeparators(asTyped(cell))) || 'number' in readPhone(cell, dialling)
  );
}

function asTyped(cell: string): string {
  return (
    cell
      .normalize('NFKC')
      .replace(/\p{Cf}/gu, '')
      .trim()
      // Arabic and Persian digits. In both blocks the last hex digit is the value.
      .replace(/[\u0660-\u0669\u06F0-\u06F9]/g, (digit) => String(digit.charCodeAt(0) % 16))
      // The ways in which people make a spreadsheet leave a number alone.
      .replace(/^(?:="(.*)"|['’](.*?)['’]?)$/, '$1$2')
  );
}

function withoutSeparators(typed: string): string {
  return typed.replace(/[\s\p{Pd}\u2212()./]/gu, '');
}

/** Each valid number that the digits can stand for. */
function validReadings(digits: string, { assumePlus, country }: Dialling): string[] {
  const international = digits.replace(/^00/, '+').replace(/^(?=[1-9])/, assumePlus ? '+' : '');
  const readings = [...new Set([international, digits])].flatMap((text) => {
    const phone = parsePhoneNumberFromString(text, { defaultCountry: country, extract: false });
    return phone && (phone.isValid() || FICTIONAL.test(phone.number)) ? phone.number : [];
  });
  return [...new Set(readings)];
}

function whyInvalid(digits: string, { assumePlus, country }: Dialling): string {
  const hasCode = /^(\+|00)/.test(digits);
  if (!hasCode && country) {
    return `is no valid number of ${country}. Check its digits, or start it with + and the code of its country.`;
  }
  if (!hasCode && digits.startsWith('0')) {
    return 'has no country code. Write + and the code in place of the first 0, or set defaultCountry.';
  }
  if (!hasCode && !assumePlus) {
    return 'has no plus sign. Start it with + and the country code, or set defaultCountry, or assumePlus if every row has the code.';
  }
  const code = parsePhoneNumberFromString(digits.replace(/^(\+|00)?/, '+'))?.countryCallingCode;
  const cause = code ? `is no valid number under the country code ${code}` : 'is not a phone number of any country';
  return `${cause}. ${hasCode ? 'Check its digits.' : 'If it has no country code, set defaultCountry.'}`;
}
