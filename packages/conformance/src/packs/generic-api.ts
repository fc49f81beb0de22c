import type { Operation } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import type { Call } from '../engine/exchange.ts';
import { genericPreflight } from '../engine/generic-preflight.ts';
import { budgetFor, lawScenarios, resourceScenarios } from '../laws/scenarios.ts';
import { transitionsOf } from '../laws/states.ts';
import { footprintOf } from '../resources/footprint.ts';
import { inputsOf } from '../resources/inputs.ts';
import { isRefusalInEnvelope } from '../resources/records.ts';
import type { Model } from '../resources/resource.ts';
import { lessonsOf } from '../resources/template.ts';
import { isRead } from '../resources/verbs.ts';

const mostPreflightReads = 6;

/**
 * The API that is judged by its document and its resources' laws alone. If a pack describes its requests, nothing is
 * sent that rests on inference only.
 */
export function genericApi(name: string, model: Model, operations: Operation[], isDescribed = false): Api {
  const sent = operations.filter((operation) => !model.withheld(operation));
  const resources = model.resources.filter(({ creates, updates, declared }) =>
    [...creates, ...updates].some((one) => sent.includes(one) || (declared && !model.withheld(one))),
  );
  const declared = resources.filter((resource) => resource.declared);
  return {
    name,
    contract: model.contract,
    generic: true,
    budget: budgetFor(sent.length),
    scenarios: isDescribed
      ? declared.flatMap((one) => resourceScenarios(model, one))
      : lawScenarios(model, sent, resources),
    describes: (operation) => isDescribed && sent.includes(operation),
    transitions: resources.flatMap(transitionsOf),
    lacked: (operation) => model.withheld(operation) ?? lessonsOf(model).lacks.get(operation.id),
    needsValues: () => lessonsOf(model).needsValues === true,
    tokenField: () => 'token',
    preflight: (t, tenant) => genericPreflight(t, tenant, harmlessReads(model, sent)),
    reads: isRead,
    succeeded: (_, body) => !isRefusalInEnvelope(body),
    refusals: { invalid: [], credentials: [] },
    footprint: footprintOf(model),
    fields: {},
    credentials: [],
  };
}

/** Reads that need no values. Lists of things come first, since they are the likeliest to need a credential. */
function harmlessReads({ resources }: Model, operations: Operation[]): [string, Call][] {
  const lists = resources.flatMap((resource) => resource.lists.map(({ operation }) => operation));
  const reads = operations.filter((one) => isRead(one) && !inputsOf(one).some(({ required }) => required));
  const rank = (one: Operation): number => 2 * Number(one.secured === false) + Number(!lists.includes(one));
  const chosen = reads.sort((a, b) => rank(a) - rank(b)).slice(0, mostPreflightReads);
  return chosen.map(({ id, body }) => [id, body ? { body: {} } : {}]);
}
