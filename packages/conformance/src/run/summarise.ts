import { valueAt } from '../contract/json.ts';
import type { Halt } from '../engine/halt.ts';
import type { Rule } from '../engine/rule.ts';
import type { Session } from '../engine/session.ts';
import { wire } from '../engine/shared-rules.ts';
import { violationKey } from '../engine/violation.ts';
import type { ApiReport, OperationResult, RuleResult, TransitionResult } from '../report/report.ts';
import { isSelected, type Outcome, type Plan } from './api-run.ts';
import { describeRule, describeTransition, rulesOf } from './catalogue.ts';
import type { Cause } from './causes.ts';

/** One warning for each operation that only a gateway ever answered for. Without it, the gap would be easy to miss. */
export function unreachedOperations({ tally, budget }: Session, seed: number): Cause[] {
  if (budget.stopped?.fatal) return [];
  if (tally.succeeded.size > 0) tally.checked.add(wire.reachable.id);
  return [...tally.unreached].flatMap(([operation, exchange]) => {
    if (!exchange) return [];
    const violation = {
      rule: wire.reachable,
      operation,
      message: `${operation} never succeeded: it was answered ${exchange.status}, which it does not document.`,
      exchanges: [exchange],
      recipe: { scenario: `contract/${operation}`, seed, probe: 'ordinary' },
    };
    return [{ key: violationKey(violation), violations: [violation], repeats: 'always' as const }];
  });
}

export function summarise(session: Session, outcome: Outcome, plan: Plan): ApiReport {
  const { target, budget, tally, ledger, secrets } = session;
  const operations = operationResults(session);
  const responses = operations.flatMap((operation) => operation.responses).filter(({ documented }) => documented);
  const rules = ruleResults(session, outcome, plan);
  const transitions = transitionResults(session, outcome);
  const having = (status: RuleResult['status']): number => rules.filter((rule) => rule.status === status).length;
  return secrets.hide({
    url: target.url,
    requests: budget.requests,
    operations: { covered: tally.succeeded.size, total: operations.length, list: operations },
    responses: { covered: responses.filter(({ seen }) => seen > 0).length, total: responses.length },
    rules: {
      passed: having('passed'),
      failed: having('failed'),
      warned: having('warned'),
      skipped: having('skipped'),
      list: rules,
    },
    transitions: {
      covered: transitions.filter(({ status }) => status !== 'not-reached').length,
      total: transitions.length,
      list: transitions,
    },
    inconclusive: tally.inconclusive,
    omitted: tally.omitted,
    leftovers: ledger.leftovers(),
    incomplete: whyIncomplete(session, outcome, rules, plan),
  } satisfies ApiReport) as ApiReport;
}

function operationResults({ api, contract, tally }: Session): OperationResult[] {
  return [...contract.operations.values()].map(({ id, method, path, responses }) => {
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
        unreachable: seen[status] ? undefined : api.unreachable?.[`${id} ${status}`],
      })),
    };
  });
}

function ruleResults({ api, tally, budget }: Session, { causes }: Outcome, plan: Plan): RuleResult[] {
  const brokenRules = new Set(causes.flatMap(({ violations }) => violations.map(({ rule }) => rule)));
  return [...new Set([...rulesOf(api), ...brokenRules])].flatMap((rule): RuleResult[] => {
    const { id, promise, pointer } = describeRule(api, rule);
    if (!isSelected(id, plan.rules)) return [];
    // A rule of the wire is checked by every scenario, so any that the run had no room for may have broken it.
    const cut = Object.values(wire).includes(rule)
      ? Boolean(budget.stopped)
      : tally.halts.get(rule.id)?.some(({ kind }) => kind === 'spent' || kind === 'inconclusive');
    const ran = { id, promise, pointer, partial: cut || budget.limits.readOnly || undefined };
    if (brokenRules.has(rule)) return [{ ...ran, status: rule.severity === 'error' ? 'failed' : 'warned' }];
    if (tally.checked.has(rule.id)) return [{ ...ran, status: 'passed' }];
    return [{ id, promise, pointer, status: 'skipped', reason: whySkipped(tally.halts.get(rule.id) ?? []) }];
  });
}

/** Of the reasons why parts that check a rule did not run, the commonest one that the user can act on. */
function whySkipped(halts: Halt[]): string {
  const weight = ({ kind, message }: Halt): number =>
    halts.filter((other) => other.message === message && other.kind === kind).length + (kind === 'skipped' ? 1000 : 0);
  return (
    halts.toSorted((a, b) => weight(b) - weight(a))[0]?.message ??
    'The target never gave the kind of answer that it is about.'
  );
}

function transitionResults({ api, tally }: Session, { causes }: Outcome): TransitionResult[] {
  const isFinding = (rule: Rule): boolean => causes.some(({ violations }) => violations[0]?.rule === rule);
  return api.transitions.map((transition) => {
    const errors = tally.transitions.get(transition);
    const status = !errors ? 'not-reached' : errors.some(({ rule }) => isFinding(rule)) ? 'failed' : 'passed';
    return { ...describeTransition(api, transition), status };
  });
}

/** A run that checked next to nothing must not look green. */
function whyIncomplete(
  { api, target, contract, budget, tally }: Session,
  { completed }: Outcome,
  rules: RuleResult[],
  plan: Plan,
): string | undefined {
  if (budget.stopped?.fatal) return budget.stopped.reason;
  const [commonest = ''] = Object.entries(tally.omitted).sort(([, a], [, b]) => b - a)[0] ?? [];
  if (completed < 0.5) {
    return `Only ${Math.round(completed * 100)}% of the scenarios ran to their end. ${budget.stopped?.reason ?? commonest}`;
  }
  if (tally.succeeded.size === 0) return `No operation succeeded. ${commonest}`.trim();
  const ran = rules.filter(({ status }) => status !== 'skipped').length;
  const tokens = [...contract.operations.values()].map((one) => valueAt(target.tenants, [0, api.tokenField(one)]));
  const narrowed = budget.limits.readOnly || plan.rules?.length || tokens.includes(undefined);
  if (ran === 0 || (!narrowed && ran < rules.length / 4))
    return `Only ${ran} of ${rules.length} rules ran. ${commonest}`.trim();
  return undefined;
}
