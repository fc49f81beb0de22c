import { blame } from './blame.ts';
import { asList, asObject, type JsonObject } from './json.ts';
import { deprecation, describeChange, difference, type Note, requirement, sideBySide, textsOf } from './note.ts';
import { pairBest } from './pair-best.ts';
import { below, type Label, type Source, subjectOf, typesOf, valuesOf } from './schema-parts.ts';
import { isClosed, isOpen, type Shape, shapeOf, summarize } from './shape.ts';

/** The same value on the wire, as the contract and the vendor describe it. */
export interface Pair {
  ours: Shape;
  theirs: Shape;
  location: string;
  /** Names the value where the vendor has no schema for it. */
  label: Label;
  parent?: Pair;
}

export function* compareSchemas(pair: Pair): Generator<Note> {
  if (repeats(pair)) return;
  const { ours, theirs, location } = pair;
  const subject = subjectWhere(pair, (schema) => 'description' in schema);
  const texts = theirs.parts.flatMap(({ schema, label }) => textsOf(subjectOf(label), schema.description));
  yield { kind: 'prose', subject, location, texts };
  yield* deprecation(
    subjectWhere(pair, (schema) => schema.deprecated === true),
    ours.parts.map((part) => part.schema),
    theirs.parts.map((part) => part.schema),
  );

  if (ours.type !== theirs.type) {
    const change = `has type ${theirs.type ?? 'any'} instead of ${ours.type ?? 'any'}`;
    yield difference(subjectWhere(pair, hasType), change);
  }
  // That a value of any type may be null goes without saying.
  if (ours.nullable !== theirs.nullable && (ours.type === undefined) === (theirs.type === undefined)) {
    const holds = (schema: JsonObject): boolean => (theirs.nullable ? saysNull(schema) : hasType(schema));
    yield difference(subjectWhere(pair, holds), theirs.nullable ? 'may now be null' : 'may no longer be null');
  }
  for (const change of valueChanges(ours.values, theirs.values)) {
    yield difference(subjectWhere(pair, hasValues), change);
  }
  for (const [keyword, before, after] of sideBySide(ours.constraints, theirs.constraints)) {
    const holds = (schema: JsonObject): boolean => keyword in schema;
    if (before !== after) yield difference(subjectWhere(pair, holds), describeChange(keyword, before, after));
  }
  yield* compareFields(pair);
  yield* compareChildren(pair);
  yield* compareAlternatives(pair);
}

const hasType = (schema: JsonObject): boolean => 'type' in schema;
const hasValues = (schema: JsonObject): boolean => valuesOf(schema) !== undefined;
const saysNull = (schema: JsonObject): boolean => schema.nullable === true || !!typesOf(schema)?.includes('null');

function subjectWhere({ ours, theirs, label }: Pair, holds: (schema: JsonObject) => boolean, step = ''): string {
  return subjectOf(blame(ours, theirs, holds) ?? label, step);
}

/** A recursive schema comes back to a pair that is being compared further up. */
function repeats(pair: Pair): boolean {
  const same = (a: Shape, b: Shape): boolean =>
    a.parts.length === b.parts.length && a.parts.every((part, index) => part.schema === b.parts[index]?.schema);
  for (let above = pair.parent; above; above = above.parent) {
    if (same(above.ours, pair.ours) && same(above.theirs, pair.theirs)) return true;
  }
  return false;
}

function descend(parent: Pair, step: string, ours: Source[] = [], theirs: Source[] = []): Pair {
  return {
    ours: shapeOf(parent.ours.document, ours),
    theirs: shapeOf(parent.theirs.document, theirs),
    location: parent.location + step,
    label: theirs[0]?.label ?? below(parent.label, step),
    parent,
  };
}

function* valueChanges(before: string[] | undefined, after: string[] | undefined): Generator<string> {
  if (before && after) {
    const added = after.filter((value) => !before.includes(value));
    const removed = before.filter((value) => !after.includes(value));
    if (added.length > 0) yield `now also allows ${added.join(', ')}`;
    if (removed.length > 0) yield `no longer allows ${removed.join(', ')}`;
  } else if (after) yield after.length > 0 ? `now allows only ${after.join(', ')}` : 'now allows no value';
  else if (before) yield before.length > 0 ? `is no longer limited to ${before.join(', ')}` : 'now allows values';
}

function* compareFields(pair: Pair): Generator<Note> {
  const { ours, theirs } = pair;
  for (const name of new Set([...ours.fields.keys(), ...theirs.fields.keys(), ...ours.required, ...theirs.required])) {
    const [before, after] = [ours.fields.get(name), theirs.fields.get(name)];
    const field = descend(pair, `.${name}`, before, after);
    const lists = (schema: JsonObject): boolean => Object.hasOwn(asObject(schema.properties), name);
    const requires = (schema: JsonObject): boolean => asList(schema.required).includes(name);
    if (after && !before) {
      const need = theirs.required.has(name) ? 'required' : 'optional';
      yield difference(subjectWhere(pair, lists, `.${name}`), `is new and ${need} (${summarize(field.theirs)})`);
    } else if (before && !after) {
      yield difference(subjectWhere(pair, lists, `.${name}`), 'was removed');
    } else {
      const subject = subjectWhere(pair, requires, `.${name}`);
      yield* requirement(subject, ours.required.has(name), theirs.required.has(name));
      yield* compareSchemas(field);
    }
  }
}

function* compareChildren(pair: Pair): Generator<Note> {
  for (const [step, before, after] of sideBySide(pair.ours.children, pair.theirs.children)) {
    const child = descend(pair, step, before, after);
    // For most keywords, a schema that allows anything is the same as none.
    const idle = (shape: Shape): boolean => isOpen(shape) && !/\((not|if|contains)\)/.test(step);
    const [had, has] = [before && !idle(child.ours), after && !idle(child.theirs)];
    if (!had && !has) continue;

    if (step === '.*' && isClosed(child.ours) !== isClosed(child.theirs)) {
      const subject = subjectWhere(pair, (schema) => 'additionalProperties' in schema);
      yield difference(subject, `now ${isClosed(child.theirs) ? 'refuses' : 'allows'} fields that it does not list`);
    } else if (had && has) yield* compareSchemas(child);
    else if (has) yield difference(subjectOf(child.label), `is now given as ${summarize(child.theirs)}`);
    else yield difference(subjectWhere(pair, hasType, step), `is no longer given as ${summarize(child.ours)}`);
  }
}

/** Alternatives have neither names nor an order, so each is paired with the one that differs least. */
function* compareAlternatives(pair: Pair): Generator<Note> {
  const { ours, theirs } = pair;
  const notesOn = (before: Source, after: Source): Note[] => [
    ...compareSchemas(descend(pair, ` (choice ${ours.alternatives.indexOf(before) + 1})`, [before], [after])),
  ];
  const { pairs, onlyOurs, onlyTheirs } = pairBest(
    ours.alternatives,
    theirs.alternatives,
    (before, after) => notesOn(before, after).filter((note) => note.kind === 'difference').length,
  );
  for (const [before, after] of pairs) yield* notesOn(before, after);

  const subject = subjectWhere(pair, (schema) => 'oneOf' in schema || 'anyOf' in schema);
  for (const source of onlyOurs) {
    yield difference(subject, `lost an alternative (${summarize(shapeOf(ours.document, [source]))})`);
  }
  for (const source of onlyTheirs) {
    yield difference(subject, `has a new alternative (${summarize(shapeOf(theirs.document, [source]))})`);
  }
}
