import type { Contract, Operation } from '../contract/contract.ts';
import type { ResourceDeclaration } from './declaration.ts';
import { declare } from './declare.ts';
import { inferResources } from './infer.ts';
import { lineageOf, type Model, type Resource } from './resource.ts';
import { Routes } from './routes.ts';
import { type Permissions, whyWithheld } from './safety.ts';
import { assignSlots } from './slots.ts';

export interface Knowledge {
  resources: Record<string, ResourceDeclaration | false>;
  values: Record<string, unknown>;
}

/** Infers a document's resources, and corrects them by what packs declare. */
export function buildModel(contract: Contract, knowledge: Knowledge, permissions: Permissions): Model {
  const routes = new Routes(contract);
  let resources = inferResources(contract, routes, permissions.excluded);
  const slots = assignSlots(resources, contract, routes);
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
    for (const [route, resource] of assignSlots(resources, contract, routes)) slots.set(route, resource);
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
