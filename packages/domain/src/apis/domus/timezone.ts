import { type Issue, invalid } from '../../http/refusal.ts';

// Intl also takes offsets, and abbreviations such as PST. These are the only three-letter names that IANA has.
const SHORT_NAMES = /^(?:utc|uct|gmt|[cemw]et|[ehm]st|prc|ro[ck])$/;
const NAME = /^(?!systemv\/|[a-z]{3}$)[a-z][\w+\-/]*$/;

// A format is slow to make. Only real zones get here, so this stays small.
const formats = new Map<string, Intl.DateTimeFormat>();

function formatIn(timezone: string): Intl.DateTimeFormat {
  const name = timezone.toLowerCase();
  if (!NAME.test(name) && !SHORT_NAMES.test(name)) throw new RangeError('This is no IANA time zone.');
  const format =
    formats.get(name) ?? new Intl.DateTimeFormat('en-US', { timeZone: name, dateStyle: 'full', timeStyle: 'short' });
  formats.set(name, format);
  return format;
}

export function requireTimezone(timezone: string, where: Omit<Issue, 'problem'>): string {
  try {
    formatIn(timezone);
    return timezone;
  } catch {
    throw invalid({ ...where, problem: 'must be an IANA time zone, such as Europe/Lisbon' });
  }
}

/** A time in words, as the clocks of a zone show it. */
export const localTime = (ms: number, timezone: string): string => formatIn(timezone).format(ms);
