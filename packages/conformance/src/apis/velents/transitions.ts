import { allowed, refused, type Transition } from '../../engine/rule.ts';
import { requests } from '../../engine/shared-rules.ts';
import { outbound, webhooks } from './outbound/rules.ts';
import { history, lists, messages, tickets } from './rules.ts';

/** The only status that the document names. No operation moves a ticket on from it. */
export const pending = 'human_pending';

/** The operations that name a ticket or its conversation. */
export const byId = ['getTicket', 'getHistory', 'sendMessage'] as const;

export const outboundSubject = 'outbound conversation';

export const transitions: Transition[] = [
  allowed('ticket', 'none', 'createTicket', pending, tickets.created),
  allowed('ticket', pending, 'getTicket', pending, tickets.readBack),
  allowed('ticket', pending, 'listTickets', pending, lists.complete),
  allowed('ticket', pending, 'sendMessage', pending, messages.acknowledged),
  allowed('ticket', pending, 'getHistory', pending, history.whole),
  ...byId.map((operation) => refused('ticket', 'none', operation, requests.unknownIdRefused)),
  ...byId.map((operation) => refused('ticket', 'foreign', operation, requests.foreignIdRefused)),

  // Once it is accepted, it moves on by itself, and each event tells of a step.
  allowed(outboundSubject, 'none', 'dispatch', 'accepted', outbound.oneConversation),
  allowed(outboundSubject, 'none', 'createBatch', 'accepted', outbound.onePerRow),
  allowed(outboundSubject, 'accepted', 'onStarted', 'started', webhooks.started),
  allowed(outboundSubject, 'started', 'onMessage', 'started', webhooks.exchanges),
  allowed(outboundSubject, 'started', 'onUpdate', 'started', webhooks.updates),
  allowed(outboundSubject, 'started', 'onEnded', 'ended', webhooks.ended),
];
