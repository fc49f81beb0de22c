import type { Contract, Operation } from '../contract/contract.ts';
import type { ResourceDeclaration } from './declaration.ts';
import { declare } from './declare.ts';
import { inferResources, recordAt } from './infer.ts';
import { bare } from './names.ts';
import { coreOf } from './records.ts';
import { lineageOf, type Model, ownSlot, type Resource } from './resource.ts';
import { Routes, type Slot } from './routes.ts';
import { type Permissions, whyWithheld } from './safety.ts';

export interface Knowledge {
  resources: Record<string, ResourceDeclaration | false>;
  values: Record<string, unknown>;
}

/** Infers a document's resources, and corrects them by what packs declare. */
export function buildModel(contract: Contract, knowledge: Knowledge, permissions: Permissions): Model {
  const routes = new Routes(contract);
  let resources = inferResources(contract, routes, permissions.excluded);
  const slots = link(resources, contract, routes);
  nameApart(resources);
  const inferred = resources.map(({ name }) => name);

  const declarations = Object.entries(knowledge.resources);
  if (declarations.length > 0) {
    const declared = declarations.flatMap(([name, one]) =>
      one ? declare(name, one, resources, { contract, routes }) : [],
    );
    const isReplaced = (resource: Resource): boolean =>
      !resource.declared &&
      (Object.hasOwn(knowledge.resources, resource.name) || declared.some((other) => other.path === resource.path));
    resources = [...new Set([...resources, ...declared])].filter((resource) => !isReplaced(resource));
    slots.clear();
    for (const [route, resource] of link(resources, contract, routes)) slots.set(route, resource);
    for (const resource of declared) {
      const { parent } = knowledge.resources[resource.name] || {};
      const named = resources.find(({ name }) => name === parent);
      if (named && !lineageOf(named).includes(resource)) resource.parent = named;
    }
  }

  const reasons = new Map<Operation, string | undefined>();
  const model: Model = {
    contract,
    routes,
    resources: resources
      .filter(({ creates, parent }) => creates.length > 0 || parent)
      .sort((a, b) => lineageOf(a).length - lineageOf(b).length),
    inferred,
    slots,
    values: knowledge.values,
    disposable: permissions.disposable,
    withheld(operation) {
      if (!reasons.has(operation)) reasons.set(operation, whyWithheld(model, operation, permissions));
      return reasons.get(operation);
    },
  };
  return model;
}

/** Finds the resource behind each slot, and from that each resource's parent. */
function link(resources: Resource[], contract: Contract, routes: Routes): Map<string, Resource> {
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

/** Of resources with one noun, each that has a parent is named after it too. */
function nameApart(resources: Resource[]): void {
  const taken = new Set<string>();
  const counts = new Map<string, number>();
  for (const { noun } of resources) counts.set(noun, (counts.get(noun) ?? 0) + 1);
  for (const resource of resources.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    const { noun, parent } = resource;
    const wanted = (parent && counts.get(noun) !== 1 ? `${parent.noun}-${noun}` : noun) || 'thing';
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${wanted}-${number}`;
    taken.add(name);
    resource.name = name;
  }
}
