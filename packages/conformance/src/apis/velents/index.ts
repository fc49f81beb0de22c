import { definePack, type Pack, type RuleRequest, valueAt } from '../../packs/authoring.ts';
import { credentials } from './credentials.ts';
import { envelopeRules } from './envelope.ts';
import { fields, observeMessages, observeTickets } from './fields.ts';
import { identityRules } from './identity.ts';
import { perToken, remaining } from './limits/countdown.ts';
import { enforced } from './limits/exhaustion.ts';
import { headerRules, type Limited, rateLimits, windowOf } from './limits/headers.ts';
import { conversationRules, outboundTransitions } from './outbound/conversations.ts';
import { outboundRefusalRules } from './outbound/refusals.ts';
import { conversationsIn, needsSandbox, unsafe } from './outbound/safety.ts';
import { preflight } from './preflight.ts';
import { eachOnce } from './tickets/paging.ts';
import { refusalRules } from './tickets/refusals.ts';
import { sequence, ticketTransitions } from './tickets/sequence.ts';
import { stressRules } from './tickets/stress.ts';

type Facts = NonNullable<Pack<'velents'>['operations']>['dispatch'] & object;

const needsDisposable = 'Set apis.velents.disposable.';
const spareTokens: Facts['spareTokens'] = (tenant) => tenant.spareSupportTokens;

const limited = (operation: Limited): Facts => ({
  spareTokens,
  quota: (config) => ({ limit: rateLimits[operation], windowMs: windowOf(config) }),
});

const outbound = (rowsOf: (request: RuleRequest) => unknown): Facts => ({
  unsafe,
  // An agent's conversation costs model turns, of which the run can see none, so each counts as one.
  spends: (request) => Array(conversationsIn(request)).fill(['outbound conversations', 'modelTurns']).flat(),
  tooCostly: ({ sandboxPhone, disposable }) =>
    sandboxPhone ? (disposable ? undefined : needsDisposable) : needsSandbox,
  leaves({ request }) {
    const rows = rowsOf(request);
    return Array.isArray(rows) ? rows.map(() => 'outbound conversation') : [];
  },
});

export default definePack<'velents'>({
  name: 'velents',
  // Those that run alone keep this order. The scarce tickets get their fields from the walks, so those come first.
  rules: [
    [sequence, remaining, perToken, enforced, eachOnce],
    [...conversationRules, ...outboundRefusalRules, ...identityRules, ...stressRules, ...refusalRules],
    [...headerRules, ...envelopeRules],
  ].flat(),
  transitions: [...ticketTransitions, ...outboundTransitions],
  fields,
  credentials,
  preflight,
  refusals: { invalid: [422], credentials: [401], anywhere: [400, 401, 403, 404, 422, 429], transientErrors: true },
  allowances: { tickets: 5, messages: 100, 'outbound conversations': 12 },
  operations: {
    dispatch: outbound((request) => [request]),
    createBatch: outbound(({ body }) => valueAt(body, ['rows'])),
    getTenant: { spareTokens },
    createTicket: {
      ...limited('createTicket'),
      spends: ['tickets'],
      tooCostly: ({ disposable }) => (disposable ? undefined : needsDisposable),
      creates: 'ticket',
      made: ({ body }) => [
        { kind: 'ticket', id: valueAt(body, ['data', 'public_id']) },
        { kind: 'conversation', id: valueAt(body, ['data', 'conversation_id']) },
      ],
      observe: observeTickets,
    },
    listTickets: { ...limited('listTickets'), sharedList: true },
    getTicket: limited('getTicket'),
    sendMessage: { ...limited('sendMessage'), spends: ['messages'], observe: observeMessages },
    getHistory: limited('getHistory'),
  },
  kinds: {
    ticket: {
      stays: 'Velents has no operation that closes or deletes a ticket.',
      listing: {
        operation: 'listTickets',
        rows: (body) => valueAt(body, ['data']),
        total: (body) => valueAt(body, ['meta', 'total']),
        label: 'subject',
        sighting: (row) => ({ kind: 'ticket', id: valueAt(row, ['public_id']) }),
      },
    },
    conversation: {},
  },
});
