import type { Operation } from '../../contract/contract.ts';
import { oneOf } from '../../resources/names.ts';
import { type Model, ownSlot, type Resource } from '../../resources/resource.ts';
import { madeInPath } from '../../resources/safety.ts';
import { isRead } from '../../resources/verbs.ts';
import { lawsOf } from '../rules.ts';
import type { InferredBench, Probe } from './bench.ts';
import { hadEffect } from './effect.ts';

/** The request that names one of the run's things, but under a parent that is not its own. */
export function otherParentProbes(model: Model, operation: Operation): Probe[] {
  const slots = model.routes.slotsOf(operation);
  const slotOf = (resource: Resource) => slots.find(({ route }) => route === ownSlot(resource)?.route);
  const child = madeInPath(model, operation).findLast((one) => one.parent && slotOf(one) && slotOf(one.parent));
  if (!child?.parent || mayMake(model, operation, child)) return [];
  const { parent } = child;
  const names = slotOf(parent)?.parameters ?? [];
  const isIgnored = operation.parameters.some(
    ({ name, description = '' }) => names.includes(name) && /\bignored\b/i.test(description),
  );
  if (isIgnored) return [];

  const rule = lawsOf(child).ownParent;
  const run = async (bench: InferredBench): Promise<void> => {
    const { t, scope } = bench;
    bench.needSuccess();
    const { call, things } = await bench.request();
    const thing =
      things.find(({ resource }) => resource === child) ?? t.inapplicable(`No ${child.name} could be made.`);
    const other = await scope.anyThing(parent);
    // An empty parent may be refused early. But where each parent numbers its own, a child there would have this id too.
    const id = thing.path[child.key.at(-1)?.parameter ?? ''];
    const isFurnished = typeof id === 'string' && id.length >= 16 && !isRead(operation);
    if (isFurnished) await scope.make(child, { parent: other });
    const swapped = names.map((name, at) => [name, other.path[parent.key[at]?.parameter ?? '']]);
    const path = { ...call.path, ...Object.fromEntries(swapped) };
    const answer = await scope.send(operation, { ...call, path, about: 'wrong-parent' });
    if (answer.status < 500) {
      const message = `${operation.id} reached ${oneOf(child.name)} through another ${parent.name}.`;
      t.check(rule, !answer.ok || !(await hadEffect(scope, answer, thing)), { message, operation: operation.id });
    }
    if (answer.ok) bench.used(answer);
    else if (!isFurnished) scope.spare([other]);
  };
  return [{ label: 'another parent', rules: [rule], run }];
}

function mayMake({ routes }: Model, operation: Operation, { creates }: Resource): boolean {
  const isUpsert = operation.method === 'PUT' && Boolean(routes.itemOf(operation)) && creates[0]?.method !== 'POST';
  return isUpsert || creates.includes(operation);
}
