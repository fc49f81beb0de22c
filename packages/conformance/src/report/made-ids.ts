import type { Step } from './report.ts';
import { printable } from './wording.ts';

/** An id that a step made. Its label is the step's number, with a letter if the step made several. */
export interface MadeId {
  id: string;
  pointer: string;
  step: number;
  label: string;
}

/** A run of text, or a place where a made id stood. */
export type Piece = string | MadeId;

/** An id shorter than this, such as `7`, also occurs by chance. It counts only where an id is expected. */
const DISTINCT_LENGTH = 8;

export function madeIds(steps: Step[]): MadeId[] {
  const all = steps.flatMap(({ made = [] }, step) =>
    made.map((entry, index) => ({ ...entry, step, label: `${step + 1}${index ? (index + 9).toString(36) : ''}` })),
  );
  return all.filter(({ id }, index) => id !== '' && all.findIndex((other) => other.id === id) === index);
}

export function splitPath(path: string, ids: MadeId[]): Piece[] {
  return split(path, ids, encodeURIComponent, (id) => `(?<=/|[iI]d=)${id}(?=[/?&:]|$)`);
}

/** Splits JSON text, or prose. */
export function splitText(text: string, ids: MadeId[]): Piece[] {
  const inString = (id: string) => JSON.stringify(id).slice(1, -1);
  return split(text, ids, inString, (id) => `(?<=[iI]d": ?"?)${id}(?=["\\s,}])`);
}

/** The pieces as text, with `{1}` for the id that step 1 made. */
export function withLabels(pieces: Piece[]): string {
  return pieces.map((piece) => (typeof piece === 'string' ? piece : `{${piece.label}}`)).join('');
}

/** JSON text or prose on one line, with labels in place of the ids. */
export function labelled(text: string, ids: MadeId[]): string {
  return printable(withLabels(splitText(text, ids)));
}

/** A JSON value with labels in place of the ids in its texts, so that no id is cut before it is known for one. */
export function labelledValue(value: unknown, ids: MadeId[]): unknown {
  const distinct = ids.filter(({ id }) => id.length >= DISTINCT_LENGTH);
  const label = (text: string): string => withLabels(split(text, distinct, String, String));
  return JSON.parse(JSON.stringify(value), (_key, item) => (typeof item === 'string' ? label(item) : item));
}

function split(text: string, ids: MadeId[], encode: (id: string) => string, anchor: (id: string) => string): Piece[] {
  if (ids.length === 0) return [text];
  const byForm = new Map(ids.map((made) => [encode(made.id.replace(/\p{Cs}/gu, '\uFFFD')), made]));
  const patterns = [...byForm.keys()]
    .sort((a, b) => b.length - a.length)
    .map((form) => {
      const literal = form.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
      return form.length < DISTINCT_LENGTH ? anchor(literal) : literal;
    });
  return text
    .split(new RegExp(`(${patterns.join('|')})`))
    .map((part, index) => (index % 2 && byForm.get(part)) || part);
}
