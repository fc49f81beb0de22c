import { areDisjoint, pairAlternatives } from './alternatives.ts';
import { blame, isSamePlace } from './blame.ts';
import { branchesOf, typedBranchesOf } from './branches.ts';
import { compareShapes, type Descent, hasType, type Pair, subjectWhere } from './compare-schemas.ts';
import { fingerprintOf } from './fingerprint.ts';
import type { JsonObject } from './json.ts';
import { describeChange, difference, type Note } from './note.ts';
import { type Label, type Part, subjectOf, typesOf } from './schema-parts.ts';
import { type Shape, shapeOf, summarize } from './shape.ts';

/** Compares what two shapes allow as a whole, and hands on the pairs of their alternatives. */
export function* compareChoices(pair: Pair): Generator<Note | Descent> {
  yield* compareNull(pair);
  if (pair.ours.choices.length + pair.theirs.choices.length === 0) return yield* compareShapes(pair);

  const [before, after] = [typedBranchesOf(pair.ours), typedBranchesOf(pair.theirs)];
  const { pairs, onlyOurs, onlyTheirs } = pairAlternatives(before, after);
  for (const [ours, theirs] of pairs) yield { kind: 'descent', ours, theirs, isBranch: true };

  const subject = subjectWhere(pair, (schema) => 'oneOf' in schema || 'anyOf' in schema);
  for (const { label, summary } of unmatched(onlyOurs, before, after)) {
    const place = stillThere(label, partsOf(pair.theirs));
    yield difference(place ? subjectOf(place) : subject, `lost an alternative (${summary})`, 'sender');
  }
  for (const { label, summary } of unmatched(onlyTheirs, after, before)) {
    yield difference(label ? subjectOf(label) : subject, `has a new alternative (${summary})`, 'reader');
  }

  // Where no value fits two alternatives, `oneOf` and `anyOf` mean the same.
  const [was, is] = [keywordsOf(pair.ours), keywordsOf(pair.theirs)];
  if (was && is && was !== is && after.some((a, index) => after.slice(0, index).some((b) => !areDisjoint(a, b)))) {
    yield difference(subject, describeChange('the choice', was, is), is === 'anyOf' ? 'reader' : 'sender');
  }
}

function* compareNull({ ours, theirs }: Pair): Generator<Note> {
  const isNullable = (shape: Shape): boolean => branchesOf(shape).some(({ nullable }) => nullable);
  const isTyped = (shape: Shape): boolean => branchesOf(shape).every(({ type }) => type !== undefined);
  // That a value of any type may be null goes without saying.
  if (isNullable(ours) === isNullable(theirs) || isTyped(ours) !== isTyped(theirs)) return;

  const [before, after] = [partsOf(ours), partsOf(theirs)];
  const speaker = (parts: Part[]): Label | undefined => parts.find(({ schema }) => saysNull(schema))?.label;
  if (isNullable(theirs)) yield difference(subjectOf(speaker(after) ?? theirs.label), 'may now be null', 'reader');
  else {
    const label = stillThere(speaker(before), after) ?? blame(before, after, hasType) ?? theirs.label;
    yield difference(subjectOf(label), 'may no longer be null', 'sender');
  }
}

function saysNull(schema: JsonObject): boolean {
  const members = [schema.anyOf, schema.oneOf].flat() as (JsonObject | null | undefined)[];
  const isNullType = (member: JsonObject | null | undefined) => member && typesOf(member)?.join() === 'null';
  return schema.nullable === true || !!typesOf(schema)?.includes('null') || members.some(isNullType);
}

function partsOf(shape: Shape): Part[] {
  return branchesOf(shape).flatMap(({ parts }) => parts);
}

function stillThere(label: Label | undefined, parts: Part[]): Label | undefined {
  return label && parts.some((part) => isSamePlace(part.label, label)) ? label : undefined;
}

function keywordsOf({ choices }: Shape): string {
  return [...new Set(choices.map(({ keyword }) => keyword))].sort().join(' and ');
}

/**
 * Describes each branch that only one side has by the member that sets it apart, and not by what stands around the
 * choice. A member that is added to a shared choice then reads the same wherever that choice is used.
 */
function unmatched(left: Shape[], own: Shape[], other: Shape[]): { label?: Label; summary: string }[] {
  const prints = new Set(other.map((branch) => fingerprintOf(branch)));
  const paired = own.filter((branch) => !left.includes(branch));
  const common = new Set(paired.flatMap(({ picks }) => [...picks.values()].map(({ schema }) => schema)));
  return left
    .filter((branch) => !prints.has(fingerprintOf(branch)))
    .map((branch) => {
      const member = [...branch.picks.values()].findLast(({ schema }) => schema !== true && !common.has(schema));
      return { label: member?.label, summary: summarize(member ? shapeOf(branch.document, [member]) : branch) };
    });
}
