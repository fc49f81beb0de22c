import type { Call } from '../../../engine/exchange.ts';
import type { Answer } from '../../../engine/trial.ts';
import type { CreateTicketRequest, Ticket as Row } from '../../../generated/velents/types.gen.ts';
import { dataOf, textOf } from '../readings.ts';
import { tickets } from '../rules.ts';
import type { Velents, VelentsTrial } from '../types.ts';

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
 * scenarios that write to `main` and `neighbour` run alone.
 */
export type Scarce = 'bench' | 'main' | 'neighbour' | 'extreme';

export const ticketAt = ({ id, tenant }: Ticket): Call => ({ tenant, path: { public_id: id } });
export const conversationAt = ({ conversation, tenant }: Ticket): Call => ({
  tenant,
  path: { Conversation: conversation },
});

/** A subject that tells whoever finds the ticket in their queue what it is. */
export const subjectOf = (t: VelentsTrial): string => `Automated test ${t.mark()}`;

export function toTicket(t: VelentsTrial, exchange: Answer<Velents, 'createTicket'>): Ticket {
  const answer = dataOf(t, exchange);
  const [id, conversation] = [textOf(answer.public_id), textOf(answer.conversation_id)];
  const lacking = (['public_id', 'conversation_id'] as const).find((field) => [undefined, ''].includes(answer[field]));
  t.check(tickets.created, !lacking, { message: `The new ticket has no ${lacking}.` });
  if (!id || !conversation) t.stop();
  const { tenant = 0, body } = exchange.call;
  const given = body as CreateTicketRequest;
  return { id, conversation, tenant, given, answer, openedAt: exchange.endedAt, said: [] };
}

/** Makes something afresh on a disposable target. Elsewhere it is made once under its name, or without one skipped. */
export function sparingly<T>(
  t: VelentsTrial,
  name: Scarce | undefined,
  tenant: number,
  make: () => Promise<T>,
): Promise<T> {
  if (name && !t.target.disposable) return t.shared(`ticket ${name} ${tenant}`, make);
  t.need(t.target.disposable, 'disposable');
  return make();
}

export function openTicket(
  t: VelentsTrial,
  name?: Scarce,
  tenant = 0,
  fields: Partial<CreateTicketRequest> = {},
): Promise<Ticket> {
  return sparingly(t, name, tenant, async () =>
    toTicket(t, await t.ok('createTicket', { tenant, body: { subject: subjectOf(t), ...fields } })),
  );
}

/** A ticket to send requests about. A read-only run looks at one that is there already. */
export async function anyTicket(t: VelentsTrial, tenant = 0): Promise<Ticket> {
  if (!t.readOnly) return openTicket(t, 'bench', tenant);
  return t.shared(`existing ticket ${tenant}`, async () => {
    const [answer] = dataOf(t, await t.ok('listTickets', { tenant }));
    if (!answer) t.skip('The run is read-only, and the tenant has no ticket to read.');
    const id = t.present(answer.public_id, 'public_id');
    const conversation = t.present(answer.conversation_id, 'conversation_id');
    return { id, conversation, tenant, given: { subject: '' }, answer, openedAt: 0, said: [] };
  });
}
