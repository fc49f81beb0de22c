import type { JobContext, Queue } from '../../../jobs/queue.ts';
import type { ContactScript } from '../../../ports/channel.ts';
import { type Collection, lockOf, type Writer } from '../../../ports/store.ts';
import type { Services } from '../../../services.ts';
import { addToCounter } from '../../../store/counter.ts';
import { agents } from '../records.ts';
import { type Call, type Campaign, type Contact, ended, exchanged, type Step, started } from './call-steps.ts';
import { postEvents } from './outbox.ts';
import { simulatedContact } from './simulated-contact.ts';
import type { WebhookRef } from './webhook.ts';

// A batch holds no more lines than this, so a dispatch never waits for one to end.
const LINES_PER_BATCH = 8;

/** The key of the calls that have ended. They are ranked by the time of their last words. */
export const ENDED = 'ended';
export const withWebhook = ({ id }: WebhookRef): string => `webhook/${id}`;

export const calls: Collection<Call> = {
  name: 'velents/calls',
  keys: ({ state, webhook }) => [...(webhook ? [withWebhook(webhook)] : []), ...(state === 'ended' ? [ENDED] : [])],
  rank: ({ state, history, createdAt }) =>
    state === 'ended' ? Date.parse(history.at(-1)?.timestamp ?? '') || createdAt : 0,
};

/** Accepts one conversation for each contact. They run in the background. */
export async function placeCalls(
  db: Writer,
  services: Services,
  campaign: Campaign,
  contacts: Contact[],
  batchId?: string,
) {
  let number = (await addToCounter(db, calls.name, contacts.length)) - contacts.length;
  for (const contact of contacts) {
    const id = String(++number);
    const progress = { state: 'accepted' as const, exchanges: 0, history: [], extraction: {} };
    await db.put(calls, { id, ...campaign, ...contact, ...progress, createdAt: services.clock.now() });
    await services.jobs.add(db, dialler, id, { lane: batchId && `${batchId}/${number % LINES_PER_BATCH}` });
  }
}

/** Takes a call to its end, from wherever an earlier run left it. */
export const dialler: Queue<string> = {
  name: 'velents/calls',
  concurrency: 512,
  async run(id, context) {
    const { store } = context;
    let call = await store.read((db) => db.get(calls, id));
    const agentId = String(call?.agent.id);
    const agent = await store.read((db) => db.get(agents, agentId));
    while (call && call.state !== 'ended') {
      const before = call;
      const step = await nextStep(context, before, agent?.script);
      call = await store.write(lockOf(calls, id), (db) => storeStep(db, context, before, step));
    }
    return undefined;
  },
};

async function nextStep(context: JobContext, call: Call, script: ContactScript | undefined): Promise<Step> {
  const { clock, signal, channel = simulatedContact(context) } = context;
  const { id, medium, phone, values, exchanges } = call;
  const line = { id, medium, phone, values, exchanges, script, signal };
  if (call.state === 'accepted') return started(call, await channel.open(line), clock.now());
  const exchange = await channel.next(line);
  return exchange ? exchanged(call, exchange, clock.now()) : ended(call);
}

/** Stores a step together with its events, unless another process has taken it meanwhile. */
async function storeStep(db: Writer, services: Services, before: Call, { call, events }: Step) {
  const stored = await db.get(calls, call.id);
  if (stored?.state !== before.state || stored.exchanges !== before.exchanges) return stored;
  await db.put(calls, call);
  if (call.webhook) await postEvents(db, services, { callId: Number(call.id), webhook: call.webhook }, events);
  return call;
}
