import { pairAlternatives } from './alternatives.ts';
import { type Pair, subjectWhere } from './compare-schemas.ts';
import { type Note, type Prose, textsOf } from './note.ts';
import { subjectOf } from './schema-parts.ts';
import { isClosed, isIdle, type Shape, shapeOf } from './shape.ts';

/** The descriptions of one value. */
export function proseOf(pair: Pair, location: string): Note {
  const texts = ({ parts }: Shape): Prose[] =>
    parts.flatMap(({ schema, label }) => textsOf(subjectOf(label), schema.description));
  const subject = subjectWhere(pair, (schema) => 'description' in schema);
  return { kind: 'prose', subject, location, texts: texts(pair.theirs), former: texts(pair.ours) };
}

/**
 * The descriptions of a value and of all below it, once for each way that leads there, as a record of prose keeps
 * them. The ways are those of one of our contracts, so they are few.
 */
export function* proseByLocation(pair: Pair, location: string, above: Pair[] = []): Generator<Note> {
  const { ours, theirs } = pair;
  if (above.some((other) => other.ours === ours && other.theirs === theirs)) return;
  yield proseOf(pair, location);
  const descend = (step: string, before: Shape, after: Shape) =>
    proseByLocation({ ours: before, theirs: after }, location + step, [...above, pair]);

  for (const [name, sources] of ours.fields) {
    const others = theirs.fields.get(name);
    if (others) yield* descend(`.${name}`, shapeOf(ours.document, sources), shapeOf(theirs.document, others));
  }
  for (const [step, sources] of ours.children) {
    const [before, after] = [
      shapeOf(ours.document, sources),
      shapeOf(theirs.document, theirs.children.get(step) ?? []),
    ];
    if (!isIdle(step, before) && !isIdle(step, after) && isClosed(before) === isClosed(after)) {
      yield* descend(step, before, after);
    }
  }
  const members = membersOf(ours);
  for (const [before, after] of pairAlternatives(members, membersOf(theirs)).pairs) {
    yield* descend(` (choice ${members.indexOf(before) + 1})`, before, after);
  }
}

function membersOf({ document, choices }: Shape): Shape[] {
  return choices.flatMap(({ members }) => members.map((member) => shapeOf(document, [member])));
}
