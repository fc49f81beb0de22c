import type { Exchange } from '../../engine/exchange.ts';
import { requests, written } from '../../engine/shared-rules.ts';
import { extremeTexts } from '../../engine/values.ts';
import type { CreateTicketRequest } from '../../generated/velents/types.gen.ts';
import { checkHistory } from './conversations/check-history.ts';
import { acknowledge, sending, threadOf } from './conversations/thread.ts';
import { history, messages, tickets } from './rules.ts';
import { showTicket } from './tickets/check-ticket.ts';
import { openTicket, sparingly, subjectOf, toTicket } from './tickets/ticket.ts';
import type { VelentsScenario, VelentsTrial } from './types.ts';

const { long, 'control-characters': controls } = extremeTexts;
const padded = '  padded \n';
/** Just past the usual column width, where a limit that refuses `long` would not show. */
const wide = `${long.slice(0, 300)}.`;

/** A server may refuse an extreme value. If it acknowledges one, it has to keep it. */
function isAccepted(t: VelentsTrial, { ok, status, operation, call }: Exchange, what: string): boolean {
  const message = `${operation.id} answered ${status} to ${what}, which is valid.`;
  return t.check(requests.extremeAccepted, ok, { message, cause: call.about, operation: operation.id });
}

async function roundTrip(
  t: VelentsTrial,
  about: string,
  fields: Partial<CreateTicketRequest>,
  scarce = false,
): Promise<void> {
  const answer = await sparingly(t, scarce ? 'extreme' : undefined, 0, () =>
    t.call('createTicket', { body: { subject: subjectOf(t), ...fields }, about, anyRefusal: true }),
  );
  if (!isAccepted(t, answer, `a ticket with extreme text (${about})`)) return;
  const ticket = toTicket(t, answer);
  await t.attempt(() => showTicket(t, ticket));
  if (fields.description) await checkHistory(t, await threadOf(t, ticket));
}

export const extremeScenario: VelentsScenario = {
  id: 'values/extremes',
  rules: [
    requests.extremeAccepted,
    written.text,
    written.whitespace,
    tickets.readBack,
    messages.appended,
    history.descriptionFirst,
  ],
  alone: 'last',
  async run(t) {
    const marked = (text: string): string => `${subjectOf(t)} ${text}`;
    for (const [about, text] of Object.entries({ long, 'control-characters': controls, padded })) {
      await t.probe(`message ${about}`, async () => {
        const thread = await threadOf(t, await openTicket(t, 'main'));
        const answer = await t.call('sendMessage', { ...sending(thread.ticket, text), about, anyRefusal: true });
        if (!isAccepted(t, answer, `an extreme message (${about})`)) return;
        acknowledge(t, thread, answer);
        await checkHistory(t, thread);
        if (text === padded) t.pass(written.whitespace);
      });
    }
    // Where only one more ticket may be made, it has the two extremes that real tickets have most often.
    const common = { subject: marked(wide), description: long, priority: 'urgent' } as const;
    await t.probe('ticket long', () => roundTrip(t, 'long', common, true));
    const others: [string, string, Partial<CreateTicketRequest>][] = [
      ['description long', 'long', { description: long }],
      ['labels wide', 'long', { identifier: marked(wide), tags: [wide] }],
      ['labels long', 'long', { subject: marked(long), identifier: marked(long), tags: [long] }],
      ['digits', 'digits', { identifier: `00${Date.now()}`, description: '0' }],
      ['many tags', 'long', { tags: Array.from({ length: 30 }, (_, at) => `tag-${at}`) }],
      ['odd tags', 'punctuation', { tags: ['a,b', '7', '#x;y'] }],
      ['controls', 'control-characters', { subject: marked(controls), description: controls, tags: [controls] }],
      ['padded', 'padded', { subject: ` ${marked(padded)}`, description: padded }],
    ];
    for (const [label, about, fields] of others) await t.probe(label, () => roundTrip(t, about, fields));
  },
};
