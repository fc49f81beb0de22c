import { fc, maybe, optional, rulesFor, values } from '../../../packs/authoring.ts';
import { type Context, rule, textOf } from '../context.ts';
import { checkHistory, historyRules, whole } from './history.ts';
import { checkList, complete, listRules } from './list.ts';
import { acknowledged, send, type Thread, threadOf } from './thread.ts';
import * as tickets from './ticket.ts';

/** The tickets of one sequence, by slot. The last slot is the second tenant's. */
export type Model = Map<number, Thread>;

/** The only status that the document names. No operation moves a ticket on from it. */
export const pending = 'human_pending';

/** The operations that name a ticket or its conversation. */
export const byId = ['getTicket', 'getHistory', 'sendMessage'] as const;

const command = rulesFor<'velents', Model>();
const slot = fc.nat(2);
const tenantOf = (index: number): number => (index === 2 ? 1 : 0);
const ticketsOf = (model: Model): tickets.Ticket[] => [...model.values()].map(({ ticket }) => ticket);

/** What a new ticket may be given. */
export const ticketFields = {
  subject: maybe(values.line()),
  description: maybe(values.message),
  identifier: maybe(values.line()),
  priority: maybe(fc.constantFrom('low', 'normal', 'high', 'urgent')),
  channel: maybe(fc.constant('api')),
  tags: maybe(values.labels),
  categorised: maybe(fc.boolean()),
};

const defaultPriority = rule({
  id: 'tickets/default-priority',
  promise: 'A ticket with no priority given is `normal`.',
  operation: 'createTicket',
});

const create = command({
  id: 'tickets/starts-pending',
  promise: 'A new ticket is `human_pending`.',
  operation: 'createTicket',
  also: [tickets.created, defaultPriority, tickets.readBack],
  given: {
    slot,
    ...ticketFields,
    // Only a walk names the ticket that stands for this one on a target that is not disposable.
    scarce: maybe(fc.constant<tickets.Scarce | undefined>(undefined)),
  },
  async check(t, { slot, scarce, subject, identifier, tags, categorised, ...fields }, model) {
    if (model.has(slot)) return;
    const tenant = tenantOf(slot);
    const { categoryId } = t.tenant(tenant);
    if (scarce === 'neighbour') await outlastSecond(t, ticketsOf(model));
    await t.through(['ticket', 'none', 'createTicket', pending], async () => {
      const label = tickets.subjectOf(t);
      const ticket = await tickets.openTicket(t, scarce, tenant, {
        ...fields,
        // Where people read the queue, a subject starts by saying what it is.
        subject: t.config.disposable ? values.withMark(label, subject) : [label, subject].join(' ').trim(),
        identifier: identifier && values.withMark(t.unique(), identifier),
        tags: tags?.length ? [...tags, t.unique()] : tags,
        category_id: categorised ? categoryId : undefined,
      });
      const { id, conversation, given, answer } = ticket;
      const twin = ticketsOf(model).find(
        (one) => one.tenant === tenant && (one.id === id || one.conversation === conversation),
      );
      const message = 'The new ticket has the id or the conversation of an earlier one.';
      if (!t.verify(!twin, message, tickets.created, { cause: 'shared' })) t.stop();
      tickets.checkTicket(t, ticket, answer, 'createTicket');
      const { status, priority } = answer;
      t.expect.soft({ status }, 'It has another status.').toEqual({ status: optional(pending) });
      if (given.priority === undefined)
        t.expect
          .soft({ priority }, 'It has another priority.', defaultPriority)
          .toEqual({ priority: optional('normal') });
      model.set(slot, await threadOf(t, ticket));
    });
  },
});

/** Where times are whole seconds, only tickets of different seconds have an order that is beyond doubt. */
async function outlastSecond(t: Context, earlier: tickets.Ticket[]): Promise<void> {
  const coarse = earlier.filter(({ answer }) => !/\.\d*[1-9]/.test(textOf(answer.created_at) ?? '.1'));
  const wait = Math.max(...coarse.map(({ openedAt }) => openedAt + 1050 - performance.now()));
  if (wait > 0) await t.sleep(wait);
}

/** A read that ends early leaves the model as it was, so the sequence goes on. */
const read = (t: Context, operation: string, run: () => Promise<unknown>) =>
  t.attempt(() => t.through(['ticket', pending, operation], run));

export const commands = {
  create,
  show: command({
    id: 'tickets/show',
    of: tickets.extended,
    also: [tickets.readBack],
    given: { slot },
    async check(t, { slot }, model) {
      const thread = model.get(slot);
      if (thread) await read(t, 'getTicket', () => tickets.showTicket(t, thread.ticket));
    },
  }),
  list: command({
    id: 'tickets/list',
    of: complete,
    also: [...listRules, tickets.readBack],
    given: { slot },
    async check(t, { slot }, model) {
      t.fixture('supportToken', tenantOf(slot));
      if (model.size > 0) await read(t, 'listTickets', () => checkList(t, tenantOf(slot), ticketsOf(model)));
    },
  }),
  say: command({
    id: 'tickets/say',
    of: acknowledged,
    given: { slot, text: maybe(values.message) },
    async check(t, { slot, text }, model) {
      const thread = model.get(slot);
      if (thread) await t.through(['ticket', pending, 'sendMessage'], () => send(t, thread, text ?? t.unique()));
    },
  }),
  /** A request that is refused must leave no trace in those that follow. */
  sayNothing: command({
    id: 'tickets/say-nothing',
    of: 'requests/refusal-changes-nothing',
    given: { slot },
    async check(t, { slot }, model) {
      const ticket = model.get(slot)?.ticket;
      const empty = { body: {}, invalid: true, about: 'missing', location: 'body.message' };
      // Accepting it is a fault that the derived requests report.
      if (ticket && (await t.send('sendMessage', { ...tickets.at(ticket), ...empty }).response()).ok)
        model.delete(slot);
    },
  }),
  history: command({
    id: 'tickets/history',
    of: whole,
    also: historyRules,
    given: { slot },
    async check(t, { slot }, model) {
      const thread = model.get(slot);
      if (thread) await read(t, 'getHistory', () => checkHistory(t, thread));
    },
  }),
  /** Names a ticket that the caller does not have: another tenant's, or with `unknown` nobody's. */
  intrude: command({
    id: 'tickets/intrude',
    of: 'isolation/foreign-id-refused',
    also: ['ids/unknown-refused'],
    given: { slot, operation: fc.constantFrom(...byId), unknown: maybe(fc.boolean()) },
    async check(t, { slot, operation, unknown }, model) {
      const real = model.get(slot)?.ticket;
      if (!real) return;
      const ticket = unknown
        ? { ...real, id: String(values.unknownId(real.id)), conversation: String(values.unknownId(real.conversation)) }
        : { ...real, tenant: 1 - real.tenant };
      const kind = operation === 'getTicket' ? 'ticket' : 'conversation';
      const body = operation === 'sendMessage' ? { message: 'Hello from elsewhere' } : undefined;
      const request = { ...tickets.at(ticket), body, about: `${unknown ? 'unknown' : 'foreign'}-${kind}` };
      const what = unknown
        ? { message: `an unknown ${kind}`, rule: 'ids/unknown-refused' }
        : `another tenant's ${kind}`;
      await t.through(['ticket', unknown ? 'none' : 'foreign', operation], () =>
        t.expect.soft(t.send(operation, request), what, { cause: kind }).toBeRefused(404),
      );
    },
  }),
};
