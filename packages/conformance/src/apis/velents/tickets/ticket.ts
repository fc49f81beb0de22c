import type { CreateTicketRequest, Ticket as Row, TicketResponse } from '../../../generated/velents/types.gen.ts';
import { asWritten, broken, instant, isObject, optional, type RuleResponse } from '../../../packs/authoring.ts';
import { type Context, dataOf, isForeign, rule, schemas, textOf } from '../context.ts';

export type Fields = Partial<CreateTicketRequest>;

/** A ticket of the run's own, with its conversation. */
export interface Ticket {
  id: string;
  conversation: string;
  tenant: number;
  given: CreateTicketRequest;
  answer: Row;
  /** By `performance.now()`. */
  openedAt: number;
  /** The texts that were sent to it, whatever became of them. */
  said: string[];
}

/**
 * The tickets that a target which is not disposable gets, each made once. The derived requests use `bench`. The
 * checks that write to `main` and `neighbour` run alone.
 */
export type Scarce = 'bench' | 'main' | 'neighbour' | 'extreme';

/** A request about a ticket or its conversation. Each operation takes the parameter that it has. */
export const at = ({ id, conversation, tenant }: Ticket) => ({
  tenant,
  path: { public_id: id, Conversation: conversation },
});

/** A subject that tells whoever finds the ticket in their queue what it is. */
export const subjectOf = (t: Context): string => `Automated test ${t.unique()}`;

export const created = rule({
  id: 'tickets/created',
  promise: 'Each new ticket has a `public_id` and a `conversation_id` of its own.',
  operation: 'createTicket',
});

export function toTicket(t: Context, { body, request, endedAt: openedAt }: RuleResponse<TicketResponse>): Ticket {
  const answer = dataOf(t, body);
  const lacking = (['public_id', 'conversation_id'] as const).find((field) => [undefined, ''].includes(answer[field]));
  t.verify(!lacking, `The new ticket has no ${lacking}.`, created);
  const [id, conversation] = [textOf(answer.public_id) || t.stop(), textOf(answer.conversation_id) || t.stop()];
  const given = request.body as CreateTicketRequest;
  return { id, conversation, tenant: request.tenant ?? 0, given, answer, openedAt, said: [] };
}

/** Makes something afresh on a disposable target. Elsewhere it is made once under its name, or without one skipped. */
export function sparingly<T>(t: Context, name: Scarce | undefined, tenant: number, make: () => Promise<T>): Promise<T> {
  if (name && !t.config.disposable) return t.run.once(`ticket ${name} ${tenant}`, make);
  t.need(t.config.disposable, 'disposable');
  return make();
}

export const openTicket = (t: Context, name?: Scarce, tenant = 0, fields: Fields = {}): Promise<Ticket> =>
  sparingly(t, name, tenant, async () =>
    toTicket(t, await t.api.createTicket({ tenant, body: { subject: subjectOf(t), ...fields } }).success()),
  );

/** A ticket to send requests about. A read-only run looks at one that is there already. */
export async function anyTicket(t: Context, tenant = 0): Promise<Ticket> {
  if (!t.limits.readOnly) return openTicket(t, 'bench', tenant);
  return t.run.once(`existing ticket ${tenant}`, async () => {
    const [answer] = dataOf(t, await t.api.listTickets({ tenant }));
    if (!answer) t.skip('The run is read-only, and the tenant has no ticket to read.');
    const id = t.present(answer.public_id, 'public_id');
    const conversation = t.present(answer.conversation_id, 'conversation_id');
    return { id, conversation, tenant, given: { subject: '' }, answer, openedAt: 0, said: [] };
  });
}

export const readBack = rule({
  id: 'tickets/read-back',
  promise: 'A ticket reads as it was created, in every operation that shows it and whatever is sent to it.',
  pointer: `${schemas}/Ticket`,
  harm: 'data',
});

/** For how long nobody is likely to have picked a new ticket up. */
const untouchedMs = 5000;

/** Holds one operation's view of a ticket to what was written. Each field is one cause, wherever it shows. */
export function checkTicket(t: Context, ticket: Ticket, seen: Row, operation: string): void {
  const { given, answer, said, openedAt } = ticket;
  const untouched = operation === 'createTicket' || (said.length === 0 && performance.now() - openedAt < untouchedMs);
  const expected = {
    public_id: optional(ticket.id),
    conversation_id: operation === 'getTicket' ? ticket.conversation : optional(ticket.conversation),
    subject: asWritten('ticket subject', given.subject),
    identifier: asWritten('ticket identifier', given.identifier),
    priority: given.priority ?? optional(answer.priority),
    status: untouched ? optional(answer.status) : undefined,
    created_at: optional(textOf(answer.created_at) && instant(answer.created_at)),
  };
  for (const [field, value] of Object.entries(expected).filter(([, value]) => value !== undefined)) {
    const message = `${operation} shows the ticket with another ${field}.`;
    const details = { message, operation, cause: field, mustRepeat: field === 'status' && t.config.disposable };
    t.expect.soft({ [field]: seen[field as keyof Row] }, readBack, details).toEqual({ [field]: value });
  }
  const message = `${operation} shows the ticket with another ticket's identifier.`;
  const details = { message, received: seen.identifier, operation, cause: 'identifier' };
  t.verify(!isForeign(seen.identifier, given), readBack, details);
}

export const extended = rule({
  id: 'tickets/shown-extended',
  promise: 'A single ticket is shown with its category and tags.',
  operation: 'getTicket',
});

/** Reads a ticket by its id, and checks it with the fields that only this read has. */
export async function showTicket(t: Context, ticket: Ticket): Promise<void> {
  const seen = dataOf(t, await t.api.getTicket(at(ticket)));
  checkTicket(t, ticket, seen, 'getTicket');
  const { category_id: id, tags: given = [] } = ticket.given;
  const tags: unknown[] = Array.isArray(seen.tags) ? seen.tags : [];
  if (![seen.tags, ...tags].includes(broken)) {
    // Their order is open, and a help desk may add tags of its own.
    const eachOnce = given.every((tag) => tags.filter((other) => other === tag).length === 1);
    const details = { message: 'The ticket has other tags than it was given.', cause: 'tags' };
    if (eachOnce && !isForeign(tags, ticket.given)) t.verify(true, extended);
    else t.expect.soft(tags.toSorted(), extended, details).toEqual(asWritten('ticket tags', given.toSorted()));
  }
  const category: unknown = seen.category;
  if (id !== undefined && category !== broken) {
    // The document does not say what a category holds, so its id counts only if it is a number too.
    const holds = isObject(category) && (typeof category.id !== 'number' || category.id === id);
    const message = 'The ticket is not in the category that it was given.';
    t.verify(holds, extended, { message, expected: { id }, received: category, cause: 'category' });
  }
  const absent = (['assignee', 'category', 'tags'] as const).filter((field) => seen[field] === undefined);
  const message = `The answer has no ${absent.join(' and no ')}.`;
  t.verify(absent.length === 0, { rule: 'responses/fields-present', message, cause: 'extended-fields' });
}
