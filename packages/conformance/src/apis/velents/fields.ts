import type { Api, FieldHint, Scope } from '../../engine/api.ts';
import { isAgents, readHistory } from './conversations/thread.ts';
import { channelsOf } from './outbound/agent.ts';
import { noLink, noPhone } from './outbound/safety.ts';
import { marksIn, textOf } from './readings.ts';
import { readPage } from './tickets/page.ts';
import { anyTicket, subjectOf, type Ticket } from './tickets/ticket.ts';
import type { Velents, VelentsTrial } from './types.ts';

const ticket = (t: VelentsTrial, { once, tenant }: Scope): Promise<Ticket> =>
  once('ticket', () => anyTicket(t, tenant));

/** Ends the subjects of the derived requests, to tell their tickets from those that other scenarios make meanwhile. */
const derived = '(contract)';

const notFound = { unknownStatus: [404], foreignStatus: [404] };

/** Values that other scenarios write to a field and also read back. */
const readBack = ['unicode', 'long', 'control-characters'];

/** Frameworks commonly take an empty text for a missing one. */
const text: FieldHint<Velents> = { open: ['empty'], omit: readBack };

const phone: FieldHint<Velents> = {
  value: (t) => t.target.sandboxPhone ?? noPhone,
  fixed: true,
  always: true,
  // The usual value of the wrong type is a number.
  instead: { type: true },
};

export const fields: Api<Velents>['fields'] = {
  'path.public_id': { value: async (t, scope) => (await ticket(t, scope)).id, refers: { kind: 'ticket', ...notFound } },
  'path.Conversation': {
    async value(t, scope) {
      const { conversation, said } = await ticket(t, scope);
      // From here on, messages may have moved the ticket's status.
      if (!t.readOnly && said.length === 0) said.push('');
      return conversation;
    },
    refers: { kind: 'conversation', ...notFound },
  },

  'body.subject': { ...text, value: (t) => `${subjectOf(t)} ${derived}` },
  'body.description': text,
  'body.identifier': text,
  // A deployment may know only some channels.
  'body.channel': { value: () => 'api', fixed: true },
  // What is left out of these three is sent by tickets/refusals.ts, which looks at the list after each.
  'body.priority': { omit: ['enum'] },
  'body.tags': { omit: ['type'] },
  'body.category_id': { fixed: true, omit: ['fraction'] },
  'body.tags[]': text,
  'body.message': text,

  'body.channel_id': { value: async (t, { tenant }) => (await channelsOf(t, tenant))[0], fixed: true },
  'body.name': { open: ['empty'] },
  'body.phone': phone,
  'body.rows[].phone': phone,
  'body.webhook': { instead: { type: true } },
  'body.webhook.link': {
    value: (t) => t.session.listeners.webhook?.open().url,
    fixed: true,
    always: true,
    instead: { type: true, format: noLink },
  },
  // The webhook scenarios send the valid ones, and tell a listener that is refused from a request that is.
  'body.webhook.body': { omit: ['ordinary'] },
  'body.webhook.headers{}': { fixed: true },
};

/** Reads what a refused request could have added: a ticket that nobody was told of, or a customer's message. */
export const observe: Api<Velents>['observe'] = async (t, scope, { id }) => {
  if (id === 'sendMessage') {
    const entries = await readHistory(t, await ticket(t, scope));
    return entries.filter((entry) => !isAgents(entry)).map(({ body }) => body);
  }
  if (id !== 'createTicket') return undefined;
  const { ledger, budget } = t.session;
  const known = new Set(ledger.leftovers().map((leftover) => leftover.id));
  const ghosts = (await readPage(t, scope.tenant)).rows
    .filter(({ subject }) => textOf(subject)?.endsWith(derived) && marksIn(t, subject).length > 0)
    .flatMap(({ public_id = '', subject }) => (known.has(public_id) ? [] : [subject]));
  if (ghosts.length > 0) budget.forfeit('tickets');
  return ghosts;
};
