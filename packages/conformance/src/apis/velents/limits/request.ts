import type { Call } from '../../../engine/exchange.ts';
import { sending } from '../conversations/thread.ts';
import type { LimitedOperation } from '../operations.ts';
import { anyTicket, conversationAt, subjectOf, type Ticket, ticketAt } from '../tickets/ticket.ts';
import type { VelentsTrial } from '../types.ts';

/** A source of valid requests for a limited operation, with the ticket that they are about. */
export async function requestsFor(
  t: VelentsTrial,
  operation: LimitedOperation,
  open = (): Promise<Ticket> => anyTicket(t),
): Promise<{ next(): Call; ticket?: Ticket }> {
  if (operation === 'listTickets') return { next: () => ({}) };
  if (operation === 'createTicket') return { next: () => ({ body: { subject: subjectOf(t) } }) };
  const ticket = await open();
  if (operation === 'getTicket') return { ticket, next: () => ticketAt(ticket) };
  if (operation === 'getHistory') return { ticket, next: () => conversationAt(ticket) };
  return { ticket, next: () => sending(ticket, t.mark()) };
}
