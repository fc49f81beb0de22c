import { asObject, type JsonObject } from './json.ts';
import { type Label, type Part, subjectOf } from './schema-parts.ts';

/**
 * Finds which of the vendor's schemas a change was made in, where `allOf` joins several. Naming that one lets a
 * change to a shared envelope be told once. `holds` picks the schemas that speak of what changed.
 */
export function blame(ours: Part[], theirs: Part[], holds: (schema: JsonObject) => boolean): Label | undefined {
  const speaker = theirs.find((part) => holds(part.schema));
  if (speaker) return speaker.label;

  // What was removed has left no trace, so take the schema that is most like the one that had it.
  const former = ours.find((part) => holds(part.schema)) ?? ours.at(-1);
  const likeness = (part: Part): number => {
    const shared = former ? overlap(featuresOf(former), featuresOf(part)) : 0;
    return former && shared > 0 && isSamePlace(former.label, part.label) ? shared + 1 : shared;
  };
  return theirs.toSorted((a, b) => likeness(b) - likeness(a))[0]?.label;
}

export function isSamePlace(a: Label, b: Label): boolean {
  return subjectOf(a) === subjectOf(b);
}

function featuresOf({ schema }: Part): string[] {
  return [...Object.keys(schema), ...Object.keys(asObject(schema.properties)).map((name) => `.${name}`)];
}

/** The share of their items that two lists without repeats have in common. */
export function overlap(a: string[], b: string[]): number {
  const all = new Set([...a, ...b]).size;
  return all === 0 ? 0 : (a.length + b.length - all) / all;
}
