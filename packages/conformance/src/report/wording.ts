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
  return characters.length > width ? `${characters.slice(0, width - 1).join('')}…` : text;
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string): [key: string, items: T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups];
}

/** The findings that fail the run, those that only warn, and those that the baseline accepts. */
export function sortFindings(findings: Finding[]): Record<'errors' | 'warnings' | 'accepted', Finding[]> {
  return {
    errors: findings.filter(({ severity, accepted }) => !accepted && severity === 'error'),
    warnings: findings.filter(({ severity, accepted }) => !accepted && severity === 'warning'),
    accepted: findings.filter(({ accepted }) => accepted),
  };
}

/** The verdict as a word, and the sentence that accounts for it. */
export function describeVerdict({ verdict, findings, fixed = [], apis }: Report): { word: string; why: string } {
  const { errors, warnings, accepted } = sortFindings(findings);
  const total = (status: 'passed' | 'skipped') => Object.values(apis).reduce((sum, api) => sum + api.rules[status], 0);
  const parts = [
    verdict === 'incomplete' && 'too little was checked for a verdict',
    errors.length > 0 && count(errors.length, 'error'),
    fixed.length > 0 && `${count(fixed.length, 'fixed finding')} still in the baseline`,
    warnings.length > 0 && count(warnings.length, 'warning'),
    accepted.length > 0 && count(accepted.length, 'accepted finding'),
    findings.length === 0 && verdict === 'passed' && 'no findings',
    `${count(total('passed'), 'rule')} passed`,
    total('skipped') > 0 && `${total('skipped')} skipped`,
  ];
  const word = { passed: 'Passed', failed: 'Failed', incomplete: 'Incomplete' }[verdict];
  return { word, why: `${parts.filter(Boolean).join(', ')}.` };
}

/** What a reader should know about a finding besides its steps. */
export function caveats({ repeats, spread }: Finding): string[] {
  return [
    ...(repeats === 'intermittent' ? ['Intermittent: it did not show every time that the steps were repeated.'] : []),
    ...(repeats === 'unconfirmed' ? ['Seen once: the run had no room to repeat the steps.'] : []),
    ...(spread ? [`The baseline lists this finding, but not on ${spread.join(', ')}.`] : []),
  ];
}

/** Whose credential a step sent, unless it was the first tenant's usual one. */
export function describeCredential({ request }: Step): string | undefined {
  const { authorization } = request.headers;
  if (authorization === undefined) return 'with no credential';
  const [, tenant, field] = /^Bearer \$\{TURNWISE_[A-Z]+_(\d+)_(\w+)\}$/.exec(authorization) ?? [];
  if (!field) return `with "${shorten(printable(authorization), 50)}"`;
  if (/^(AGENT_|SUPPORT_)?TOKEN$/.test(field)) return tenant === '1' ? undefined : `as tenant ${tenant}`;
  return `with tenant ${tenant}'s ${field.toLowerCase().replaceAll('_', ' ').replace('jwt', 'JWT')}`;
}

export function describeStatus({ response }: Step): string {
  return response.status === 0 ? 'no answer' : String(response.status);
}

export function describeRun({ seed, requests, durationMs }: Report): string {
  return `${count(requests, 'request')} in ${(durationMs / 1000).toFixed(1)} s, seed ${seed}`;
}

export const FIXED_REMEDY = 'It no longer shows. Remove it from the baseline, or run with --write-baseline.';
