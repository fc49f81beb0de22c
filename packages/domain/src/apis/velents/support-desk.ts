import type { CreateTicketRequest } from '../../generated/velents/types.gen.ts';
import { invalid, Refusal } from '../../http/refusal.ts';
import { lockOf, type Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import { type Message, messages, newId, type Tenant, type Ticket, type TicketStatus, tickets } from './records.ts';

// What happens to tickets, whether through the API, an operator's command or a mock's arrangement.

type Stamps = Pick<Ports, 'clock' | 'ids'>;

/** Opens a ticket and its conversation, whose first message is the description. */
export async function openTicket(
  db: Writer,
  stamps: Stamps,
  tenant: Tenant,
  request: CreateTicketRequest,
): Promise<Ticket> {
  const { subject, description, identifier, priority = 'normal', channel = 'unknown', tags = [] } = request;
  const category = tenant.categories.find(({ id }) => id === request.category_id);
  if (request.category_id !== undefined && !category) {
    throw invalid({ in: 'body', field: ['category_id'], problem: 'must name a ticket category of the tenant' });
  }
  const ticket: Ticket = {
    id: newId(stamps.ids, 'tkt'),
    tenantId: tenant.id,
    conversationId: newId(stamps.ids, 'cnv'),
    subject,
    status: 'human_pending',
    priority,
    channel,
    identifier,
    category,
    tags,
    createdAt: stamps.clock.now(),
  };
  await db.put(tickets, ticket);
  if (description !== undefined) await addCustomerMessage(db, stamps, tenant, ticket, description);
  return ticket;
}

/** Appends a message on the customer's side. The API knows that side by the tenant's name alone. */
export function addCustomerMessage(
  db: Writer,
  stamps: Stamps,
  { name }: Tenant,
  ticket: Ticket,
  body: string,
): Promise<Message> {
  return append(db, stamps, ticket, { author: { type: 'customer', name }, body });
}

/** Appends an operator's answer. The first operator to answer becomes the assignee, and the status stays. */
export async function replyToTicket(
  db: Writer,
  stamps: Stamps,
  ticketId: string,
  { body, operator = 'Support' }: { body: string; operator?: string },
): Promise<Message> {
  const ticket = await lockTicket(db, ticketId);
  if (ticket.assignee === undefined) await db.put(tickets, { ...ticket, assignee: operator });
  return append(db, stamps, ticket, { author: { type: 'agent', name: operator }, body });
}

/** Moves a ticket to any status. */
export async function setTicketStatus(db: Writer, ticketId: string, status: TicketStatus): Promise<Ticket> {
  const ticket = { ...(await lockTicket(db, ticketId)), status };
  await db.put(tickets, ticket);
  return ticket;
}

async function lockTicket(db: Writer, id: string): Promise<Ticket> {
  await db.lock(lockOf(tickets, id));
  const ticket = await db.get(tickets, id);
  if (!ticket) throw new Refusal(404, `There is no ticket ${id}. Give the public_id that its creation returned.`);
  return ticket;
}

async function append(
  db: Writer,
  { clock, ids }: Stamps,
  { id, conversationId }: Ticket,
  content: Pick<Message, 'author' | 'body'>,
): Promise<Message> {
  await db.lock(lockOf(tickets, id));
  const [last] = await db.messages(messages, conversationId, { order: 'descending', limit: 1 });
  // History stays in time order even where a clock steps back, or two processes' clocks differ.
  const message = { ...content, id: newId(ids, 'msg'), createdAt: Math.max(clock.now(), last?.createdAt ?? 0) };
  await db.addMessage(messages, conversationId, message);
  return message;
}
