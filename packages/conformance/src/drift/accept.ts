import { existsSync } from 'node:fs';
import { readDataFile, writeFileAtomic } from '@turnwise/files';
import { stringify } from 'yaml';
import { z } from 'zod';
import type { Change, Drift } from './find-drift.ts';

const words = z.string().trim().min(1);

const entrySchema = z.strictObject({
  subject: words,
  change: words,
  /** Without them, the difference is accepted in every operation. */
  operations: z.array(words).optional(),
  reason: z.string().nullish(),
});

const fileSchema = z.strictObject({ formatVersion: z.literal(1).optional(), accepted: z.array(entrySchema) });

export type Acceptance = z.infer<typeof entrySchema>;

export interface Outcome extends Drift {
  /** What was found, and is in the accept file. */
  accepted: (Change & { reason?: string })[];
  /** The entries of the accept file that match nothing. */
  stale: Acceptance[];
}

export async function readAccepted(file: string): Promise<Acceptance[]> {
  return (await readDataFile(file, { kind: 'accept', env: false, schema: fileSchema })).accepted;
}

/** Takes what is accepted out of the differences, and out of the flaws. */
export function accept(drift: Drift, entries: Acceptance[]): Outcome {
  const byKey = new Map<string, Acceptance[]>();
  for (const entry of entries) byKey.set(keyOf(entry), [...(byKey.get(keyOf(entry)) ?? []), entry]);
  const accepted: Outcome['accepted'] = [];
  const used = new Set<Acceptance>();

  function remainder<Found extends Change>(found: Found): Found[] {
    let left = found.operations;
    for (const entry of byKey.get(keyOf(found)) ?? []) {
      const names = entry.operations?.map(plain);
      const operations = left.filter((name) => names?.includes(plain(name)) ?? true);
      if (operations.length === 0 && left.length > 0) continue;
      used.add(entry);
      accepted.push({ subject: found.subject, change: found.change, operations, reason: entry.reason ?? undefined });
      left = left.filter((name) => !operations.includes(name));
      if (left.length === 0) return [];
    }
    return [{ ...found, operations: left }];
  }

  const differences = drift.differences.flatMap(remainder).map((difference) => {
    if (difference.operations.length === 0) return difference;
    const breaks = difference.breaks.filter((name) => difference.operations.includes(name));
    return { ...difference, breaks, breaking: breaks.length > 0 };
  });
  const skipped = drift.skipped.flatMap(remainder);
  return { ...drift, differences, skipped, accepted, stale: entries.filter((entry) => !used.has(entry)) };
}

/** Writes a file that accepts all that was found. Reasons are kept, and a file of another kind is not replaced. */
export async function writeAccepted(file: string, drift: Drift, known: Acceptance[]): Promise<Acceptance[]> {
  const former = existsSync(file) ? await readAccepted(file) : [];
  const { accepted: kept, differences, skipped } = accept(drift, [...former, ...known]);
  const found: Outcome['accepted'] = [...kept, ...differences, ...skipped];
  const accepted = found.map(({ subject, change, operations, reason }) => ({
    subject,
    change,
    ...(operations.length > 0 && { operations }),
    ...(reason && { reason }),
  }));
  const content = { formatVersion: 1, accepted };
  const text = /\.json$/i.test(file) ? `${JSON.stringify(content, null, 2)}\n` : stringify(content, { lineWidth: 0 });
  await writeFileAtomic(file, text);
  return accepted;
}

function keyOf({ subject, change }: Pick<Change, 'subject' | 'change'>): string {
  return `${plain(subject)}\n${plain(change)}`;
}

/** An editor may fold a line or curl its quotes. */
function plain(text: string): string {
  return text.normalize('NFC').replace(/[“”]/g, '"').replace(/\s+/g, ' ').trim();
}
