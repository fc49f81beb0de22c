import type { Contract } from '../contract/contract.ts';
import { bare } from './names.ts';
import { coreOf, recordAt } from './records.ts';
import { lineageOf, ownSlot, type Resource } from './resource.ts';
import type { Routes, Slot } from './routes.ts';

/** Finds the resource behind each slot, and from that each resource's parent. */
export function assignSlots(resources: Resource[], contract: Contract, routes: Routes): Map<string, Resource> {
  const keyed = resources.filter(({ key, creates }) => key.length > 0 && creates.length > 0);
  const slots = new Map(keyed.map((resource) => [(ownSlot(resource) as Slot).route, resource]));
  const adopt = (): void => {
    for (const resource of resources) {
      const before = resource.creates[0] ? routes.slotsOf(resource.creates[0]) : resource.slots;
      const owners = before.map(({ route }) => slots.get(route));
      resource.parent = owners.findLast((owner) => owner && !lineageOf(owner).includes(resource));
    }
  };
  for (const resource of resources) resource.parent = undefined;
  adopt();
  const seen = new Set(slots.keys());
  for (const operation of contract.operations.values()) {
    const all = routes.slotsOf(operation);
    for (const [at, slot] of all.entries()) {
      if (seen.has(slot.route)) continue;
      seen.add(slot.route);
      const around = all.slice(0, at).flatMap(({ route }) => lineageOf(slots.get(route)));
      const resource = aliasOf(slot, around, keyed, routes);
      if (!resource) continue;
      slots.set(slot.route, resource);
      const [read] = routes.at(slot.route, 'GET');
      if (read && coreOf(recordAt(routes, slot.route)) === coreOf(resource.record)) resource.read ??= read;
    }
  }
  adopt();
  return slots;
}

/** The resource that a slot with no create of its own names by another path, such as `/flows/name/{name}`. */
function aliasOf(slot: Slot, around: Resource[], resources: Resource[], routes: Routes): Resource | undefined {
  const record = coreOf(recordAt(routes, slot.route));
  const names = slot.parameters.map(bare);
  const signs = (resource: Resource): number => {
    const own = resource.key.map(({ parameter }) => bare(parameter));
    const sameKey =
      own.length === names.length &&
      own.every((name, at) => names[at]?.endsWith(name)) &&
      !/^(id|name|key|index|number|slug|uuid)$/.test(own.join(''));
    const sameRecord = record !== undefined && coreOf(resource.record) === record;
    return (
      4 * Number(sameRecord) +
      2 * Number(resource.noun === slot.noun && slot.parameters.length === own.length) +
      2 * Number(sameKey)
    );
  };
  // Things of one name may live in several kinds of parent. The one that the path has gone through is meant.
  const fits = ({ parent, slots }: Resource): boolean =>
    !parent || around.includes(parent) || slots.length === 1 || around.includes(parent.parent as Resource);
  const candidates = resources.filter((resource) => signs(resource) > 0 && fits(resource));
  const closeness = (resource: Resource): number =>
    signs(resource) + Number(slot.route.startsWith(ownSlot(resource)?.collection ?? ''));
  return candidates.sort((a, b) => closeness(b) - closeness(a))[0];
}
