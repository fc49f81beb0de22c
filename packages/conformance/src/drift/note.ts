import type { Breaks } from './breaks.ts';
import type { JsonObject } from './json.ts';

/** A text of the vendor's, and what it is about. */
export interface Prose {
  subject: string;
  text: string;
}

/** Something seen while comparing one operation. A `subject` names a place as the vendor's document does. */
export type Note =
  | { kind: 'difference'; subject: string; change: string; breaks: Breaks }
  | { kind: 'warning' | 'skipped'; subject: string; change: string }
  /** `location` names the place by its way from the operation, so that it is the same in any layout. */
  | { kind: 'prose'; subject: string; location: string; texts: Prose[]; former: Prose[] };

export function difference(subject: string, change: string, breaks: Breaks): Note {
  return { kind: 'difference', subject, change, breaks };
}

export function textsOf(subject: string, ...texts: unknown[]): Prose[] {
  return texts.flatMap((text) => (typeof text === 'string' && text.trim() !== '' ? [{ subject, text }] : []));
}

export function prose(location: string, subject: string, ours: unknown[], theirs: unknown[]): Note {
  return { kind: 'prose', subject, location, texts: textsOf(subject, ...theirs), former: textsOf(subject, ...ours) };
}

/** A deprecation changes nothing on the wire yet, so it is a warning. */
export function deprecation(subject: string, ours: JsonObject[], theirs: JsonObject[]): Note[] {
  const [before, after] = [ours, theirs].map((objects) => objects.some((object) => object.deprecated === true));
  return after && !before ? [{ kind: 'warning', subject, change: 'is now deprecated' }] : [];
}

export function requirement(subject: string, before: boolean, after: boolean): Note[] {
  if (before === after) return [];
  return [
    after ? difference(subject, 'is now required', 'sender') : difference(subject, 'is no longer required', 'reader'),
  ];
}

/** Words the change of a setting that either side may lack. */
export function describeChange(name: string, before: string | undefined, after: string | undefined): string {
  if (before === undefined) return `now has ${name} ${after}`;
  if (after === undefined) return `no longer has ${name} ${before}`;
  return `has ${name} ${after} instead of ${before}`;
}

/** Each key of either map, with its value on both sides. */
export function* sideBySide<T>(
  ours: ReadonlyMap<string, T>,
  theirs: ReadonlyMap<string, T>,
): Generator<[key: string, ours: T | undefined, theirs: T | undefined]> {
  for (const key of new Set([...ours.keys(), ...theirs.keys()])) yield [key, ours.get(key), theirs.get(key)];
}

/** Settles each difference for a client in this role: after it, a difference breaks `both` or `neither`. */
export function* seenBy(client: Breaks, notes: Iterable<Note>): Generator<Note> {
  for (const note of notes) {
    if (note.kind !== 'difference' || note.breaks === 'neither') yield note;
    else {
      const isBroken = client !== 'neither' && (client === 'both' || note.breaks === 'both' || note.breaks === client);
      yield { ...note, breaks: isBroken ? 'both' : 'neither' };
    }
  }
}
