import { UserError } from '@turnwise/files';
import type { Api } from '../engine/api.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import { requests, tolerated, wire } from '../engine/shared-rules.ts';
import type { ApiReport, Gap, Report, RuleResult } from '../report/report.ts';
import { count, failing, groupBy, printable } from '../report/wording.ts';
import { describeRule, rulesOf } from '../run/catalogue.ts';
import { groupByCause } from '../run/causes.ts';
import { isSelected, Selection } from '../run/selection.ts';
import { coverageOf, ruleCounts } from '../run/summarise.ts';
import { rankedFinding } from '../run/to-finding.ts';
import { apisWith } from '../selection.ts';
import { type Judged, judgeEntries } from './judge-entries.ts';
import { type Entry, readRecording } from './read.ts';
import { type Match, matchEntries } from './routes.ts';
import { RecordedSecrets } from './secrets.ts';

export interface RecordingOptions {
  /** The deployment whose requests are judged. Default: the one that most of the recording fits. */
  url?: string;
  rules?: string[];
  operations?: string[];
  strict?: boolean;
}

/** The rules that one exchange can show to be broken. */
const JUDGED: Rule[] = [
  wire.noServerError,
  wire.status,
  wire.mediaType,
  wire.schema,
  ...Object.values(tolerated),
  requests.doubtfulRefused,
];

/** Judges a HAR file by an API's contract, and sends nothing. Throws a `UserError` if it has no request of the API. */
export async function checkRecording(file: string, api: Api, options: RecordingOptions = {}): Promise<Report> {
  const started = new Date();
  const url = options.url === undefined ? undefined : toUrl(options.url);
  apisWith(options.operations, [api]);
  const selection = new Selection(api, options);
  const { entries, unreadable } = await readRecording(file);
  const { base, matches, elsewhere } = matchEntries(api.contract, entries, url);
  if (base === undefined) throw new UserError(nothingFound(file, api, entries, url));

  const secrets = new RecordedSecrets(api.name, api.contract, entries, matches);
  const judged = await judgeEntries(api, matches, secrets, selection);
  const evidence = { succeeded: judged.tally.succeeded, checked: judged.checked };
  const findings = groupByCause(judged.violations, evidence)
    .map((cause) => rankedFinding({ api, secrets, target: { url: base } }, { ...cause, repeats: 'always' }))
    .sort((a, b) => a.rank - b.rank || (a.finding.id < b.finding.id ? -1 : 1))
    .map(({ finding }) => finding);
  // Browsers strip credentials from what they export, so a step that shows none may well have had one.
  for (const step of findings.flatMap((finding) => [finding, ...finding.also]).flatMap(({ steps }) => steps)) {
    step.caller = { tenant: 0 };
  }

  const rules = ruleResults(api, judged, selection);
  const gaps = gapsOf(judged, rules);
  const omitted = Object.entries({ ...judged.omitted, ...unmatched(entries, [...matches, ...elsewhere], base) });
  if (unreadable > 0) omitted.push(['The entry has no method, URL or status that can be read.', unreadable]);
  for (const [other, { length }] of groupBy(elsewhere, (match) => match.base)) {
    omitted.push([
      secrets.hideText(`The request went to ${other}. If that is this API too, judge it with --url.`),
      length,
    ]);
  }
  const result: ApiReport = {
    url: secrets.hideText(base),
    generic: api.generic || undefined,
    contractVersion: api.contract.version,
    requests: judged.entries,
    ...coverageOf({ api, contract: api.contract, tally: judged.tally }, ({ id }) =>
      judged.tally.succeeded.has(id) ? undefined : 'The recording has no success of it.',
    ),
    rules: ruleCounts(rules),
    transitions: { covered: 0, total: 0, list: [] },
    inconclusive: {},
    omitted: Object.fromEntries(omitted),
    leftovers: [],
    gaps,
    incomplete: gaps.map(({ cause, remedy }) => `${cause} ${remedy}`).join(' ') || undefined,
  };
  const failed = failing({ findings, strict: options.strict }).length > 0;
  const report: Report = {
    formatVersion: 1,
    verdict: failed ? 'failed' : gaps.length > 0 ? 'incomplete' : 'passed',
    seed: 0,
    startedAt: started.toISOString(),
    durationMs: Date.now() - started.getTime(),
    requests: judged.entries,
    apis: { [api.name]: result },
    findings,
    strict: options.strict || undefined,
    recorded: true,
  };
  return JSON.parse(JSON.stringify(report));
}

function toUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return new URL(url.origin + url.pathname);
  throw new UserError('--url must be an http or https URL, such as https://host/prefix.');
}

function nothingFound(file: string, api: Api, entries: Entry[], url: URL | undefined): string {
  const origins = groupBy(entries, (entry) => entry.url.origin).sort(([, a], [, b]) => b.length - a.length);
  const told = origins.slice(0, 3).map(([origin, { length }]) => `${length} to ${origin}`);
  const held =
    entries.length > 0 ? `It has ${count(entries.length, 'request')}: ${told.join(', ')}` : 'It has none at all';
  const [example] = api.contract.operations.values();
  const such = example ? `, such as ${example.method} ${example.path}` : '';
  return printable(
    `${file} has no request of ${api.name}${url ? ` at ${url.href}` : ''}${such}. ${held}. Check the recording and the document, and name the deployment with --url.`,
  );
}

/** Paths are not named, since one that the contract does not know may hold a secret. */
function unmatched(entries: Entry[], matches: Match[], base: string): Record<string, number> {
  const matched = new Set(matches.map(({ entry }) => entry));
  const reasonFor = ({ url, method }: Entry): string => {
    if (url.origin !== new URL(base).origin) return 'The request went to another host.';
    return method === 'OPTIONS'
      ? 'The request is a preflight.'
      : "The request's method and path are no operation of the contract.";
  };
  const rest = entries.filter((entry) => !matched.has(entry));
  return Object.fromEntries(groupBy(rest, reasonFor).map(([reason, { length }]) => [reason, length]));
}

/** Each is partial: that a recording does not show a fault is no sign that it has been fixed. */
function ruleResults(api: Api, { checked, violations }: Judged, selection: Selection): RuleResult[] {
  const rules = [...new Set([...rulesOf(api), ...checked.keys()])].filter((rule) =>
    isSelected(ruleId(api.name, rule), selection.rules),
  );
  if (rules.length === 0)
    throw new UserError(`No rule starts with ${selection.rules?.join(' or ')}. "turnwise rules" lists them.`);
  return rules.map((rule) => {
    const { id, promise, pointer } = describeRule(api, rule);
    if (JUDGED.includes(rule) && checked.has(rule)) {
      const isBroken = violations.some((violation) => violation.rule === rule);
      const status = !isBroken ? 'passed' : rule.severity === 'error' ? 'failed' : 'warned';
      return { id, promise, pointer, status, partial: true };
    }
    const reason = JUDGED.includes(rule)
      ? 'The recording (--har) has no answer that it is about.'
      : 'It needs requests of its own, and --har sends none.';
    return { id, promise, pointer, status: 'skipped', reason };
  });
}

function gapsOf({ entries, bodiless, checked }: Judged, rules: RuleResult[]): Gap[] {
  const gap = (cause: string, remedy: string): Gap[] => [{ cause, remedy, rules: [] }];
  if (entries === 0)
    return gap('No recorded answer of the API could be judged.', 'See what was left out, and record again.');
  if (bodiless > 0 && !checked.has(wire.schema)) {
    return gap(
      'The recording has no body that could be checked.',
      'Export it again, with the content of the responses.',
    );
  }
  return rules.every(({ status }) => status === 'skipped')
    ? gap('None of the chosen rules can be checked on this recording.', 'Run without --rule.')
    : [];
}
