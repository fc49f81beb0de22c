import { valueAt } from '../../../contract/json.ts';
import type { ReceivedRequest } from '../../../listeners/received-request.ts';
import type { Inbox } from '../../../listeners/receiver.ts';
import type { VelentsTrial } from '../types.ts';

/** The contract's schema for each type of event. */
export const eventSchemas = {
  onStarted: 'WebhookStarted',
  onMessage: 'WebhookMessage',
  onUpdate: 'WebhookUpdate',
  onEnded: 'WebhookEnded',
};

export type EventType = keyof typeof eventSchemas;

export const typeOf = ({ body }: ReceivedRequest): unknown => valueAt(body, ['event', 'type']);
export const isDocumented = (event: ReceivedRequest): boolean => Object.hasOwn(eventSchemas, String(typeOf(event)));
export const ofType = (events: ReceivedRequest[], type: EventType): ReceivedRequest[] =>
  events.filter((event) => typeOf(event) === type);

/** Each conversation's documented events, in the order of arrival. */
export function byConversation(events: ReceivedRequest[]): ReceivedRequest[][] {
  const groups = new Map<string, ReceivedRequest[]>();
  for (const event of events.filter(isDocumented)) {
    const id = valueAt(event.body, ['conversation', 'id']);
    if (id !== undefined) groups.set(String(id), [...(groups.get(String(id)) ?? []), event]);
  }
  return [...groups.values()];
}

const defaultSilenceMs = 30_000;
/** How long to go on listening after the end, for an event that should not come. */
const lingerMs = 400;
/** How often the wait looks whether the run has been stopped. */
const sliceMs = 200;
/** A conversation that goes on for this many silences is left to itself. */
const mostSilences = 4;

/**
 * Waits until `count` conversations have ended. Returns whether what has not come by then is missing for good. That
 * is known only where the config says how long a silence can be: elsewhere a person may still be on the line.
 */
export async function awaitEnd(t: VelentsTrial, inbox: Inbox, count: number): Promise<boolean> {
  const { webhookWaitMs: silenceMs = defaultSilenceMs, disposable } = t.target;
  const haveEnded = (events: ReceivedRequest[]): boolean => byConversation(ofType(events, 'onEnded')).length >= count;
  const since = Date.now();
  while (!(await inbox.until(haveEnded, Math.min(sliceMs, silenceMs)))) {
    t.session.budget.assertRunning();
    if (Date.now() - since > mostSilences * silenceMs) return false;
    if (Date.now() - Math.max(since, inbox.received.at(-1)?.at ?? 0) > silenceMs)
      return disposable === true && t.target.webhookWaitMs !== undefined;
  }
  await t.sleep(lingerMs);
  return true;
}

/** Whether the target is known to reach the listener: it has done so, or both are on one host. */
export function isReachable(t: VelentsTrial): boolean {
  const listener = t.listener('webhook');
  return listener.containing('/inbox/').length > 0 || new URL(listener.url).hostname === new URL(t.target.url).hostname;
}
