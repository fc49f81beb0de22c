import { basename } from 'node:path';
import { isUserError } from '@turnwise/files';
import { callbacksOf, compareCalls, pairCalls, webhooksOf } from './compare-callbacks.ts';
import { compareIdentity, compareMessages } from './compare-operation.ts';
import { SecurityComparer } from './compare-security.ts';
import type { Document } from './document.ts';
import { difference, type Note, seenBy } from './note.ts';
import { type Operation, operationsOf, routeOf } from './operations.ts';
import { pairOperations } from './pair-operations.ts';
import { compareProse, type DocumentRecord, hashProse, type ProseRecord } from './prose-record.ts';
import { SchemaWalk } from './schema-walk.ts';

/** One change, told once however many operations it touches. */
export interface Change {
  subject: string;
  change: string;
  operations: string[];
}

export interface Difference extends Change {
  /** Whether a client that was written for the older document may stop working. */
  breaking: boolean;
  /** The operations in which it may. */
  breaks: string[];
}

export interface Drift {
  /** How many operations and webhooks both sides have. */
  compared: number;
  /** Changes on the wire, those that break a client first. */
  differences: Difference[];
  /** Changes of prose, and deprecations. */
  warnings: Change[];
  /** The flaws in a document that kept operations from being compared. */
  skipped: Change[];
  /** The vendor's documents that were not given, with the operations that went unchecked. */
  notGiven: { file: string; operations: string[] }[];
}

type Seen = [note: Note, operation?: string];

/**
 * Compares two versions of an API. `recorded` is given where the older one is a contract of ours, whose prose is not
 * the vendor's: the newer one's prose is then held to that record, and hashed for the next.
 */
export function findDrift(
  older: Document[],
  newer: Document[],
  recorded?: ProseRecord,
): { drift: Drift; record: ProseRecord } {
  const operationsIn = (documents: Document[]): Operation[] => documents.flatMap((document) => operationsOf(document));
  const { pairs, onlyOurs, onlyTheirs } = pairOperations(operationsIn(older), operationsIn(newer));
  const notGiven = documentsNotGiven(recorded ?? {}, newer.length, onlyOurs.map(nameOf));
  const unchecked = notGiven.flatMap(({ operations }) => operations);
  const notes: Seen[] = [
    ...onlyOurs
      .filter((operation) => !unchecked.includes(nameOf(operation)))
      .map(
        (operation): Seen => [difference(`operation ${routeOf(operation)}`, 'was removed', 'both'), nameOf(operation)],
      ),
    ...onlyTheirs.map(
      (operation): Seen => [difference(`operation ${routeOf(operation)}`, 'is new', 'neither'), operation.id],
    ),
  ];
  const comparers = { schemas: new SchemaWalk(recorded !== undefined), security: new SecurityComparer(pairs) };
  let compared = 0;
  const compare = (name: string, run: () => Note[]): Note[] => {
    try {
      const seen = run();
      for (const note of seen) notes.push([note, name]);
      compared++;
      return seen;
    } catch (error) {
      if (!isUserError(error)) throw error;
      notes.push([{ kind: 'skipped', subject: 'not compared', change: error.message }, name]);
      return [];
    }
  };

  const record = new Map<string, DocumentRecord>();
  for (const [ours, theirs] of pairs) {
    const name = nameOf(ours);
    const former = Object.values(recorded ?? {}).find(({ operations }) => Object.hasOwn(operations, name));
    const seen = compare(name, () => [
      ...compareIdentity(ours, theirs, former?.hasOperationIds ?? !recorded),
      ...compareMessages(ours, theirs, 'sender', comparers.schemas),
      ...seenBy('sender', comparers.security.compare(ours, theirs)),
      ...compareCalls(callbacksOf(ours), callbacksOf(theirs), comparers),
    ]);
    if (former || !recorded) for (const note of compareProse(seen, former?.operations[name])) notes.push([note, name]);
    if (!recorded) continue;

    const file = basename(theirs.document.file);
    const entry = record.get(file) ?? { hasOperationIds: true, operations: {} };
    entry.hasOperationIds &&= theirs.id !== undefined;
    entry.operations[name] = hashProse(seen);
    record.set(file, entry);
  }

  const webhooks = pairCalls(older.flatMap(webhooksOf), newer.flatMap(webhooksOf));
  for (const note of compareCalls(webhooks.onlyOurs, webhooks.onlyTheirs, comparers)) notes.push([note]);
  for (const [ours, theirs] of webhooks.pairs) {
    const seen = compare(ours.subject, () => [...compareCalls([ours], [theirs], comparers)]);
    if (!recorded) for (const note of compareProse(seen)) notes.push([note, ours.subject]);
  }

  const plain = ({ subject, change, operations }: Difference): Change => ({ subject, change, operations });
  const drift = {
    compared,
    differences: changesIn(notes, 'difference').sort((a, b) => Number(b.breaking) - Number(a.breaking)),
    warnings: changesIn(notes, 'warning').map(plain),
    skipped: changesIn(notes, 'skipped').map(plain),
    notGiven,
  };
  return { drift, record: Object.fromEntries(record) };
}

function nameOf(operation: Operation): string {
  return operation.id ?? routeOf(operation);
}

/** A document counts as left out, and not as emptied, if there are too few files and all its operations are missing. */
function documentsNotGiven(recorded: ProseRecord, given: number, missing: string[]): Drift['notGiven'] {
  const all = Object.entries(recorded).map(([file, entry]) => ({ file, operations: Object.keys(entry.operations) }));
  return given < all.length ? all.filter(({ operations }) => operations.every((name) => missing.includes(name))) : [];
}

function changesIn(notes: Seen[], kind: 'difference' | 'warning' | 'skipped'): Difference[] {
  const changes = new Map<string, Difference>();
  // The notes of one operation come together, so a repeat can only be the last name of a list.
  const add = (names: string[], name?: string) => name !== undefined && names.at(-1) !== name && names.push(name);
  for (const [note, operation] of notes) {
    if (note.kind !== kind) continue;
    const { subject, change } = note;
    const key = JSON.stringify([subject, change]);
    const entry = changes.get(key) ?? { subject, change, operations: [], breaking: false, breaks: [] };
    changes.set(key, entry);
    add(entry.operations, operation);
    if (note.kind !== 'difference' || note.breaks === 'neither') continue;
    entry.breaking = true;
    add(entry.breaks, operation);
  }
  return [...changes.values()];
}
