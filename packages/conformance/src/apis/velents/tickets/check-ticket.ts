import { isObject } from '../../../contract/json.ts';
import { broken } from '../../../engine/exchange.ts';
import { asWritten, instant, optional } from '../../../engine/expectation.ts';
import { wire } from '../../../engine/shared-rules.ts';
import type { Ticket as Row } from '../../../generated/velents/types.gen.ts';
import { dataOf, marksIn, textOf } from '../readings.ts';
import { tickets } from '../rules.ts';
import type { VelentsTrial } from '../types.ts';
import { type Ticket, ticketAt } from './ticket.ts';

/** For how long nobody is likely to have picked a new ticket up. */
const untouchedMs = 5000;

/** Holds one operation's view of a ticket to what was written. Each field is one cause, wherever it shows. */
export function checkTicket(t: VelentsTrial, ticket: Ticket, seen: Row, operation: string): void {
  const { given, answer } = ticket;
  const isNew = operation === 'createTicket';
  const untouched = isNew || (ticket.said.length === 0 && performance.now() - ticket.openedAt < untouchedMs);
  const expected = {
    public_id: optional(ticket.id),
    conversation_id: operation === 'getTicket' ? ticket.conversation : optional(ticket.conversation),
    subject: asWritten('ticket subject', given.subject),
    identifier: asWritten('ticket identifier', given.identifier),
    priority: given.priority ?? optional(answer.priority),
    status: untouched ? optional(answer.status) : undefined,
    created_at: optional(textOf(answer.created_at) && instant(answer.created_at)),
  };
  for (const [field, value] of Object.entries(expected)) {
    if (value === undefined) continue;
    const message = `${operation} shows the ticket with another ${field}.`;
    const problem = { message, operation, cause: field, mustRepeat: field === 'status' && t.target.disposable };
    t.same(tickets.readBack, { [field]: value }, { [field]: seen[field as keyof Row] }, problem);
  }
  t.check(tickets.readBack, !isAnothers(t, ticket, seen.identifier), {
    message: `${operation} shows the ticket with another ticket's identifier.`,
    received: seen.identifier,
    operation,
    cause: 'identifier',
  });
  if (!isNew) return;
  t.same(
    tickets.startsPending,
    { status: optional('human_pending') },
    { status: seen.status },
    'It has another status.',
  );
  if (given.priority === undefined) {
    const message = 'It has another priority.';
    t.same(tickets.defaultPriority, { priority: optional('normal') }, { priority: seen.priority }, message);
  }
}

/** Reads a ticket by its id, and checks it with the fields that only this read has. */
export async function showTicket(t: VelentsTrial, ticket: Ticket): Promise<void> {
  const seen = dataOf(t, await t.ok('getTicket', ticketAt(ticket)));
  checkTicket(t, ticket, seen, 'getTicket');
  checkTags(t, ticket, seen.tags);
  const { category_id: id } = ticket.given;
  const category: unknown = seen.category;
  if (id !== undefined && category !== broken) {
    // The document does not say what a category holds, so its id counts only if it is a number too.
    const holds = isObject(category) && (typeof category.id !== 'number' || category.id === id);
    const message = 'The ticket is not in the category that it was given.';
    t.check(tickets.extended, holds, { message, expected: { id }, received: category, cause: 'category' });
  }
  const absent = (['assignee', 'category', 'tags'] as const).filter((field) => seen[field] === undefined);
  t.check(wire.fieldsPresent, absent.length === 0, {
    message: `The answer has no ${absent.join(' and no ')}.`,
    cause: 'extended-fields',
  });
}

/** Their order is open, and a help desk may add tags of its own. */
function checkTags(t: VelentsTrial, ticket: Ticket, tags: unknown): void {
  const given = ticket.given.tags ?? [];
  const seen: unknown[] = Array.isArray(tags) ? tags : [];
  if (tags === broken || seen.includes(broken)) return;
  const eachOnce = given.every((tag) => seen.filter((other) => other === tag).length === 1);
  if (eachOnce && !isAnothers(t, ticket, seen)) t.pass(tickets.extended);
  else {
    const problem = { message: 'The ticket has other tags than it was given.', cause: 'tags' };
    t.same(tickets.extended, asWritten('ticket tags', given.toSorted()), seen.toSorted(), problem);
  }
}

function isAnothers(t: VelentsTrial, { given }: Ticket, value: unknown): boolean {
  const own = marksIn(t, given);
  return marksIn(t, value).some((mark) => !own.includes(mark));
}
