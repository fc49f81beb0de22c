import { createHash } from 'node:crypto';
import type { Note, Prose } from './note.ts';

/** Hashes of a vendor's prose, which we may not publish: an entry for each document, by its file name. */
export type ProseRecord = Record<string, DocumentRecord>;

export interface DocumentRecord {
  /** False where the vendor names no operations, so that the contract's ids are ours. */
  hasOperationIds: boolean;
  /** By operation id, then by location. Several texts at one location have their hashes joined by spaces. */
  operations: Record<string, Record<string, string>>;
}

const LONGEST_QUOTE = 200;

/** The entry that a record keeps for an operation with these notes. */
export function hashProse(notes: Note[]): Record<string, string> {
  const entries = notes.flatMap((note) =>
    note.kind === 'prose' && note.texts.length > 0
      ? [[note.location, [...new Set(note.texts.map(hashOf))].sort().join(' ')]]
      : [],
  );
  return Object.fromEntries(entries);
}

/** Warns of each text that is not as it was recorded or, without a record, as the older document has it. */
export function* compareProse(notes: Note[], recorded?: Record<string, string>): Generator<Note> {
  for (const note of notes) {
    if (note.kind !== 'prose') continue;
    if (!recorded && wordsOf(note.former) === wordsOf(note.texts)) continue;
    const known = recorded ? (recorded[note.location]?.split(' ') ?? []) : note.former.map(hashOf);
    const current = note.texts.map(hashOf);
    const lost = known.some((hash) => !current.includes(hash));
    const fresh = note.texts.filter((text) => !known.includes(hashOf(text)));
    for (const { subject, text } of fresh) {
      const line = text.trim().replace(/\s+/g, ' ');
      const quote = line.length <= LONGEST_QUOTE ? `: "${line}"` : '';
      yield { kind: 'warning', subject, change: `${lost ? 'was reworded' : 'has a new description'}${quote}` };
    }
    if (lost && fresh.length === 0) yield { kind: 'warning', subject: note.subject, change: 'lost its description' };
  }
}

function wordsOf(texts: Prose[]): string {
  return texts.map(({ text }) => text).join('\n');
}

/** Whitespace and the style of quotes and dashes are left out: YAML may refold a text, and an editor may curl it. */
function hashOf({ text }: Prose): string {
  const plain = text
    .normalize('NFKC')
    .replace(/\s/g, '')
    .replace(/[‘’“”"]/g, "'")
    .replace(/\p{Pd}+/gu, '-');
  return createHash('sha256').update(plain).digest('hex').slice(0, 12);
}
