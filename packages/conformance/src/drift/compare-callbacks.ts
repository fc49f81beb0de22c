import { opposite, type Role } from './breaks.ts';
import { compareMessages } from './compare-operation.ts';
import type { SecurityComparer } from './compare-security.ts';
import type { Document } from './document.ts';
import { asObject } from './json.ts';
import { difference, type Note, seenBy } from './note.ts';
import { type Operation, operationsOf } from './operations.ts';
import { pairByKeys } from './pair-best.ts';
import type { SchemaWalk } from './schema-walk.ts';

/** A request that the other party sends: one operation of a callback or of a webhook. */
export interface Call extends Operation {
  /** Such as `callback onDone`. */
  subject: string;
}

export interface Comparers {
  schemas: SchemaWalk;
  security: SecurityComparer;
}

/** What is known of the way to a call: the client's role in it, and the pairs of calls that lead to it. */
interface Way {
  client: Role;
  seen: Set<string>;
}

export function webhooksOf(document: Document): Call[] {
  return operationsOf(document, asObject(document.root.webhooks)).map((call) => ({
    ...call,
    subject: `webhook ${call.path}`,
  }));
}

export function callbacksOf({ document, definition }: Operation): Call[] {
  return Object.entries(asObject(definition.callbacks)).flatMap(([name, callback]) =>
    operationsOf(document, document.resolve(callback)).map((call) => ({ ...call, subject: `callback ${name}` })),
  );
}

/** A callback's name never reaches the wire, so one with the same method and address is the same callback. */
export function pairCalls(ours: Call[], theirs: Call[]) {
  return pairByKeys(ours, theirs, [
    ({ subject, method, path }) => [`${subject} ${method} ${path}`],
    ({ method, path }) => [`${method} ${path}`],
    ({ subject, method }) => [`${subject} ${method}`],
    ({ subject }) => [subject],
  ]);
}

/** Compares calls with the roles reversed: the client reads their requests, and sends their responses. */
export function* compareCalls(
  ours: Call[],
  theirs: Call[],
  comparers: Comparers,
  { client, seen }: Way = { client: 'reader', seen: new Set() },
): Generator<Note> {
  const { pairs, onlyOurs, onlyTheirs } = pairCalls(ours, theirs);
  const nameOf = ({ subject, method, path }: Call, others: Call[]): string =>
    others.some((other) => other.subject === subject) ? `${subject} (${method} ${path})` : subject;
  for (const call of onlyOurs) yield difference(nameOf(call, theirs), 'was removed', 'both');
  for (const call of onlyTheirs) yield difference(nameOf(call, ours), 'is new', 'neither');

  for (const [before, after] of pairs) {
    const [was, is] = [before, after].map(({ method, path }) => `${method} ${path}`);
    if (was !== is) yield difference(after.subject, `moved from ${was} to ${is}`, 'both');
    // A callback may have callbacks, itself among them.
    const key = [client, ...[before, after].map(({ document, definition }) => document.idOf(definition))].join();
    if (seen.has(key)) continue;
    seen.add(key);
    const notes = [
      ...compareMessages(before, after, client, comparers.schemas),
      ...seenBy(client, comparers.security.compare(withOwnSecurity(before), withOwnSecurity(after))),
      ...compareCalls(callbacksOf(before), callbacksOf(after), comparers, { client: opposite(client), seen }),
    ];
    for (const note of notes) yield within(after.subject, note);
  }
}

/** The security at the top of a document guards its own server, and not the client's. */
function withOwnSecurity(call: Call): Call {
  return { ...call, definition: { security: [], ...call.definition } };
}

/** A named schema keeps its own name, so that a change to it is told once. */
function within(place: string, note: Note): Note {
  const name = (subject: string): string => (subject.startsWith('schema ') ? subject : `${place}, ${subject}`);
  if (note.kind !== 'prose') return { ...note, subject: name(note.subject) };
  const texts = note.texts.map(({ subject, text }) => ({ subject: name(subject), text }));
  return { ...note, subject: name(note.subject), location: `${place} ${note.location}`, texts };
}
