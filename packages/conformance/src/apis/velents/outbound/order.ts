import { type Inbox, isObject, type JsonObject, type ReceivedRequest, valueAt } from '../../../packs/authoring.ts';
import type { Context } from '../context.ts';

export const subject = 'outbound conversation';

/** What a dispatch or a batch asks for. Every contact is the sandbox number. */
export interface Order {
  operation: 'dispatch' | 'createBatch';
  tenant?: number;
  /** Each contact's `values`. Default: one contact, with none. */
  contacts?: (JsonObject | undefined)[];
  /** Whether to take voice, if the agent has both channels. */
  voice?: boolean;
  body?: JsonObject;
  headers?: Record<string, string>;
}

/** What the target says of a tenant's agent. Other rules judge that answer, and a fault in it stops nothing here. */
export async function agentOf(t: Context, tenant = 0): Promise<JsonObject> {
  const read = () => t.api.getAgent({ tenant, unjudged: true }).response();
  const data = valueAt((await t.aside(() => t.run.once(`agent ${tenant}`, read))).value.body, ['data']);
  return isObject(data) ? data : {};
}

/** Those of WhatsApp and voice that the agent has. It may refuse the others. */
export async function channelsOf(t: Context, tenant = 0): Promise<number[]> {
  const { channel_ids: listed } = await agentOf(t, tenant);
  const usable =
    Array.isArray(listed) && listed.length > 0 ? [2, 3].filter((id) => listed.map(Number).includes(id)) : [2];
  return usable.length > 0 ? usable : t.skip('The agent has neither WhatsApp nor voice among its channels.');
}

export async function requestFor(t: Context, order: Order, link?: string) {
  const { operation, tenant, contacts = [undefined], voice, body, headers } = order;
  const phone = t.need(t.config.sandboxPhone, 'sandboxPhone');
  const rows = contacts.map((values) => ({ phone, values }));
  const channel_id = (await channelsOf(t, tenant)).at(voice ? -1 : 0);
  const webhook = link === undefined ? undefined : { link, body, headers };
  return {
    tenant,
    body: { channel_id, ...(operation === 'dispatch' ? rows[0] : { name: t.unique(), rows }), webhook },
  };
}

/** Sends an order, which has to be accepted. A target may refuse to call a private address, which is no finding. */
export async function start(t: Context, order: Order, link?: string): Promise<void> {
  const { operation, tenant, voice } = order;
  const request = await requestFor(t, order, link);
  const takes = async (url?: string): Promise<boolean> =>
    (await t.send(operation, await requestFor(t, { operation, tenant, voice }, url)).response()).ok;
  const refusesOnlyLink = async () => !(await takes(t.listener('webhook').open().url)) && takes();
  await t.through([subject, 'none', operation, 'accepted'], async () => {
    const answer = await t.send(operation, request).response();
    if (!answer.ok && link !== undefined && (await t.aside(refusesOnlyLink)).value)
      t.skip("The target refuses the webhook listener's URL. Set listeners.webhook.publicUrl.");
    t.expect(answer, { rule: 'requests/valid-accepted' }).toBeAccepted();
  });
}

export const typeOf = ({ body }: ReceivedRequest): unknown => valueAt(body, ['event', 'type']);
export const ofType = (events: ReceivedRequest[], type: string) => events.filter((event) => typeOf(event) === type);
export const isDocumented = (event: ReceivedRequest) =>
  /^on(Started|Message|Update|Ended)$/.test(String(typeOf(event)));

/** Each conversation's documented events, in the order of arrival. */
export function byConversation(events: ReceivedRequest[]): ReceivedRequest[][] {
  const groups = new Map<string, ReceivedRequest[]>();
  for (const event of events.filter(isDocumented)) {
    const id = valueAt(event.body, ['conversation', 'id']);
    if (id !== undefined) groups.set(String(id), [...(groups.get(String(id)) ?? []), event]);
  }
  return [...groups.values()];
}

const pollMs = 20;
/** How long to go on listening after the end, for an event that should not come. */
const lingerMs = 400;
/** A conversation that goes on for this many silences is left to itself. */
const mostSilences = 4;

/**
 * Waits until `count` conversations have ended. Returns whether what has not come by then is missing for good. That
 * is known only where the config says how long a silence can be: elsewhere a person may still be on the line.
 */
export async function awaitEnd(t: Context, { received }: Inbox, count: number): Promise<boolean> {
  const { webhookWaitMs: silenceMs = 30_000, disposable } = t.config;
  const since = Date.now();
  while (byConversation(ofType(received, 'onEnded')).length < count) {
    if (Date.now() - since > mostSilences * silenceMs) return false;
    if (Date.now() - Math.max(since, received.at(-1)?.at ?? 0) > silenceMs)
      return disposable === true && t.config.webhookWaitMs !== undefined;
    await t.sleep(pollMs);
  }
  await t.sleep(lingerMs);
  return true;
}

export function unheard(t: Context): never {
  const remedy = 'Check that the target can reach listeners.webhook, or take that listener out of the config.';
  t.undecided('No event reached the webhook listener.', remedy);
}
