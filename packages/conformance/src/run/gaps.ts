import { valueAt } from '../contract/json.ts';
import { maskedErrors } from '../engine/interference.ts';
import { ruleId } from '../engine/rule.ts';
import type { Session } from '../engine/session.ts';
import { requests, wire } from '../engine/shared-rules.ts';
import type { Gap, RuleResult } from '../report/report.ts';
import { groupBy } from '../report/wording.ts';
import { isError } from './causes.ts';
import type { Outcome } from './outcome.ts';
import type { Selection } from './selection.ts';
import type { Shortfall } from './shortfalls.ts';

/** A run that is not narrowed on purpose must reach this share of the operations, and run this share of the rules. */
const leastShare = 1 / 4;
/** The share that it must reach of an API which is known only by its document. */
const leastOfAll = 1 / 20;

/** Why the run cannot pass, whatever it has found: each cause once, with its remedy. */
export function gapsOf(
  session: Session,
  outcome: Outcome,
  shortfalls: Shortfall[],
  rules: RuleResult[],
  selection: Selection,
): Gap[] {
  const { api, budget, target, tally } = session;
  const undecided = new Set(
    rules.filter(({ status, blockedBy }) => status === 'undecided' && !blockedBy).map(({ id }) => id),
  );
  const open = shortfalls.filter(({ halt, blocker }) => !halt.isDeliberate && !blocker);
  const gaps = groupBy(open, ({ halt }) => halt.message).map(([, group]): Gap => {
    const { reason, details } = (group[0] as Shortfall).halt;
    const ids = group.flatMap((shortfall) => shortfall.rules.map((rule) => ruleId(api.name, rule)));
    return {
      cause: reason,
      remedy: details.remedy ?? 'Run again.',
      rules: [...new Set(ids)].filter((id) => undecided.has(id)).sort(),
    };
  });
  gaps.sort((a, b) => b.rules.length - a.rules.length);

  const { stopped } = budget;
  if (stopped?.fatal && !gaps.some(({ cause }) => cause === stopped.reason))
    gaps.unshift({ cause: stopped.reason, remedy: stopped.remedy, rules: [] });
  for (const { path, variable } of target.empty ?? []) {
    const cause = `The config names apis.${api.name}.${path}, but ${variable ?? 'it'} is empty, so the rules that need it did not run.`;
    gaps.push({ cause, remedy: `Set ${variable ?? 'it'}, or take the setting out of the config.`, rules: [] });
  }
  const masked = tally.interference.has('error-page') && selection.hasRule(wire.schema);
  if (masked && !gaps.some(({ cause }) => cause === maskedErrors.reason)) {
    gaps.push({ cause: maskedErrors.reason, remedy: maskedErrors.remedy, rules: [] });
  }
  const failed = outcome.causes.some(isError);
  if (gaps.length === 0 && !failed) gaps.push(...tooLittle(session, shortfalls, rules, selection));
  return gaps;
}

/** Settings that are each fine can together leave next to nothing to check. That must not look green. */
function tooLittle(session: Session, shortfalls: Shortfall[], rules: RuleResult[], selection: Selection): Gap[] {
  const { api, target, contract, budget, tally } = session;
  const reasons = groupBy(
    shortfalls.filter(({ inherited }) => !inherited),
    ({ halt }) => halt.message,
  );
  const [commonest = 'Check the config.'] = reasons.sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  const gap = (cause: string, remedy = commonest): Gap[] => [{ cause, remedy, rules: [] }];

  const unreached = selection.operations?.filter((id) => !tally.succeeded.has(id)) ?? [];
  if (unreached.length > 0 && !selection.rules) return gap(`No request to ${unreached.join(' or ')} succeeded.`);
  const ran = rules.filter(({ status }) => status !== 'skipped').length;
  const narrowed = selection.rules !== undefined || selection.operations !== undefined;
  if (api.generic) {
    // The server is the API and takes the credential. What is left out is skipped for a setting, the pack's values.
    const awaitsValues =
      api.needsValues?.() &&
      rules.some(({ id, status }) => id === ruleId(api.name, requests.credentialsRequired) && status === 'passed');
    const unreached = awaitsValues ? [] : tooLittleReached(session, narrowed);
    return unreached.length === 0 && ran === 0 ? gap(`None of ${rules.length} rules ran.`) : unreached;
  }
  const operations = [...contract.operations.values()].filter(
    (one) => valueAt(target.tenants, [0, api.tokenField(one)]) !== undefined && !api.excluded?.(one),
  );
  const reached = tally.succeeded.size;
  if (budget.limits.readOnly && !narrowed && reached < operations.length * leastShare) {
    const remedy = 'Unset limits.readOnly (--read-only), or give a tenant that has something to read.';
    return gap(`The run is read-only, and only ${reached} of ${operations.length} operations succeeded.`, remedy);
  }
  if (reached === 0) return gap('No operation succeeded.');
  const whole =
    !narrowed &&
    !budget.limits.readOnly &&
    operations.length === contract.operations.size &&
    !api.version?.changes.length;
  return ran === 0 || (whole && ran < rules.length * leastShare)
    ? gap(`Only ${ran} of ${rules.length} rules ran.`)
    : [];
}

/**
 * Any document has operations that no run can reach, and a read-only run finds little on an empty server. But where
 * most of those that need nothing are refused, or next to none of all succeed, the credential or the URL is wrong.
 */
function tooLittleReached(session: Session, narrowed: boolean): Gap[] {
  const { contract, tally } = session;
  const all = [...contract.operations.values()];
  const allowed = all.filter((one) => !session.barred(one));
  const gap = (cause: string, remedy: string): Gap[] => [{ cause, remedy, rules: [] }];
  if (allowed.length === 0) {
    const reasons = new Set(all.filter((one) => !session.api.excluded?.(one)).map((one) => session.barred(one)));
    return gap('The run may send none of the operations.', [...reasons].join(' ') || 'Check the document.');
  }
  const remedy =
    'The report says what each of the others lacked. Check the URL and the credentials, or leave them out with --exclude.';
  const reached = allowed.filter(({ id }) => tally.succeeded.has(id));
  const plain = allowed.filter(({ method, parameters }) => method === 'GET' && !parameters.some((one) => one.required));
  const few =
    reached.length < allowed.length * leastOfAll ||
    plain.filter((one) => reached.includes(one)).length < plain.length * leastShare;
  if (reached.length === 0) return gap('No operation succeeded.', remedy.replace('of the others', 'one'));
  return few && !narrowed ? gap(`Only ${reached.length} of ${allowed.length} operations succeeded.`, remedy) : [];
}
