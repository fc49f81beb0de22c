import type { InterferenceKind } from '../engine/exchange.ts';
import { interferences } from '../engine/interference.ts';
import type { Session } from '../engine/session.ts';
import { count } from '../engine/tally.ts';
import type { ApiReport, Interference, OperationResult, RuleResult, TransitionResult } from '../report/report.ts';
import { describeTransition } from './catalogue.ts';
import { gapsOf } from './gaps.ts';
import { lacks } from './lacked.ts';
import type { Outcome } from './outcome.ts';
import { ruleResults } from './rule-results.ts';
import type { Selection } from './selection.ts';
import { shortfallsOf } from './shortfalls.ts';

export function summarise(session: Session, outcome: Outcome, selection: Selection): ApiReport {
  const { target, contract, budget, tally, ledger, secrets } = session;
  const shortfalls = shortfallsOf(session, outcome, selection);
  const rules = ruleResults(session, outcome, shortfalls, selection);
  const gaps = gapsOf(session, outcome, shortfalls, rules, selection);
  const transitions = transitionResults(session, outcome);
  const omitted: Record<string, number> = {};
  for (const { halt, inherited } of shortfalls) if (!inherited && halt.kind !== 'blocked') count(omitted, halt.message);
  return secrets.hide({
    url: target.url,
    generic: session.api.generic || undefined,
    contractVersion: contract.version,
    changes: session.api.version?.changes,
    requests: budget.requests,
    ...coverageOf(session, lacks(session, outcome, selection)),
    rules: ruleCounts(rules),
    transitions: {
      covered: transitions.filter(({ status }) => status !== 'not-reached').length,
      total: transitions.length,
      list: transitions,
    },
    inconclusive: tally.inconclusive,
    omitted,
    leftovers: ledger.leftovers(),
    sideEffects: ledger.sideEffects(),
    interference: [...tally.interference].map(([kind, signs]) => describeInterference(kind, signs)),
    gaps,
    incomplete: gaps.map(({ cause, remedy }) => `${cause} ${remedy}`).join(' ') || undefined,
  } satisfies ApiReport) as ApiReport;
}

type Counted = Pick<Session, 'api' | 'contract' | 'tally'>;
type Lacked = ReturnType<typeof lacks>;

export function coverageOf(counted: Counted, lacked: Lacked): Pick<ApiReport, 'operations' | 'responses'> {
  const operations = operationResults(counted, lacked);
  const responses = operations.flatMap((operation) => operation.responses).filter(({ documented }) => documented);
  return {
    operations: { covered: counted.tally.succeeded.size, total: operations.length, list: operations },
    responses: { covered: responses.filter(({ seen }) => seen > 0).length, total: responses.length },
  };
}

export function ruleCounts(list: RuleResult[]): ApiReport['rules'] {
  const having = (status: RuleResult['status']): number => list.filter((rule) => rule.status === status).length;
  return {
    passed: having('passed'),
    failed: having('failed'),
    warned: having('warned'),
    skipped: having('skipped'),
    undecided: having('undecided'),
    list,
  };
}

function describeInterference(kind: InterferenceKind, signs: Record<string, number>): Interference {
  const told = Object.keys(signs).slice(0, 3).join(', ');
  const requests = Object.values(signs).reduce((sum, times) => sum + times, 0);
  return { kind, message: `${interferences[kind].what}${told ? ` (${told})` : ''}.`, requests };
}

function operationResults({ contract, tally }: Counted, lacked: Lacked): OperationResult[] {
  const flawed = contract.skipped.map(({ method, path, reason }) => ({
    id: `${method} ${path}`,
    method,
    path,
    responses: [],
    lacked: `It was skipped. ${reason}`,
  }));
  const read = [...contract.operations.values()].map((operation): OperationResult => {
    const { id, method, responses } = operation;
    const { path } = operation.written ?? operation;
    const seen = tally.responses.get(id) ?? {};
    const statuses = [...new Set([...Object.keys(responses), ...Object.keys(seen)])];
    return {
      id,
      method,
      path,
      responses: statuses.map((status) => ({
        status,
        documented: status in responses,
        seen: seen[status] ?? 0,
      })),
      lacked: lacked(operation),
    };
  });
  return [...read, ...flawed];
}

function transitionResults({ api }: Session, { results, explained }: Outcome): TransitionResult[] {
  const taken = [...results.values()].flatMap(({ trials }) => trials.flatMap((t) => t.transitions));
  return api.transitions.map((transition) => {
    const times = taken.filter(([one]) => one === transition);
    const failed = times.some(([, errors]) => errors.some((error) => explained.has(error)));
    return {
      ...describeTransition(api, transition),
      status: times.length === 0 ? 'not-reached' : failed ? 'failed' : 'passed',
    };
  });
}
