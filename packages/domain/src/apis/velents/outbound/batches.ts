import type { Queue } from '../../../jobs/queue.ts';
import { sleep } from '../../../ports/clock.ts';
import { lockOf, type MessageLog, type Writer } from '../../../ports/store.ts';
import type { Services } from '../../../services.ts';
import { newId } from '../records.ts';
import type { Campaign, Contact } from './call-steps.ts';
import { placeCalls } from './calls.ts';

// A batch is stored in chunks, so accepting it takes few writes. A job then turns its rows into calls, a few at a time.

const ROWS_PER_CHUNK = 200;
const ROWS_PER_STEP = 10;

interface Batch {
  id: string;
  campaign: Campaign;
}

const chunks: MessageLog<{ id: string; contacts: Contact[] }> = { name: 'velents/batch-rows', firstPosition: 0 };

export async function storeBatch(db: Writer, services: Services, campaign: Campaign, contacts: Contact[]) {
  const id = newId(services.ids, 'bat');
  for (let start = 0; start < contacts.length; start += ROWS_PER_CHUNK) {
    const chunk = { id: `${id}/${start}`, contacts: contacts.slice(start, start + ROWS_PER_CHUNK) };
    await db.addMessage(chunks, id, chunk, start);
  }
  await services.jobs.add(db, batches, { id, campaign });
}

export const batches: Queue<Batch> = {
  name: 'velents/batches',
  async run(batch, context) {
    const { store, clock, signal } = context;
    const startedAt = clock.now();
    while (await store.write(lockOf(chunks, batch.id), (db) => placeNextRows(db, context, batch))) {
      // A store that never waits for I/O would keep every request out. Under a frozen clock this needs no timer.
      await sleep(clock, clock.now() === startedAt ? 0 : 1, signal);
    }
    return undefined;
  },
};

/** Resolves to whether there were any. */
async function placeNextRows(db: Writer, services: Services, { id, campaign }: Batch): Promise<boolean> {
  const [chunk] = await db.messages(chunks, id, { limit: 1 });
  if (!chunk) return false;
  await placeCalls(db, services, campaign, chunk.contacts.slice(0, ROWS_PER_STEP), id);
  const contacts = chunk.contacts.slice(ROWS_PER_STEP);
  await (contacts.length > 0
    ? db.replaceMessage(chunks, { id: chunk.id, contacts })
    : db.deleteMessage(chunks, chunk.id));
  return true;
}
