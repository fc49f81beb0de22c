import type { Field, Things } from '../../packs/authoring.ts';
import { type Context, textOf } from './context.ts';
import { channelsOf } from './outbound/order.ts';
import { noLink, noPhone } from './outbound/safety.ts';
import { readPage } from './tickets/list.ts';
import { isAgents, readHistory } from './tickets/thread.ts';
import { anyTicket, subjectOf } from './tickets/ticket.ts';

const ticket = (t: Context, { once, tenant }: Things) => once('ticket', () => anyTicket(t, tenant));

/** Ends the subjects of the derived requests, to tell their tickets from those that rules make meanwhile. */
const derived = '(contract)';

const notFound = { unknownStatus: [404], foreignStatus: [404] };

/** Frameworks commonly take an empty text for a missing one. Rules write the omitted values, and read them back. */
const text = { open: ['empty'], omit: ['unicode', 'long', 'control-characters'] };

/** The usual value of the wrong type is a number. */
const address = { fixed: true, always: true, instead: { type: true } };
const phone = { ...address, value: (t: Context) => t.config.sandboxPhone ?? noPhone };

export const fields: Record<string, Field<'velents'>> = {
  'path.public_id': { value: async (t, made) => (await ticket(t, made)).id, refers: { kind: 'ticket', ...notFound } },
  'path.Conversation': {
    async value(t, made) {
      const { conversation, said } = await ticket(t, made);
      // From here on, messages may have moved the ticket's status.
      if (!t.limits.readOnly && said.length === 0) said.push('');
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
    ...address,
    value: (t) => t.listeners.webhook?.open().url,
    instead: { type: true, format: noLink },
  },
  // The webhook rules send the valid ones, and tell a listener that is refused from a request that is.
  'body.webhook.body': { omit: ['ordinary'] },
  'body.webhook.headers{}': { fixed: true },
};

/** What a refused Send could have added: a customer's message. */
export async function observeMessages(t: Context, made: Things): Promise<unknown> {
  return (await readHistory(t, await ticket(t, made))).filter((entry) => !isAgents(entry)).map(({ body }) => body);
}

/** What a refused Create could have added: a ticket of this run's that nobody was told of. */
export async function observeTickets(t: Context, { tenant }: Things): Promise<unknown> {
  const ofThisRun = t.unique().replace(/\w+$/, '');
  const ghosts = (await readPage(t, tenant)).rows
    .flatMap(({ public_id, subject }) => (t.run.made(String(public_id)) ? [] : (textOf(subject) ?? [])))
    .filter((subject) => subject.includes(ofThisRun) && subject.endsWith(derived));
  if (ghosts.length > 0) t.run.forfeit('tickets');
  return ghosts;
}
