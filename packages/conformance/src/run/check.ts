import { randomInt } from 'node:crypto';
import { UserError } from '@turnwise/files';
import type { Config } from '../config/schema.ts';
import type { Api } from '../engine/api.ts';
import type { Session } from '../engine/session.ts';
import { wire } from '../engine/shared-rules.ts';
import type { ApiReport, OtherVersion, Report } from '../report/report.ts';
import { failing } from '../report/wording.ts';
import { apisWith } from '../selection.ts';
import { type Plan, runApi } from './api-run.ts';
import { catalogue } from './catalogue.ts';
import { otherVersionOf } from './other-version.ts';
import { runWarnings } from './run-warnings.ts';
import { isSelected, Selection } from './selection.ts';
import { type Connection, withSessions } from './sessions.ts';
import { summarise } from './summarise.ts';
import { type Ranked, rankedFinding } from './to-finding.ts';

export interface Progress<Name extends string = string> {
  api: Name;
  phase: string;
  done: number;
  total: number;
  requests: number;
  findings: number;
}

export interface RunOptions<Name extends string = string> extends Connection {
  /** Default: a random one. */
  seed?: number;
  /** How many random sequences each state model runs. */
  runs?: number;
  /** Prefixes of the rule ids to check. */
  rules?: string[];
  /** The ids of the operations to judge. Others are sent only to set things up. Default: all. */
  operations?: string[];
  onProgress?(progress: Progress<Name>): void;
}

/** Checks APIs at the config's targets, side by side. Throws a `UserError` if one cannot be checked at all. */
export async function runCheck(config: Config, asked: Api[], options: RunOptions = {}): Promise<Report> {
  const { seed = randomInt(1_000_000), rules, operations } = options;
  if (asked.length === 0) throw new UserError('The config names no API. Add one under "apis", or run "turnwise init".');
  const apis = apisWith(operations, asked).filter((api) =>
    catalogue(api).rules.some(({ id }) => isSelected(id, rules)),
  );
  if (apis.length === 0)
    throw new UserError(`No rule starts with ${rules?.join(' or ')}. "turnwise rules" lists them.`);

  const started = new Date();
  const results = await withSessions(config, apis, options, (sessions) =>
    Promise.all(sessions.map((session) => checkApi(session, seed, options))),
  );
  const ranked = results.flatMap((result) => result.findings);
  const findings = ranked
    .sort((a, b) => a.rank - b.rank || (a.finding.id < b.finding.id ? -1 : 1))
    .map(({ finding }) => finding);
  const reports = results.map(({ report }) => report);
  const otherVersions = results.flatMap(({ otherVersion }) => otherVersion ?? []);
  const failed = failing({ findings, strict: config.strict }).length > 0;
  const report: Report = {
    formatVersion: 1,
    verdict: failed ? 'failed' : reports.some(({ incomplete }) => incomplete) ? 'incomplete' : 'passed',
    otherVersions: otherVersions.length > 0 ? otherVersions : undefined,
    seed,
    startedAt: started.toISOString(),
    durationMs: Date.now() - started.getTime(),
    requests: reports.reduce((sum, { requests }) => sum + requests, 0),
    apis: Object.fromEntries(apis.map(({ name }, index) => [name, reports[index] as ApiReport])),
    findings,
    strict: config.strict || undefined,
  };
  // What a caller gets is what report.json holds.
  return JSON.parse(JSON.stringify(report));
}

async function checkApi(
  session: Session,
  seed: number,
  options: RunOptions,
): Promise<{ report: ApiReport; findings: Ranked[]; otherVersion?: OtherVersion }> {
  const { api, budget, ledger, client } = session;
  const selection = new Selection(api, options);
  session.operations = selection.operations;
  const plan: Plan = {
    seed,
    runs: options.runs,
    selection,
    onProgress: (phase, done, total, findings) =>
      options.onProgress?.({ api: api.name, phase, done, total, findings, requests: budget.requests }),
  };
  const outcome = await runApi(session, plan);
  // A run that had to wait for its reads says so, whichever rules it was asked for.
  const warnings = runWarnings(session, seed).filter(({ violations }) =>
    violations.some((one) => one.rule === wire.current || selection.hasViolation(one)),
  );
  outcome.causes.push(...warnings);
  await ledger.cleanUp(client);
  const report = summarise(session, outcome, selection);
  const violations = outcome.causes.flatMap((cause) => cause.violations);
  const otherVersion = violations.length > 0 ? otherVersionOf(session, violations) : undefined;
  return { report, otherVersion, findings: outcome.causes.map((cause) => rankedFinding(session, cause)) };
}
