import { apiOf, operationsOf, ruleOf, rulesOf } from '../report/finding-names.ts';
import { gapsOf } from '../report/gaps.ts';
import { ruleNamed } from '../report/known-names.ts';
import type { Report, RuleResult } from '../report/report.ts';
import { findRule, hasRun, stateOf, whyNotRun } from '../report/rule-states.ts';
import type { BaselineEntry } from './schema.ts';

/** The rules about races. An entry that an earlier release wrote for one may lack `intermittent`. */
const RACE_RULE = /\bconcurren(t|cy)\b/;
const FILTER = /^--(include|exclude)$/;
const CONFIG_KEY = /\b(apis|listeners|limits)\.\w/;

/** Why a finding that did not show may still be there. There is no reason only if the run looked where it was. */
export function whyNotFixed({ id, operations = [], intermittent }: BaselineEntry, report: Report): string | undefined {
  const api = report.apis[apiOf(id)];
  const rule = findRule(report, ruleOf(id));
  if (!api || !rule) return 'Its rule was not part of the run.';
  if (!hasRun(rule)) return `Its rule did not run. ${whyNotRun(rule)}`;
  const successor = report.findings
    .filter((finding) => operations.length === 0 || operationsOf(finding).some((name) => operations.includes(name)))
    .flatMap(rulesOf)
    .find((other) => ruleNamed(other)?.splitFrom?.includes(rule.id));
  if (successor) return `It may be what is now the warning ${successor}.`;
  if (intermittent || RACE_RULE.test(rule.id)) return 'It does not show in every run.';
  // With no model turns, a rule can pass on its other parts.
  const { operations: chosen, settings } = report.selection ?? {};
  if (rule.partial || chosen || settings?.some((setting) => setting === 'limits.modelTurns' || FILTER.test(setting)))
    return 'Its rule did not run in full.';
  if (gapsOf(api).length > 0) return 'Not everything was checked.';
  const unreached = api.operations.list.find(
    (operation) => operations.includes(operation.id) && operation.responses.every(({ seen }) => seen === 0),
  );
  return unreached && `${unreached.id} was never answered.`;
}

/** Of the rules that ran before, those that no longer do, and that nothing else in the report accounts for. */
export function lostRules(ranBefore: string[], report: Report): { id: string; reason: string }[] {
  return ranBefore.flatMap((id) => {
    const rule = findRule(report, id);
    // An undecided rule has its gap already, and a blocked one its finding.
    if ((rule && stateOf(rule) !== 'skipped') || isLeftOutOnPurpose(id, rule, report)) return [];
    const absent = apiOf(id) in report.apis ? undefined : `The config has no apis.${apiOf(id)}.`;
    return [{ id, reason: absent ?? whyNotRun(rule) }];
  });
}

function isLeftOutOnPurpose(id: string, rule: RuleResult | undefined, { selection = {} }: Report): boolean {
  const { apis, rules, operations, settings = [] } = selection;
  if (apis && !apis.includes(apiOf(id))) return true;
  if (rules && !rules.some((prefix) => id.startsWith(prefix))) return true;
  if (!rule) return operations !== undefined || settings.some((setting) => FILTER.test(setting));
  const { reason = '' } = rule;
  if (settings.some((setting) => reason.includes(setting))) return true;
  // Fewer requests leave some rules with nothing to judge. A loss from the config is told by the key that it names.
  const sendsLess = operations !== undefined || settings.some((setting) => setting !== '--runs');
  return sendsLess && !CONFIG_KEY.test(reason);
}
