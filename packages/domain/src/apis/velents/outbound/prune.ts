import { storedPayloads } from '../../../jobs/job-records.ts';
import { lockOf, type RecordBookmark, type Writer } from '../../../ports/store.ts';
import type { Services } from '../../../services.ts';
import { batches } from './batches.ts';
import type { Call } from './call-steps.ts';
import { calls, ENDED, withWebhook } from './calls.ts';
import { hasUndelivered } from './outbox.ts';
import { deleteWebhook } from './webhook.ts';

const STEP = { items: 25, size: 1024 * 1024 };

/** Deletes the calls that ended by `cutOff` and have nothing left to deliver, and each webhook with its last call. */
export async function* pruneCalls({ store }: Services, cutOff: number): AsyncGenerator<number, void> {
  const due = { keys: [ENDED], maxRank: cutOff };
  // A store with nothing to prune is not written to.
  if ((await store.read((db) => db.find(calls, { ...due, limit: 1 }))).length === 0) return;
  let from: RecordBookmark | undefined;
  do {
    const step = await store.write(lockOf(calls, ENDED), async (db) => {
      const { items, next } = await db.findBatch(calls, { ...due, from }, STEP);
      return { next, deleted: await deleteFinished(db, items) };
    });
    from = step.next;
    yield step.deleted;
  } while (from);
}

async function deleteFinished(db: Writer, ended: Call[]): Promise<number> {
  // Rows of a batch that are not calls yet will need its webhook.
  const awaited = new Set((await storedPayloads(db, batches)).map(({ campaign }) => campaign.webhook?.id));
  let deleted = 0;
  for (const { id, webhook } of ended) {
    if (webhook && (awaited.has(webhook.id) || (await hasUndelivered(db, { callId: Number(id), webhook })))) continue;
    await db.delete(calls, id);
    deleted++;
    if (!webhook) continue;
    const others = await db.find(calls, { keys: [withWebhook(webhook)], limit: 1 });
    if (others.length === 0) await deleteWebhook(db, webhook);
  }
  return deleted;
}
