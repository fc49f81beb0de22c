import type { Finding, Report, Step } from './report.ts';

/** What can move a cursor, reorder a line, or not be written as UTF-8 or XML. */
export const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029\uFFFE\uFFFF]/gu;

/** Text from a target, on one line, with control characters written as JSON would escape them. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function shorten(text: string, width: number): string {
  const characters = [...text.slice(0, 2 * width + 2)];
  return characters.length > width
    ? `${characters
        .slice(0, width - 1)
        .join('')
        .replace(/…$/, '')}…`
    : text;
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string): [key: string, items: T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return [...groups];
}

/** The errors, the warnings, and those that the baseline accepts. */
export function sortFindings(findings: Finding[]): Record<'errors' | 'warnings' | 'accepted', Finding[]> {
  return {
    errors: findings.filter(({ severity, accepted }) => !accepted && severity === 'error'),
    warnings: findings.filter(({ severity, accepted }) => !accepted && severity === 'warning'),
    accepted: findings.filter(({ accepted }) => accepted),
  };
}

/** The findings that fail the run. */
export function failing({ findings, strict }: Pick<Report, 'findings' | 'strict'>): Finding[] {
  return findings.filter(({ severity, accepted }) => !accepted && (severity === 'error' || strict));
}

export const NAMES_SHOWN = 5;

/** The first few names, and how many more there are. */
export function listSome(names: string[], shown = NAMES_SHOWN): string {
  const more = names.length > shown ? ` and ${names.length - shown} more` : '';
  return `${names.slice(0, shown).join(', ')}${more}`;
}

/** Text for a CI log, whose reader takes a line that starts with `::`, or holds `##[`, for a command. */
export function inert(text: string): string {
  return text.replace(/^(\s*):(?=:)/gm, '$1\\u003a').replace(/(##(?:vso)?)\[/g, '$1\\u005b');
}

/** Whose credential a step sent, unless it was the first tenant's usual one. */
export function describeCredential({ request, caller }: Step): string | undefined {
  if (caller?.credentials) return caller.credentials === 'none' ? 'with no credential' : 'with a wrong credential';
  if (caller) return caller.tenant === 0 ? undefined : `as tenant ${caller.tenant + 1}`;
  const { authorization } = request.headers;
  if (authorization === undefined) return 'with no credential';
  const [, tenant, field] = /^Bearer \$\{TURNWISE_[A-Z]+_(\d+)_(\w+)\}$/.exec(authorization) ?? [];
  if (!field) return `with "${shorten(printable(authorization), 50)}"`;
  if (/^(AGENT_|SUPPORT_)?TOKEN$/.test(field)) return tenant === '1' ? undefined : `as tenant ${tenant}`;
  return `with tenant ${tenant}'s ${field.toLowerCase().replaceAll('_', ' ').replace('jwt', 'JWT')}`;
}

export function describeStatus({ response: { status, code } }: Step): string {
  if (code !== undefined) return `code ${shorten(printable(String(code)), 40)}`;
  return status === 0 ? 'no answer' : String(status);
}

export const FIXED_REMEDY = 'It no longer shows. Remove it from the baseline, or run with --write-baseline.';
