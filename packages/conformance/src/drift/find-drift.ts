import { basename } from 'node:path';
import { compareNames, compareOperation } from './compare-operation.ts';
import { compareSecurity } from './compare-security.ts';
import type { Document } from './document.ts';
import { difference, type Note } from './note.ts';
import { type Operation, operationsOf, pairOperations, routeOf } from './operations.ts';
import { compareProse, type DocumentRecord, hashProse, type ProseRecord } from './prose-record.ts';

/** One change, told once however many operations it touches. */
export interface Change {
  subject: string;
  change: string;
  operations: string[];
}

export interface Drift {
  /** How many operations both sides have. */
  compared: number;
  /** Changes on the wire. */
  differences: Change[];
  /** Changes of prose, and deprecations. */
  warnings: Change[];
  /** The vendor's documents that were not given, with the operations that went unchecked. */
  notGiven: { file: string; operations: string[] }[];
}

/** Compares the contract with the vendor's documents, and hashes their prose for a later comparison. */
export function findDrift(
  contract: Document,
  documents: Document[],
  recorded: ProseRecord,
): { drift: Drift; record: ProseRecord } {
  const { pairs, onlyOurs, onlyTheirs } = pairOperations(operationsOf(contract), documents.flatMap(operationsOf));
  const notGiven = documentsNotGiven(recorded, documents.length, onlyOurs.map(nameOf));
  const unchecked = notGiven.flatMap(({ operations }) => operations);
  const notes: [Note, string?][] = [
    ...onlyOurs
      .filter((operation) => !unchecked.includes(nameOf(operation)))
      .map((operation): [Note, string] => [presence(operation, 'was removed'), nameOf(operation)]),
    ...onlyTheirs.map((operation): [Note, string?] => [presence(operation, 'is new'), operation.id]),
  ];
  const webhooks = Object.assign({}, ...documents.map(({ root }) => root.webhooks));
  for (const note of compareNames('webhook', contract.root.webhooks, webhooks)) notes.push([note]);

  const record = new Map<string, DocumentRecord>();
  for (const [ours, theirs] of pairs) {
    const name = nameOf(ours);
    const former = Object.values(recorded).find(({ operations }) => Object.hasOwn(operations, name));
    const seen = [
      ...compareOperation(ours, theirs, former?.hasOperationIds ?? false),
      ...compareSecurity(ours, theirs, pairs),
    ];
    const reworded = former ? compareProse(former.operations[name] ?? {}, seen) : [];
    for (const note of [...seen, ...reworded]) notes.push([note, name]);

    const file = basename(theirs.document.file);
    const entry = record.get(file) ?? { hasOperationIds: true, operations: {} };
    entry.hasOperationIds &&= theirs.id !== undefined;
    entry.operations[name] = hashProse(seen);
    record.set(file, entry);
  }

  const [differences, warnings] = [changesIn(notes, 'difference'), changesIn(notes, 'warning')];
  return { drift: { compared: pairs.length, differences, warnings, notGiven }, record: Object.fromEntries(record) };
}

function nameOf(operation: Operation): string {
  return operation.id ?? routeOf(operation);
}

function presence(operation: Operation, change: string): Note {
  return difference(`operation ${routeOf(operation)}`, change);
}

/** A document counts as left out, and not as emptied, if there are too few files and all its operations are missing. */
function documentsNotGiven(recorded: ProseRecord, given: number, missing: string[]): Drift['notGiven'] {
  const all = Object.entries(recorded).map(([file, entry]) => ({ file, operations: Object.keys(entry.operations) }));
  return given < all.length ? all.filter(({ operations }) => operations.every((name) => missing.includes(name))) : [];
}

function changesIn(notes: [Note, string?][], kind: 'difference' | 'warning'): Change[] {
  const changes = new Map<string, Change>();
  for (const [note, operation] of notes) {
    if (note.kind !== kind) continue;
    const key = JSON.stringify([note.subject, note.change]);
    const change: Change = changes.get(key) ?? { subject: note.subject, change: note.change, operations: [] };
    if (operation !== undefined && !change.operations.includes(operation)) change.operations.push(operation);
    changes.set(key, change);
  }
  return [...changes.values()];
}
