import type { WebhookEvent } from '../../../generated/velents/types.gen.ts';
import type { JobContext, Queue } from '../../../jobs/queue.ts';
import { sleep } from '../../../ports/clock.ts';
import { OutboundError } from '../../../ports/outbound.ts';
import { lockOf, type MessageLog, type Reader, type Writer } from '../../../ports/store.ts';
import type { Services } from '../../../services.ts';
import { newId } from '../records.ts';
import { loadWebhook, type Webhook, type WebhookRef, webhookRequest } from './webhook.ts';

// Each conversation has a stored list of events, which one job sends from the front. Those jobs run in a few lanes for
// each receiver, so one that hangs holds only that many workers. A wait after a failure is spent outside the lanes.

const LANES_PER_RECEIVER = 8;
const TIMEOUT_MS = 10_000;
const FIRST_WAIT_MS = 2000;
const MAX_ATTEMPTS = 12;

export interface Outbox {
  callId: number;
  webhook: WebhookRef;
}

interface Entry {
  id: string;
  event: WebhookEvent;
  failures: number;
}

interface Failure {
  reason: string;
  permanent: boolean;
}

const entries: MessageLog<Entry> = { name: 'velents/outbox', firstPosition: 0 };

const lockFor = ({ callId }: Outbox): string => lockOf(entries, String(callId));

async function firstEntry(db: Reader, { callId }: Outbox): Promise<Entry | undefined> {
  const [first] = await db.messages(entries, String(callId), { limit: 1 });
  return first && { id: first.id, event: first.event, failures: first.failures };
}

export const hasUndelivered = async (db: Reader, { callId }: Outbox): Promise<boolean> =>
  (await db.countMessages(entries, String(callId))) > 0;

const scheduleDelivery = (db: Writer, { jobs }: Services, outbox: Outbox): Promise<void> =>
  jobs.add(db, deliveries, outbox, { lane: `${outbox.webhook.receiver}/${outbox.callId % LANES_PER_RECEIVER}` });

/** Puts events behind those that a conversation has yet to deliver. */
export async function postEvents(db: Writer, services: Services, outbox: Outbox, events: WebhookEvent[]) {
  await db.lock(lockFor(outbox));
  // An outbox that is not empty has its job already.
  if (!(await firstEntry(db, outbox))) await scheduleDelivery(db, services, outbox);
  for (const event of events) {
    await db.addMessage(entries, String(outbox.callId), { id: newId(services.ids, 'evt'), event, failures: 0 });
  }
}

export const deliveries: Queue<Outbox> = {
  name: 'velents/deliveries',
  concurrency: 512,
  async run(outbox, context) {
    const { store } = context;
    let next = await store.read((db) => firstEntry(db, outbox));
    // A job that runs again after a crash may find its events sent, and its webhook pruned.
    if (!next) return undefined;
    const webhook = await store.read((db) => loadWebhook(db, context, outbox.webhook));
    while (next) {
      const entry: Entry = next;
      const failure = await send(context, webhook, entry);
      next = await store.write(lockFor(outbox), (db) => settle(db, context, outbox, entry, failure));
    }
    return undefined;
  },
};

export const retries: Queue<Outbox> = {
  name: 'velents/retries',
  async run(outbox, context) {
    // After downtime a great many fall due at once, and requests must get their turn in between.
    await sleep(context.clock, 1, context.signal);
    await context.store.write(lockFor(outbox), (db) => scheduleDelivery(db, context, outbox));
    return undefined;
  },
};

async function send({ outbound, signal }: JobContext, webhook: Webhook, entry: Entry): Promise<Failure | undefined> {
  try {
    const request = webhookRequest(webhook, entry.id, entry.event);
    const { status } = await outbound.send({ ...request, timeoutMs: TIMEOUT_MS, signal });
    return status < 300 ? undefined : { reason: `The receiver answered ${status}.`, permanent: false };
  } catch (error) {
    if (!(error instanceof OutboundError)) throw error;
    return { reason: error.message, permanent: error.kind !== 'network' && error.kind !== 'timeout' };
  }
}

/** Stores how an attempt went, and resolves to the entry that can be sent now. */
async function settle(db: Writer, services: Services, outbox: Outbox, entry: Entry, failure: Failure | undefined) {
  const failures = entry.failures + 1;
  if (failure && !failure.permanent && failures < MAX_ATTEMPTS) {
    await db.replaceMessage(entries, { ...entry, failures });
    const delayMs = Math.ceil((FIRST_WAIT_MS * 2 ** entry.failures) / services.timeScale);
    await services.jobs.add(db, retries, outbox, { delayMs });
    return undefined;
  }
  if (failure) {
    const fields = { conversation: outbox.callId, event: entry.event.event.type, reason: failure.reason };
    services.log.warn({ ...fields, attempts: failures }, 'A webhook was given up.');
  }
  await db.deleteMessage(entries, entry.id);
  return firstEntry(db, outbox);
}
