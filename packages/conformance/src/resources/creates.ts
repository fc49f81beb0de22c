import type { Operation, Schema } from '../contract/contract.ts';
import type { Link } from './links.ts';
import { coreOf, recordAt, recordOf, rowsOf } from './records.ts';
import type { Resource } from './resource.ts';
import { type Routes, routeOf, type Slot } from './routes.ts';
import { saysItChanges, saysItCreates } from './verbs.ts';

/** Gives the operations that, by one sign, make the things that a slot names. */
type Sign = (slot: Slot) => Operation[];

const createEnds = ['', '/new', '/create', '/add'];

/**
 * The ways to tell what makes a slot's things. The surest go first, so that an operation makes one kind of thing only.
 * `found` holds the resources that earlier signs have led to.
 */
export function signsOfCreates(
  operations: Operation[],
  routes: Routes,
  links: Map<string, Link[]>,
  found: Resource[],
): Sign[] {
  const byAnswer = byRecord(operations.filter((one) => one.method === 'POST' && !routes.itemOf(one)));
  const answers201 = ({ responses }: Operation): boolean => '201' in responses;

  const linksThere: Sign = ({ route }) => (links.get(route) ?? []).map(({ from }) => from);
  const writesThere: Sign = ({ route }) =>
    routes.at(route, 'POST', 'PUT').filter((one) => one.body && saysItCreates(one) && keepsOne(routes, route));
  // Where a PUT makes the thing, a POST to the same path makes something inside it.
  const postsThere: Sign = (slot) => {
    const writes = writesThere(slot).filter(answers201);
    return writes.some(({ method }) => method === 'POST') ? writes.slice(-1) : [];
  };
  const postsToCollection: Sign = ({ collection }) =>
    (collection.endsWith('}') ? [] : createEnds)
      .flatMap((end) => routes.at(collection + end, 'POST'))
      .filter((one) => makesOne(one) && !saysItChanges(one));
  const putsToCollection: Sign = ({ collection }) =>
    collection.endsWith('}') ? [] : routes.at(collection, 'PUT').filter(saysItCreates);
  const answersWithOne: Sign = ({ route }) => {
    const record = coreOf(recordAt(routes, route));
    const isKnown = found.some((resource) => record && coreOf(resource.record) === record);
    const makers = isKnown ? [] : (byAnswer.get(record) ?? []);
    return makers.filter((maker) => saysItCreates(maker) && !routeOf(maker.template).startsWith(route));
  };
  return [linksThere, postsThere, postsToCollection, putsToCollection, writesThere, answersWithOne];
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
