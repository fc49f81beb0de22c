import { asObject, type JsonObject } from './json.ts';
import type { Label, Part } from './schema-parts.ts';
import type { Shape } from './shape.ts';

/**
 * Finds which of the vendor's schemas a change was made in, where `allOf` joins several. Naming that one lets a
 * change to a shared envelope be told once. `holds` picks the schemas that speak of what changed.
 */
export function blame(ours: Shape, theirs: Shape, holds: (schema: JsonObject) => boolean): Label | undefined {
  const speaker = theirs.parts.find((part) => holds(part.schema));
  if (speaker) return speaker.label;

  // What was removed has left no trace, so take the schema that is most like the one that had it.
  const former = ours.parts.find((part) => holds(part.schema)) ?? ours.parts.at(-1);
  const likeness = (part: Part): number => (former ? overlap(featuresOf(former), featuresOf(part)) : 0);
  return theirs.parts.toSorted((a, b) => likeness(b) - likeness(a))[0]?.label;
}

function featuresOf({ schema }: Part): string[] {
  return [...Object.keys(schema), ...Object.keys(asObject(schema.properties)).map((name) => `.${name}`)];
}

function overlap(a: string[], b: string[]): number {
  const all = new Set([...a, ...b]).size;
  return all === 0 ? 0 : (a.length + b.length - all) / all;
}
