import type { z } from 'zod';
import { apiNames } from '../config/api-names.ts';
import { apiNamed, knownRules, offerNearest, operationIds, ruleNamed } from '../report/known-names.ts';
import { printable, shorten } from '../report/wording.ts';
import type { Baseline } from './schema.ts';

/** Refuses a rule or an operation that does not exist. Such an entry would accept nothing, and never count as fixed. */
export function checkNames({ findings, rulesRun = [] }: Baseline, context: z.RefinementCtx): void {
  const refuse = (path: PropertyKey[], message: string | undefined): void => {
    if (message) context.addIssue({ code: 'custom', path, message });
  };
  for (const [index, { id, operations = [], rules = [] }] of findings.entries()) {
    const at = ['findings', index];
    refuse([...at, 'id'], idProblem(id));
    for (const [place, name] of operations.entries()) refuse([...at, 'operations', place], operationProblem(name, id));
    for (const [place, name] of rules.entries()) refuse([...at, 'rules', place], ruleProblem(name));
  }
  for (const [index, name] of rulesRun.entries()) refuse(['rulesRun', index], ruleProblem(name));
}

function idProblem(id: string): string | undefined {
  const [rule = '', operation] = id.split(':');
  const namesOperation = operation !== undefined && operation !== '*' && ruleNamed(rule)?.perOperation;
  return ruleProblem(rule) ?? (namesOperation ? operationProblem(operation, id) : undefined);
}

function ruleProblem(id: string): string | undefined {
  if (ruleNamed(id)) return undefined;
  const api = apiNamed(id);
  const ids = (api ? [api] : apiNames).flatMap((name) => [...knownRules(name).keys()]);
  return `There is no rule "${shown(id)}". ${offerNearest(shown(id), ids)}`;
}

function operationProblem(name: string, findingId: string): string | undefined {
  const api = apiNamed(findingId);
  if (!api || operationIds(api).includes(name)) return undefined;
  return `${api} has no operation "${shown(name)}". ${offerNearest(shown(name), operationIds(api))}`;
}

function shown(name: string): string {
  return printable(shorten(name, 100));
}
