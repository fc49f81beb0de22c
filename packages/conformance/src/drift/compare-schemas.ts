import { blame } from './blame.ts';
import { type Breaks, breaksOf } from './breaks.ts';
import { appliesTo, constraintBreaks } from './constraints.ts';
import { asList, asObject, type JsonObject } from './json.ts';
import { deprecation, describeChange, difference, type Note, requirement, sideBySide } from './note.ts';
import { subjectOf, valuesOf } from './schema-parts.ts';
import { isClosed, isIdle, type Shape, shapeBelow, summarize, typeOfValue } from './shape.ts';

/** The same value on the wire, as the older and the newer document describe it. */
export interface Pair {
  ours: Shape;
  theirs: Shape;
}

/** Something to compare next. */
export interface Descent extends Pair {
  kind: 'descent';
  /** Set for two alternatives. Whether the value may be null has then been settled, for all of them together. */
  isBranch?: boolean;
  /** Turns the client's role above into its role here. */
  turn?: (client: Breaks) => Breaks;
}

/** Compares two shapes that have no choice in them, one level deep. */
export function* compareShapes(pair: Pair): Generator<Note | Descent> {
  const { ours, theirs } = pair;
  yield* deprecation(
    subjectWhere(pair, (schema) => schema.deprecated === true),
    ours.parts.map((part) => part.schema),
    theirs.parts.map((part) => part.schema),
  );

  const shared = ours.types.filter((type) => theirs.types.includes(type));
  // Two lists of values say all that there is to say of their types.
  const isListed = ({ values, types }: Shape) => values?.every((value) => types.includes(typeOfValue(value)));
  if (ours.type !== theirs.type && !(isListed(ours) && isListed(theirs))) {
    const change = `has type ${theirs.type ?? 'any'} instead of ${ours.type ?? 'any'}`;
    const breaks = breaksOf(shared.length < ours.types.length, shared.length < theirs.types.length);
    yield difference(subjectWhere(pair, hasType), change, breaks);
    // Whatever else differs follows from this.
    if (shared.length === 0) return;
  }
  for (const [change, breaks] of valueChanges(ours.values, theirs.values)) {
    yield difference(subjectWhere(pair, hasValues), change, breaks);
  }
  for (const [keyword, before, after] of sideBySide(ours.constraints, theirs.constraints)) {
    if (before === after || !appliesTo(keyword, shared)) continue;
    const subject = subjectWhere(pair, (schema) => keyword in schema);
    const breaks = constraintBreaks(keyword, ours.constraints, theirs.constraints);
    yield difference(subject, describeChange(keyword, before, after), breaks);
  }
  if (shared.includes('object')) yield* compareFields(pair);
  yield* compareChildren(pair, shared);
}

export const hasType = (schema: JsonObject): boolean => 'type' in schema;
const hasValues = (schema: JsonObject): boolean => valuesOf(schema) !== undefined;

export function subjectWhere({ ours, theirs }: Pair, holds: (schema: JsonObject) => boolean, step = ''): string {
  return subjectOf(blame(ours.parts, theirs.parts, holds) ?? theirs.label, step);
}

function descend({ ours, theirs }: Pair, step: string, from: 'fields' | 'children', key = step): Descent {
  return {
    kind: 'descent',
    ours: shapeBelow(ours, step, ours[from].get(key)),
    theirs: shapeBelow(theirs, step, theirs[from].get(key)),
  };
}

function* valueChanges(before: string[] | undefined, after: string[] | undefined): Generator<[string, Breaks]> {
  if (before && after) {
    const [had, has] = [new Set(before), new Set(after)];
    const added = after.filter((value) => !had.has(value));
    const removed = before.filter((value) => !has.has(value));
    if (added.length > 0) yield [`now also allows ${added.join(', ')}`, 'reader'];
    if (removed.length > 0) yield [`no longer allows ${removed.join(', ')}`, 'sender'];
  } else if (after) yield [after.length > 0 ? `now allows only ${after.join(', ')}` : 'now allows no value', 'sender'];
  else if (before) {
    yield [before.length > 0 ? `is no longer limited to ${before.join(', ')}` : 'now allows values', 'reader'];
  }
}

function* compareFields(pair: Pair): Generator<Note | Descent> {
  const { ours, theirs } = pair;
  for (const name of new Set([...ours.fields.keys(), ...theirs.fields.keys(), ...ours.required, ...theirs.required])) {
    const [before, after] = [ours.fields.has(name), theirs.fields.has(name)];
    const [wasNeeded, isNeeded] = [ours.required.has(name), theirs.required.has(name)];
    const field = descend(pair, `.${name}`, 'fields', name);
    const [was, is] = [usersOf(field.ours), usersOf(field.theirs)];
    const lists = (schema: JsonObject): boolean => Object.hasOwn(asObject(schema.properties), name);
    const requires = (schema: JsonObject): boolean => asList(schema.required).includes(name);
    if (after && !before) {
      const change = `is new and ${isNeeded ? 'required' : 'optional'} (${summarize(field.theirs)})`;
      const wasRefused = isClosed(shapeBelow(ours, '.*', ours.children.get('.*')));
      const breaks = breaksOf(isNeeded && is.sender, wasRefused && is.reader);
      yield difference(subjectWhere(pair, lists, `.${name}`), change, breaks);
    } else if (before && !after) {
      yield difference(subjectWhere(pair, lists, `.${name}`), 'was removed', breaksOf(was.sender, was.reader));
    } else {
      if (wasNeeded !== isNeeded) {
        const breaks = breaksOf(isNeeded && is.sender, wasNeeded && was.reader);
        const notes = requirement(subjectWhere(pair, requires, `.${name}`), wasNeeded, isNeeded);
        yield* notes.map((note) => ({ ...note, breaks }));
      } else if (isNeeded && is.sender && !was.sender) {
        yield difference(subjectWhere(pair, requires, `.${name}`), 'must now be sent', 'sender');
      }
      const isUnused = (client: Breaks): boolean => (client === 'sender' || client === 'reader') && !was[client];
      yield { ...field, turn: (client) => (isUnused(client) ? 'neither' : client) };
    }
  }
}

/** A client never sends a field that is `readOnly`, and never reads one that is `writeOnly`. */
function usersOf({ constraints }: Shape): { sender: boolean; reader: boolean } {
  return { sender: !constraints.has('readOnly'), reader: !constraints.has('writeOnly') };
}

function* compareChildren(pair: Pair, types: string[]): Generator<Note | Descent> {
  for (const [step, before, after] of sideBySide(pair.ours.children, pair.theirs.children)) {
    if ((step === '[]' && !types.includes('array')) || (step === '.*' && !types.includes('object'))) continue;
    const child = descend(pair, step, 'children');
    const [had, has] = [before && !isIdle(step, child.ours), after && !isIdle(step, child.theirs)];
    if (!had && !has) continue;

    if (step === '.*' && isClosed(child.ours) !== isClosed(child.theirs)) {
      const subject = subjectWhere(pair, (schema) => 'additionalProperties' in schema);
      const [verb, breaks] = isClosed(child.theirs)
        ? (['refuses', 'sender'] as const)
        : (['allows', 'reader'] as const);
      yield difference(subject, `now ${verb} fields that it does not list`, breaks);
    } else if (had && has) yield { ...child, turn: TURNS[step] };
    else if (has)
      yield difference(subjectOf(child.theirs.label), `is now given as ${summarize(child.theirs)}`, 'sender');
    else
      yield difference(subjectWhere(pair, hasType, step), `is no longer given as ${summarize(child.ours)}`, 'reader');
  }
}

/** The more that fits a `not`, the less is allowed. A change to an `if` may work either way. */
const TURNS: Record<string, Descent['turn']> = {
  ' (not)': (client) => (({ sender: 'reader', reader: 'sender', both: 'both', neither: 'neither' }) as const)[client],
  ' (if)': (client) => (client === 'neither' ? client : 'both'),
};
