import type { Contract, Operation, Schema } from '../contract/contract.ts';
import { fromPointer } from '../contract/json.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import { keyFields, namesIn } from './keys.ts';
import { inferList } from './lists.ts';
import { nounOf } from './names.ts';
import { coreOf, recordOf, rowsOf } from './records.ts';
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
const createEnds = ['', '/new', '/create', '/add'];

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

  // The surest signs go first, so that an operation makes one kind of thing only.
  const byAnswer = byRecord(operations.filter((operation) => operation.method === 'POST' && !routes.itemOf(operation)));
  const signs: ((slot: Slot) => Operation[])[] = [
    ({ route }) => (links.get(route) ?? []).map(({ from }) => from),
    ({ route }) =>
      routes.at(route, 'POST').filter((one) => '201' in one.responses && one.body && keepsOne(routes, route)),
    ({ collection }) =>
      collection.endsWith('}') ? [] : createEnds.flatMap((end) => routes.at(collection + end, 'POST')).filter(makesOne),
    ({ collection }) => (collection.endsWith('}') ? [] : routes.at(collection, 'PUT').filter(saysItCreates)),
    ({ route }) =>
      routes.at(route, 'POST', 'PUT').filter((one) => one.body && saysItCreates(one) && keepsOne(routes, route)),
    ({ route }) => {
      const record = coreOf(recordAt(routes, route));
      const isKnown = resources.some((resource) => record && coreOf(resource.record) === record);
      const makers = isKnown ? [] : (byAnswer.get(record) ?? []);
      return makers.filter((maker) => saysItCreates(maker) && !routeOf(maker.template).startsWith(route));
    },
  ];
  let open = [...places.values()].sort((a, b) => b.uses - a.uses);
  for (const sign of signs) {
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

/** A POST with nothing to say is an action, and one that answers with a whole list links things that exist. */
const makesOne = (operation: Operation): boolean =>
  recordOf(operation) !== undefined ||
  (operation.body !== undefined && !rowsOf(operation)) ||
  '201' in operation.responses;

/** A route whose GET has no body tells whether two things are linked, and one whose GET is a list is a collection. */
const keepsOne = (routes: Routes, route: string): boolean =>
  routes.at(route, 'GET').every((read) => '200' in read.responses && !rowsOf(read));

function byRecord(operations: Operation[]): Map<Schema | undefined, Operation[]> {
  const groups = new Map<Schema | undefined, Operation[]>();
  for (const operation of operations) {
    const record = coreOf(recordOf(operation)?.schema);
    if (record) groups.set(record, [...(groups.get(record) ?? []), operation]);
  }
  return groups;
}

export function recordAt(routes: Routes, route: string): Schema | undefined {
  return routes.at(route, 'GET', 'PATCH', 'PUT').flatMap((operation) => recordOf(operation) ?? [])[0]?.schema;
}

interface Link {
  from: Operation;
  /** By the parameter's place in its slot, the field of the answer's record that fills it. */
  fields: (string | undefined)[];
}

/** By route, the creates whose `links` fill that slot from their answer. */
function linksTo(contract: Contract, routes: Routes): Map<string, Link[]> {
  const found = new Map<string, Link[]>();
  for (const from of contract.operations.values()) {
    const links = from.method === 'POST' ? Object.values(from.responses).flatMap(({ links = [] }) => links) : [];
    for (const { operation, parameters } of links) {
      const target = contract.operations.get(operation);
      const slot = target && routes.itemOf(target);
      if (!slot || routeOf(from.template).startsWith(slot.route) || !saysItCreates(from)) continue;
      const fields = slot.parameters.map((name) => {
        const [, pointer] =
          /^\$response\.body#(.*)$/.exec(String(parameters[name] ?? parameters[`path.${name}`])) ?? [];
        return pointer && fromPointer(pointer).slice(recordOf(from)?.at.length).join('.');
      });
      // A link may also lead to a thing that the new one only refers to, such as its owner.
      const isOwn = routeOf(from.template) === slot.collection || routes.at(slot.collection, 'POST').length === 0;
      if (isOwn && fields.some(Boolean)) found.set(slot.route, [...(found.get(slot.route) ?? []), { from, fields }]);
    }
  }
  return found;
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
  const available = namesIn(answers[0], record, shapeOf(creates[0]?.body).items ?? creates[0]?.body);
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
  const written = fieldsOf(operation.body).map(({ name }) => name);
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
