import type { Contract, Operation } from '../contract/contract.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import { signsOfCreates } from './creates.ts';
import { payloadOf } from './inputs.ts';
import { keyFields, namesIn } from './keys.ts';
import { type Link, linksTo } from './links.ts';
import { inferList } from './lists.ts';
import { nounOf } from './names.ts';
import { recordAt, recordOf, rowsOf } from './records.ts';
import type { List, Resource } from './resource.ts';
import { lastWordOf, type Routes, routeOf, type Slot } from './routes.ts';
import { isRead, saysItCreates } from './verbs.ts';

/** A slot, with an operation that has it and how many do. */
interface Place {
  slot: Slot;
  sample: Operation;
  uses: number;
}

const listEnds = ['', '/list', '/filter', '/search', '/query', '/paginate'];

/** The resources that a document's paths, links, names and schemas suggest. They have no parents or names yet. */
export function inferResources(
  contract: Contract,
  routes: Routes,
  excluded: (operation: Operation) => boolean,
): Resource[] {
  const operations = [...contract.operations.values()];
  const places = new Map<string, Place>();
  for (const sample of operations) {
    for (const slot of routes.slotsOf(sample)) {
      const known = places.get(slot.route);
      const isBetter = !known || (routes.itemOf(sample) === slot && routes.itemOf(known.sample) !== known.slot);
      places.set(slot.route, { ...(isBetter ? { slot, sample } : known), uses: (known?.uses ?? 0) + 1 });
    }
  }
  const links = linksTo(contract, routes);
  const resources: Resource[] = [];
  const taken = new Set<Operation>();
  const add = (resource: Resource): void => {
    resources.push(resource);
    for (const operation of [...resource.creates, ...resource.updates]) taken.add(operation);
  };
  const needs = ({ body }: Operation): number => shapeOf(body).required?.length ?? 0;
  const isFree = (operation: Operation): boolean => !taken.has(operation) && !isRead(operation);

  let open = [...places.values()].sort((a, b) => b.uses - a.uses);
  for (const sign of signsOfCreates(operations, routes, links, resources)) {
    open = open.filter(({ slot, sample }) => {
      const creates = [...new Set(sign(slot).filter(isFree))].sort(
        (a, b) =>
          Number(excluded(a)) - Number(excluded(b)) ||
          routes.slotsOf(a).length - routes.slotsOf(b).length ||
          needs(a) - needs(b),
      );
      if (creates.length > 0) add(keyed(routes, slot, sample, creates, links.get(slot.route)));
      return creates.length === 0;
    });
  }

  for (const operation of operations.filter((one) => isFree(one) && (one.method === 'POST' || !routes.itemOf(one)))) {
    const resource = isFree(operation) ? keyless(routes, operation) : undefined;
    if (resource) add(resource);
  }
  return resources.filter(({ creates }) => !creates[0] || !excluded(creates[0]));
}

/** The resource whose things a slot names. `sample` is any operation that has the slot. */
export function keyed(
  routes: Routes,
  slot: Slot,
  sample: Operation,
  creates: Operation[],
  links: Link[] = [],
): Resource {
  const answers = creates.map((create) => recordOf(create)?.schema);
  const lists = listsAt(routes, [
    slot.collection,
    `${slot.collection}s`,
    ...creates.map(({ template }) => routeOf(template)),
  ]);
  const record = recordAt(routes, slot.route) ?? answers[0] ?? (lists[0] && rowsOf(lists[0].operation)?.schema);
  const available = namesIn(answers[0], record, creates[0] && payloadOf(creates[0]).schema);
  const slots = routes.slotsOf(sample);
  return {
    ...blank(slot.noun, slot.path, slots.slice(0, slots.indexOf(slot) + 1)),
    key: slot.parameters.map((parameter, at) => {
      const { schema = {} } = sample.parameters.find((one) => one.in === 'path' && one.name === parameter) ?? {};
      const linked = links.flatMap(({ fields }) => fields[at] ?? []);
      return { parameter, fields: [...new Set([...linked, ...keyFields(parameter, schema, slot.noun, available)])] };
    }),
    record,
    creates,
    read: routes.at(slot.route, 'GET')[0],
    updates: routes
      .at(slot.route, 'PATCH', 'PUT')
      .filter((one) => one.body && (one !== creates[0] || one.method === 'PUT')),
    remove: routes.at(slot.route, 'DELETE')[0],
    lists,
  };
}

/** A collection whose things have no path of their own, or a part of a thing that is read and written whole. */
function keyless(routes: Routes, operation: Operation): Resource | undefined {
  const route = routeOf(operation.template);
  const base = blank(nounOf(lastWordOf(operation)), operation.template, routes.slotsOf(operation));
  const [read] = routes.at(route, 'GET');
  if (!read || !operation.body) return undefined;
  if (operation.method === 'POST') {
    const lists = listsAt(routes, [route]);
    const record = rowsOf(read)?.schema;
    return lists.length > 0 && saysItCreates(operation) ? { ...base, record, creates: [operation], lists } : undefined;
  }
  const record = recordOf(read)?.schema;
  const written = fieldsOf(payloadOf(operation).schema).map(({ name }) => name);
  const isShown =
    written.length === 0 ? fieldsOf(record).length === 0 : fieldsOf(record).some(({ name }) => written.includes(name));
  const isPart =
    /^(PUT|PATCH)$/.test(operation.method) && shapeOf(operation.body).type === 'object' && base.slots.length > 0;
  return isPart && record && isShown ? { ...base, record, read, updates: routes.at(route, 'PUT', 'PATCH') } : undefined;
}

function listsAt(routes: Routes, collections: string[]): List[] {
  const readers = collections.flatMap((route) => listEnds.flatMap((end) => routes.at(route + end, 'GET', 'POST')));
  return [...new Set(readers)].filter(isRead).flatMap((operation) => inferList(operation) ?? []);
}

export function blank(noun: string, path: string, slots: Slot[]): Resource {
  return { name: noun, noun, declared: false, path, slots, key: [], creates: [], updates: [], lists: [], ignore: [] };
}
