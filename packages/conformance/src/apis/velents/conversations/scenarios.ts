import type { Exchange } from '../../../engine/exchange.ts';
import { race, type Write } from '../../../engine/race.ts';
import { requests } from '../../../engine/shared-rules.ts';
import type { Answer } from '../../../engine/trial.ts';
import { dataOf, textOf } from '../readings.ts';
import { history, messages, tickets } from '../rules.ts';
import { openTicket, subjectOf, ticketAt, toTicket } from '../tickets/ticket.ts';
import type { Velents, VelentsScenario } from '../types.ts';
import { checkHistory } from './check-history.ts';
import { compare, type Message, readHistory, send, sending, type Thread, threadOf } from './thread.ts';

const burstSize = 6;

const concurrentSends: VelentsScenario = {
  id: 'concurrency/sends',
  rules: [messages.concurrent, requests.concurrentAccepted],
  alone: 'last',
  run: (t) =>
    race<Velents, Thread>(
      t,
      messages.concurrent,
      async () => {
        const thread = await threadOf(t, await openTicket(t, 'main'));
        return [thread, Array.from({ length: burstSize }, () => ['sendMessage', sending(thread.ticket, t.mark())])];
      },
      async ({ ticket }, answers) => {
        const sent = accepted<'sendMessage'>(answers).map(
          (answer): Message => ({
            body: (answer.call.body as { message: string }).message,
            id: textOf(dataOf(t, answer).id),
            origin: 'sent',
          }),
        );
        const entries = await readHistory(t, ticket);
        const { pairs, missing, repeated } = compare(sent, entries);
        const mixedUp = [...pairs].some(([{ body }, entry]) => entry.body !== body);
        const ids = sent.flatMap(({ id }) => id ?? []);
        return {
          holds: missing.length + repeated.length === 0 && !mixedUp && new Set(ids).size === ids.length,
          message: 'The history does not have each acknowledged message once, under an id of its own.',
          expected: sent.map(({ id, body }) => ({ id, body })),
          received: entries.slice(-2 * burstSize).map(({ id, body }) => ({ id, body })),
        };
      },
    ),
};

const concurrentTickets: VelentsScenario = {
  id: 'concurrency/tickets',
  rules: [tickets.concurrent, requests.concurrentAccepted],
  async run(t) {
    t.need(t.target.disposable, 'disposable');
    const write = (): Write<Velents> => ['createTicket', { body: { subject: subjectOf(t) } }];
    await race(
      t,
      tickets.concurrent,
      async () => [undefined, Array.from({ length: 4 }, write)],
      async (_, answers) => {
        const made = accepted<'createTicket'>(answers).map((answer) => toTicket(t, answer));
        const subjects: unknown[] = [];
        for (const ticket of made) subjects.push((await t.call('getTicket', ticketAt(ticket))).body?.data?.subject);
        const distinct = new Set(made.map(({ conversation }) => conversation)).size === made.length;
        return {
          holds: distinct && made.every(({ given }, at) => given.subject === subjects[at]),
          message: distinct ? 'A ticket does not read back with its own subject.' : 'Two tickets share a conversation.',
          expected: made.map(({ given }) => given.subject),
          received: subjects,
        };
      },
    );
  },
};

/** Grows a conversation past the size of a page: the vendor's 25, and where bulk is allowed 50 too. */
const longHistory: VelentsScenario = {
  id: 'conversations/long',
  rules: [history.whole, history.ordered],
  alone: 'last',
  async run(t) {
    const thread = await threadOf(t, await openTicket(t, 'main'));
    for (const length of t.target.disposable ? [3, 27, 53] : [27]) {
      const found = t.violations.length;
      do await send(t, thread, t.mark());
      while (thread.messages.length < length);
      // A loss in a short history has nothing to do with its length.
      await checkHistory(t, thread, length > 3 ? history.whole : messages.appended);
      if (t.violations.slice(found).some(({ rule }) => rule === history.whole || rule === messages.appended)) return;
    }
  },
};

function accepted<O extends 'sendMessage' | 'createTicket'>(answers: Exchange[]): Answer<Velents, O>[] {
  return answers.filter(({ ok }) => ok) as Answer<Velents, O>[];
}

export const conversationScenarios = [concurrentSends, concurrentTickets, longHistory];
