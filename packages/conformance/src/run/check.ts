import { randomInt } from 'node:crypto';
import { UserError } from '@turnwise/files';
import { apiNames } from '../config/api-names.ts';
import type { ApiName, Config } from '../config/schema.ts';
import { contractOf } from '../contract/contract.ts';
import { defaultRequests } from '../engine/budget.ts';
import type { Session } from '../engine/session.ts';
import { wire } from '../engine/shared-rules.ts';
import type { Violation } from '../engine/violation.ts';
import type { ApiReport, Finding, Report } from '../report/report.ts';
import { type Plan, runApi } from './api-run.ts';
import { catalogue } from './catalogue.ts';
import { type Cause, gravity, isError } from './causes.ts';
import { runWarnings } from './run-warnings.ts';
import { isSelected, Selection } from './selection.ts';
import { type Connection, withSessions } from './sessions.ts';
import { summarise } from './summarise.ts';
import { toFinding } from './to-finding.ts';

const requestsPerRun = 100;

export interface Progress {
  api: ApiName;
  phase: string;
  done: number;
  total: number;
  requests: number;
  findings: number;
}

export interface RunOptions extends Connection {
  /** Default: every API in the config. */
  apis?: ApiName[];
  /** Default: a random one. */
  seed?: number;
  /** How many random sequences each state model runs. */
  runs?: number;
  /** Prefixes of the rule ids to check. */
  rules?: string[];
  /** The ids of the operations to judge. Others are sent only to set things up. Default: all. */
  operations?: string[];
  onProgress?(progress: Progress): void;
}

/** Checks the config's APIs, side by side. Throws a `UserError` if one cannot be checked at all. */
export async function runCheck(config: Config, options: RunOptions = {}): Promise<Report> {
  const { seed = randomInt(1_000_000), rules, operations } = options;
  const asked = options.apis?.length ? options.apis : apiNames.filter((name) => config.apis[name]);
  if (asked.length === 0) throw new UserError('The config names no API. Add one under "apis", or run "turnwise init".');
  const having = asked.filter(
    (name) => !operations?.length || operations.some((id) => contractOf(name).operations.has(id)),
  );
  const names = having.filter((name) => catalogue(name).rules.some(({ id }) => isSelected(id, rules)));
  if (names.length === 0)
    throw new UserError(`No rule starts with ${rules?.join(' or ')}. "turnwise rules" lists them.`);

  const started = new Date();
  const results = await withSessions(withRoomFor(options.runs, config), names, options, (sessions) =>
    Promise.all(sessions.map((session) => checkApi(session, seed, options))),
  );
  const ranked = results.flatMap((result) => result.findings);
  const findings = ranked
    .sort((a, b) => a.rank - b.rank || (a.finding.id < b.finding.id ? -1 : 1))
    .map(({ finding }) => finding);
  const reports = results.map(({ report }) => report);
  const failed = findings.some(({ severity }) => severity === 'error');
  const report: Report = {
    formatVersion: 1,
    verdict: failed ? 'failed' : reports.some(({ incomplete }) => incomplete) ? 'incomplete' : 'passed',
    seed,
    startedAt: started.toISOString(),
    durationMs: Date.now() - started.getTime(),
    requests: reports.reduce((sum, { requests }) => sum + requests, 0),
    apis: Object.fromEntries(names.map((name, index) => [name, reports[index]])),
    findings,
  };
  // What a caller gets is what report.json holds.
  return JSON.parse(JSON.stringify(report));
}

/** The default request limit is for the default number of sequences. Whoever asks for more wants them to run. */
function withRoomFor(runs: number | undefined, config: Config): Config {
  const requests = config.limits?.requests ?? defaultRequests + requestsPerRun * (runs ?? 0);
  return { ...config, limits: { ...config.limits, requests } };
}

async function checkApi(
  session: Session,
  seed: number,
  options: RunOptions,
): Promise<{ report: ApiReport; findings: Ranked[] }> {
  const { api, budget, ledger, client } = session;
  const selection = new Selection(api, options);
  session.operations = selection.operations;
  const plan: Plan = {
    seed,
    runs: options.runs,
    selection,
    onProgress: (phase, done, total, findings) =>
      options.onProgress?.({ api: api.name as ApiName, phase, done, total, findings, requests: budget.requests }),
  };
  const outcome = await runApi(session, plan);
  // A run that had to wait for its reads says so, whichever rules it was asked for.
  const warnings = runWarnings(session, seed).filter(({ violations }) =>
    violations.some((one) => one.rule === wire.current || selection.hasViolation(one)),
  );
  outcome.causes.push(...warnings);
  await ledger.cleanUp(client);
  const report = summarise(session, outcome, selection);
  return { report, findings: outcome.causes.map((cause) => rank(session, cause)) };
}

interface Ranked {
  finding: Finding;
  /** Lower is graver. */
  rank: number;
}

function rank(session: Session, cause: Cause): Ranked {
  const finding: Finding = { ...toFinding(session, cause), severity: isError(cause) ? 'error' : 'warning' };
  return { finding, rank: gravity(cause.violations[0] as Violation) + (cause.doubt ? 100 : 0) };
}
