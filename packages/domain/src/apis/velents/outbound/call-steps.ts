import type { Owned } from '../../../directory/owned.ts';
import type { WebhookAgent, WebhookEvent, WebhookHistoryEntry } from '../../../generated/velents/types.gen.ts';
import type { ChannelCall, Exchange } from '../../../ports/channel.ts';
import { isoTime } from '../../../ports/clock.ts';
import type { WebhookRef } from './webhook.ts';

/** What all conversations of one dispatch or batch share. */
export interface Campaign {
  tenantId: string;
  agent: WebhookAgent;
  medium: ChannelCall['medium'];
  webhook?: WebhookRef;
}

export type Contact = Pick<ChannelCall, 'phone' | 'values'>;

/** An outbound conversation, by voice or by WhatsApp. */
export interface Call extends Owned, Campaign, Contact {
  state: 'accepted' | 'started' | 'ended';
  exchanges: number;
  history: WebhookHistoryEntry[];
  extraction: Record<string, unknown>;
}

/** A call after one step, and the events that report the step. */
export interface Step {
  call: Call;
  events: WebhookEvent[];
}

const about = 'conversation';

const subjectOf = ({ id, agent, phone, values }: Call) => ({ agent, conversation: { id: Number(id), phone, values } });

// The vendor shows an empty extraction as a list, and a filled one as an object.
const extractionOf = ({ extraction }: Call) => (Object.keys(extraction).length === 0 ? [] : extraction);

export function started(before: Call, greeting: string, now: number): Step {
  const history = [{ role: 'agent', message: greeting, timestamp: isoTime(now) }];
  const call: Call = { ...before, state: 'started', history };
  const { agent, conversation } = subjectOf(call);
  const created_at = isoTime(call.createdAt).slice(0, 19).replace('T', ' ');
  const result = { extraction: extractionOf(call) };
  return {
    call,
    events: [{ event: { type: 'onStarted', about }, agent, conversation: { ...conversation, created_at }, result }],
  };
}

export function exchanged(before: Call, { customer, agent, extracted }: Exchange, now: number): Step {
  const timestamp = isoTime(now);
  const history = [
    ...before.history,
    { role: 'customer', message: customer, timestamp },
    { role: 'agent', message: agent, timestamp },
  ];
  const call = {
    ...before,
    exchanges: before.exchanges + 1,
    history,
    extraction: { ...before.extraction, ...extracted },
  };
  const result = { extraction: extractionOf(call), message: { customer, agent, timestamp } };
  const events: WebhookEvent[] = [{ event: { type: 'onMessage', about }, ...subjectOf(call), result }];
  if (JSON.stringify(call.extraction) !== JSON.stringify(before.extraction)) {
    events.push({ event: { type: 'onUpdate', about }, ...subjectOf(call), result: { ...result, history } });
  }
  return { call, events };
}

export function ended(before: Call): Step {
  const call: Call = { ...before, state: 'ended' };
  const result = { extraction: extractionOf(call), history: call.history };
  return { call, events: [{ event: { type: 'onEnded', about }, ...subjectOf(call), result }] };
}
