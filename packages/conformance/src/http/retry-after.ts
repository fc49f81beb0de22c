const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const HTTP_DATE_FORMS = [
  // Sun, 06 Nov 1994 08:49:37 GMT, and the older Sunday, 06-Nov-94 08:49:37 GMT
  /^[a-z]+, (?<day>\d\d?)[ -](?<month>[a-z]{3})[ -](?<year>\d{4}|\d\d) (?<time>\d\d:\d\d:\d\d)(?: GMT| UTC)?$/i,
  // Sun Nov  6 08:49:37 1994, which names no zone and so is local time to Date.parse
  /^[a-z]{3} (?<month>[a-z]{3}) +(?<day>\d\d?) (?<time>\d\d:\d\d:\d\d) (?<year>\d{4})$/i,
];

/**
 * The wait that a `Retry-After` header asks for, in milliseconds: given in seconds or as a date. A date is counted
 * from the answer's `Date` header if there is one, since the server's clock may differ from ours.
 */
export function retryAfterMs(header: string | undefined, dateHeader?: string): number | undefined {
  const text = header?.trim() ?? '';
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  const until = parseDate(text);
  if (until === undefined) return undefined;
  return Math.max(0, until - (parseDate(dateHeader?.trim() ?? '') ?? Date.now()));
}

function parseDate(text: string): number | undefined {
  const parts = HTTP_DATE_FORMS.map((form) => form.exec(text)?.groups).find(Boolean);
  // Servers also send ISO dates, which are safe to read if they name their zone.
  const namesZone = /\d\d:\d\d.*(Z|[+-]\d\d:?\d\d)$/.test(text);
  const time = Date.parse(parts ? toIsoDate(parts) : namesZone ? text : '');
  return Number.isNaN(time) ? undefined : time;
}

function toIsoDate({ day = '', month = '', year = '', time = '' }: Record<string, string>): string {
  const monthNumber = String(MONTHS.indexOf(month.toLowerCase()) + 1);
  return `${fullYear(year)}-${monthNumber.padStart(2, '0')}-${day.padStart(2, '0')}T${time}Z`;
}

/** A year of two digits is at most 50 years ahead. */
function fullYear(digits: string): number {
  if (digits.length === 4) return Number(digits);
  const latest = new Date().getUTCFullYear() + 50;
  return latest - ((latest - Number(digits)) % 100);
}
