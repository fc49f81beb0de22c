import fc from 'fast-check';
import type { Call } from '../../../engine/exchange.ts';
import { commandsFor } from '../../../engine/machine.ts';
import { requests } from '../../../engine/shared-rules.ts';
import { args, labels, line, text, withMark } from '../../../engine/values.ts';
import type { CreateTicketRequest } from '../../../generated/velents/types.gen.ts';
import { unknownId } from '../../../values/unknown-id.ts';
import { checkHistory, historyRules } from '../conversations/check-history.ts';
import { send, type Thread, threadOf } from '../conversations/thread.ts';
import { textOf } from '../readings.ts';
import { lists, messages, tickets } from '../rules.ts';
import { checkList } from '../tickets/check-list.ts';
import { checkTicket, showTicket } from '../tickets/check-ticket.ts';
import { conversationAt, openTicket, type Scarce, subjectOf, type Ticket, ticketAt } from '../tickets/ticket.ts';
import { byId, pending } from '../transitions.ts';
import type { Velents, VelentsTrial } from '../types.ts';

/** The tickets of one sequence, by slot. The last slot is the second tenant's. */
export type Model = Map<number, Thread>;

const command = commandsFor<Velents, Model>();
const slot = fc.nat(2);
const tenantOf = (index: number): number => (index === 2 ? 1 : 0);
const ticketsOf = (model: Model): Ticket[] => [...model.values()].map(({ ticket }) => ticket);

const ticketRules = [tickets.readBack, tickets.extended];

interface Opening {
  slot: number;
  /** The ticket that stands for it on a target that is not disposable. */
  scarce?: Scarce;
  subject?: string;
  description?: string;
  identifier?: string;
  priority?: CreateTicketRequest['priority'];
  channel?: string;
  tags?: string[];
  categorised?: boolean;
}

const opening: fc.Arbitrary<Opening> = args(
  {
    slot,
    subject: line(),
    description: text,
    identifier: line(),
    priority: fc.constantFrom('low', 'normal', 'high', 'urgent'),
    channel: fc.constant('api'),
    tags: labels,
    categorised: fc.boolean(),
  },
  'slot',
);

const create = command({
  args: opening,
  rules: [tickets.created, tickets.startsPending, tickets.defaultPriority, tickets.readBack],
  async run(t, model, { slot: index, scarce, subject, identifier, tags, categorised, ...fields }) {
    if (model.has(index)) return;
    const tenant = tenantOf(index);
    const { categoryId } = t.tenant(tenant);
    if (scarce === 'neighbour') await outlastSecond(t, ticketsOf(model));
    await t.through(['ticket', 'none', 'createTicket', pending], async () => {
      const ticket = await openTicket(t, scarce, tenant, {
        ...fields,
        // Where people read the queue, a subject starts by saying what it is.
        subject: t.target.disposable ? withMark(subjectOf(t), subject) : [subjectOf(t), subject].join(' ').trim(),
        identifier: identifier && withMark(t.mark(), identifier),
        tags: tags?.length ? [...tags, t.mark()] : tags,
        category_id: categorised ? categoryId : undefined,
      });
      const twin = ticketsOf(model).find(
        (other) => other.tenant === tenant && (other.id === ticket.id || other.conversation === ticket.conversation),
      );
      const message = 'The new ticket has the id or the conversation of an earlier one.';
      if (!t.check(tickets.created, !twin, { message, cause: 'shared' })) t.stop();
      checkTicket(t, ticket, ticket.answer, 'createTicket');
      model.set(index, await threadOf(t, ticket));
    });
  },
});

/** Where times are whole seconds, only tickets of different seconds have an order that is beyond doubt. */
async function outlastSecond(t: VelentsTrial, earlier: Ticket[]): Promise<void> {
  const coarse = earlier.filter(({ answer }) => !/\.\d*[1-9]/.test(textOf(answer.created_at) ?? '.1'));
  const wait = Math.max(...coarse.map(({ openedAt }) => openedAt + 1050 - performance.now()));
  if (wait > 0) await t.sleep(wait);
}

/** A read that ends early leaves the model as it was, so the sequence goes on. */
function read(t: VelentsTrial, operation: 'getTicket' | 'listTickets' | 'getHistory', run: () => Promise<void>) {
  return t.attempt(() => t.through(['ticket', pending, operation], run));
}

const show = command({
  args: args({ slot }, 'slot'),
  rules: ticketRules,
  async run(t, model, given) {
    const thread = model.get(given.slot);
    if (thread) await read(t, 'getTicket', () => showTicket(t, thread.ticket));
  },
});

const list = command({
  args: args({ slot }, 'slot'),
  rules: [lists.complete, lists.ownOnly, lists.newestFirst, lists.tiesNewestFirst, tickets.readBack],
  async run(t, model, given) {
    const tenant = tenantOf(given.slot);
    t.fixture('supportToken', tenant);
    if (model.size > 0) await read(t, 'listTickets', () => checkList(t, tenant, ticketsOf(model)));
  },
});

const say = command({
  args: args({ slot, text }, 'slot'),
  weight: 5,
  rules: [messages.acknowledged],
  async run(t, model, given) {
    const thread = model.get(given.slot);
    if (thread) await t.through(['ticket', pending, 'sendMessage'], () => send(t, thread, given.text ?? t.mark()));
  },
});

/** A request that is refused must leave no trace in those that follow. */
const sayNothing = command({
  args: args({ slot }, 'slot'),
  rules: [],
  async run(t, model, given) {
    const thread = model.get(given.slot);
    if (!thread) return;
    const call = {
      ...conversationAt(thread.ticket),
      body: {},
      invalid: true,
      about: 'missing',
      location: 'body.message',
    };
    // Accepting it is a fault that the derived requests report.
    if ((await t.call('sendMessage', call)).ok) model.delete(given.slot);
  },
});

const history = command({
  args: args({ slot }, 'slot'),
  weight: 3,
  rules: historyRules,
  async run(t, model, given) {
    const thread = model.get(given.slot);
    if (thread) await read(t, 'getHistory', () => checkHistory(t, thread));
  },
});

/** Names a ticket that the caller does not have: another tenant's, or with `unknown` nobody's. */
const intrude = command({
  args: args({ slot, operation: fc.constantFrom(...byId), unknown: fc.boolean() }, 'slot', 'operation'),
  rules: [requests.foreignIdRefused, requests.unknownIdRefused],
  async run(t, model, { operation, unknown, ...given }) {
    const real = model.get(given.slot)?.ticket;
    if (!real) return;
    const ticket = unknown
      ? { ...real, id: String(unknownId(real.id)), conversation: String(unknownId(real.conversation)) }
      : { ...real, tenant: 1 - real.tenant };
    const kind = operation === 'getTicket' ? 'ticket' : 'conversation';
    const call: Call = {
      ...(operation === 'getTicket' ? ticketAt(ticket) : conversationAt(ticket)),
      body: operation === 'sendMessage' ? { message: 'Hello from elsewhere' } : undefined,
      about: `${unknown ? 'unknown' : 'foreign'}-${kind}`,
    };
    await t.through(['ticket', unknown ? 'none' : 'foreign', operation], async () => {
      const rule = unknown ? requests.unknownIdRefused : requests.foreignIdRefused;
      const what = `${unknown ? 'an unknown' : "another tenant's"} ${kind}`;
      t.refused(rule, await t.call(operation, call), what, [404], kind);
    });
  },
});

export const commands = { create, show, list, say, sayNothing, history, intrude };
