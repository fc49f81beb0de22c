import { nearest } from '@turnwise/files';
import type { z } from 'zod';
import { isBuiltIn } from '../config/api-names.ts';
import type { Api } from '../engine/api.ts';
import { apiOf } from '../report/finding-names.ts';
import { isBundled, knownRules, offerNearest } from '../report/known-names.ts';
import { printable, shorten } from '../report/wording.ts';
import type { Baseline } from './schema.ts';

/**
 * Refuses a rule or an operation that the run's APIs do not have. Such an entry would accept nothing, and never count
 * as fixed. A user's document gains and loses names over time, so the entries for one are left for the report to tell.
 */
export function checkNames({ findings, rulesRun = [] }: Baseline, context: z.RefinementCtx, apis: Api[]): void {
  const refuse = (path: PropertyKey[], message: string | undefined): void => {
    if (message) context.addIssue({ code: 'custom', path, message });
  };
  const apiFor = (id: string): Api | undefined => apis.find((api) => api.name === apiOf(id) && isBundled(api));
  const idsOf = (api: Api): string[] => [...knownRules(api).keys()];

  function ruleProblem(id: string): string | undefined {
    const api = apiFor(id);
    if (api ? knownRules(api).has(id) : !lacksApi(id)) return undefined;
    return `There is no rule "${shown(id)}". ${offerNearest(shown(id), (api ? [api] : apis).flatMap(idsOf))}`;
  }

  /** An id may be that of an API outside the run, unless its API's name is misspelt or left out. */
  function lacksApi(id: string): boolean {
    const names = apis.map(({ name }) => name);
    if (isBuiltIn(apiOf(id)) || names.includes(apiOf(id))) return false;
    const misspelt = nearest(apiOf(id), names.filter(isBuiltIn)) !== undefined;
    return misspelt || !id.includes('/') || apis.some((api) => knownRules(api).has(`${api.name}/${id}`));
  }

  function operationProblem(name: string, findingId: string): string | undefined {
    const api = apiFor(findingId);
    if (!api || api.contract.operations.has(name)) return undefined;
    return `${api.name} has no operation "${shown(name)}". ${offerNearest(shown(name), [...api.contract.operations.keys()])}`;
  }

  function idProblem(id: string): string | undefined {
    const [rule = '', operation] = id.split(':');
    const api = apiFor(id);
    const namesOperation =
      api && operation !== undefined && operation !== '*' && knownRules(api).get(rule)?.perOperation;
    return ruleProblem(rule) ?? (namesOperation ? operationProblem(operation, id) : undefined);
  }

  for (const [index, { id, operations = [], rules = [] }] of findings.entries()) {
    const at = ['findings', index];
    refuse([...at, 'id'], idProblem(id));
    for (const [place, name] of operations.entries()) refuse([...at, 'operations', place], operationProblem(name, id));
    for (const [place, name] of rules.entries()) refuse([...at, 'rules', place], ruleProblem(name));
  }
  for (const [index, name] of rulesRun.entries()) refuse(['rulesRun', index], ruleProblem(name));
}

function shown(name: string): string {
  return printable(shorten(name, 100));
}
