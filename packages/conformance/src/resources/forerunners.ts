import { type Operation, operationOf } from '../contract/contract.ts';
import type { Model } from './resource.ts';
import { lastWordOf, routeOf } from './routes.ts';
import { madeInPath } from './safety.ts';
import { isRead } from './verbs.ts';

/** What undoes what, by the last word of the path. */
const opposites: Record<string, string[]> = {
  stop: ['start'],
  cancel: ['start'],
  finish: ['start'],
  complete: ['start'],
  delete: ['start', 'create'],
  resume: ['pause', 'suspend'],
  reopen: ['close', 'resolve', 'finish', 'complete'],
  restore: ['archive', 'trash'],
  enable: ['disable'],
  activate: ['deactivate'],
};

/** The writes that may have to come before an operation which was refused with `status`, the likeliest first. */
export function forerunnersOf(model: Model, operation: Operation, status: number): Operation[] {
  const { routes } = model;
  const parent = routeOf(operation.template).replace(/\/[^/]*$/, '');
  const isAction = parent.endsWith('}');
  const word = lastWordOf(operation);
  const undone = [...(opposites[word] ?? []), word.replace(/^un-?/, '')].filter((other) => other !== word);
  const candidates = [
    ...leadingToItsState(model, operation),
    ...fillingItsPath(model, operation),
    ...undone.flatMap((other) => routes.at(`${parent}/${other}`, 'POST', 'PUT')),
    // `/runs/latest` needs a run.
    ...(operation.method === 'GET' && status === 404 && !isAction ? routes.at(parent, 'POST') : []),
    // A conflict often means that the thing is not in the right state yet.
    ...(status === 409 && isAction ? routes.below(parent, 'POST').filter((one) => one !== operation && !one.body) : []),
  ];
  const sentAnyway = madeInPath(model, operation).flatMap(({ creates }) => creates);
  return [...new Set(candidates)]
    .filter((other) => !isRead(other) && !model.withheld(other) && !sentAnyway.includes(other))
    .slice(0, 2);
}

/** The transitions that a pack declares, from a new thing to a state that allows the operation. */
function leadingToItsState(model: Model, operation: Operation): Operation[] {
  const { initial = '', transitions = [] } = madeInPath(model, operation).at(-1)?.states ?? {};
  const needed = transitions.filter((one) => one.operation === operation.id).flatMap(({ from }) => from);
  if (needed.includes(initial)) return [];
  return transitions
    .filter(({ to = '', body }) => needed.includes(to) && !body)
    .map((one) => operationOf(model.contract, one.operation));
}

/** The writes that put something at the operation's path: at the path itself, or else into its collection. */
function fillingItsPath({ routes }: Model, operation: Operation): Operation[] {
  const takes = isRead(operation) || operation.method === 'DELETE';
  const here = takes ? routes.at(routeOf(operation.template), 'PUT', 'POST') : [];
  const item = routes.itemOf(operation);
  return here.length === 0 && item && operation.method !== 'POST' ? routes.at(item.collection, 'POST') : here;
}
