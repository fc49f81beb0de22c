import { getOwned, ofTenant } from '../../directory/owned.ts';
import type { Ticket as TicketSummary } from '../../generated/velents/types.gen.ts';
import { Refusal } from '../../http/refusal.ts';
import { isoTime } from '../../ports/clock.ts';
import { lockOf } from '../../ports/store.ts';
import { listRecords, showList } from '../../store/long-list.ts';
import { type Handler, tenantOf } from './caller.ts';
import { pageLinks } from './page-links.ts';
import { type Ticket, tickets } from './records.ts';
import { openTicket } from './support-desk.ts';

const PER_PAGE = 25;

/** A ticket as the list shows it. */
export const showTicket = (ticket: Ticket): TicketSummary => ({
  public_id: ticket.id,
  subject: ticket.subject,
  status: ticket.status,
  priority: ticket.priority,
  identifier: ticket.identifier,
  channel: ticket.channel,
  conversation_id: ticket.conversationId,
  created_at: isoTime(ticket.createdAt),
});

export const createTicket: Handler<'createTicket'> = ({ body }, context) =>
  context.store.write(lockOf(tickets, ofTenant(context.caller.tenantId)), async (db) => {
    const ticket = await openTicket(db, context, await tenantOf(db, context.caller), body);
    return { status: 201, body: { data: showTicket(ticket) } };
  });

export const listTickets: Handler<'listTickets'> = ({ query: { page = 1 } }, context) =>
  context.store.read(async (db) => {
    const keys = [ofTenant(context.caller.tenantId)];
    const total = await db.count(tickets, { keys });
    const offset = Math.min((page - 1) * PER_PAGE, total);
    const list = await listRecords(db, tickets, { keys, order: 'descending', limit: PER_PAGE, offset });
    const { items: data, rest } = showList(context.store, list, ['data'], (found) => found.map(showTicket));
    const lastPage = Math.max(Math.ceil(total / PER_PAGE), 1);
    const meta = { current_page: page, per_page: PER_PAGE, total, last_page: lastPage };
    return { status: 200, body: { data, meta, links: pageLinks(context, page, lastPage) }, rest };
  });

export const getTicket: Handler<'getTicket'> = async ({ path }, { store, caller }) => {
  const ticket = await store.read((db) => getOwned(db, tickets, path.public_id, [caller.tenantId]));
  if (!ticket) throw new Refusal(404, 'Ticket not found.');
  const assignee = ticket.assignee === undefined ? null : { name: ticket.assignee };
  const data = { ...showTicket(ticket), assignee, category: ticket.category ?? null, tags: ticket.tags };
  return { status: 200, body: { data } };
};
