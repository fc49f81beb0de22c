import { randomInt } from 'node:crypto';
import { UserError } from '@turnwise/files';
import { apiNames } from '../config/api-names.ts';
import type { ApiName, Config } from '../config/schema.ts';
import { defaultRequests } from '../engine/budget.ts';
import type { Session } from '../engine/session.ts';
import type { ApiReport, Finding, Report } from '../report/report.ts';
import { isSelected, type Plan, runApi } from './api-run.ts';
import { catalogue } from './catalogue.ts';
import { type Connection, withSessions } from './sessions.ts';
import { summarise, unreachedOperations } from './summarise.ts';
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
  onProgress?(progress: Progress): void;
}

/** Checks the config's APIs, side by side. Throws a `UserError` if one cannot be checked at all. */
export async function runCheck(config: Config, options: RunOptions = {}): Promise<Report> {
  const { seed = randomInt(1_000_000), rules } = options;
  const asked = options.apis?.length ? options.apis : apiNames.filter((name) => config.apis[name]);
  if (asked.length === 0) throw new UserError('The config names no API. Add one under "apis", or run "turnwise init".');
  const names = asked.filter((name) => catalogue(name).rules.some(({ id }) => isSelected(id, rules)));
  if (names.length === 0)
    throw new UserError(`No rule starts with ${rules?.join(' or ')}. "turnwise rules" lists them.`);

  const started = new Date();
  const results = await withSessions(withRoomFor(options.runs, config), names, options, (sessions) =>
    Promise.all(sessions.map((session) => checkApi(session, seed, options))),
  );
  const findings = results.flatMap((result) => result.findings);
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
    findings: findings.sort((a, b) => a.severity.localeCompare(b.severity) || (a.id < b.id ? -1 : 1)),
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
): Promise<{ report: ApiReport; findings: Finding[] }> {
  const { api, budget, ledger, client } = session;
  const plan: Plan = {
    seed,
    runs: options.runs,
    rules: options.rules,
    onProgress: (phase, done, total, findings) =>
      options.onProgress?.({ api: api.name as ApiName, phase, done, total, findings, requests: budget.requests }),
  };
  const outcome = await runApi(session, plan);
  if (!options.rules?.length) outcome.causes.push(...unreachedOperations(session, seed));
  await ledger.cleanUp(client);
  return {
    report: summarise(session, outcome, plan),
    findings: outcome.causes.map((cause) => toFinding(session, cause)),
  };
}
