// What strains a ticket: extreme values, writes at once, and a long conversation.
import { type Call, type RuleResponse, values } from '../../../packs/authoring.ts';
import { type Context, dataOf, rule } from '../context.ts';
import { appended, checkHistory, descriptionFirst, ordered, whole } from './history.ts';
import { acknowledge, compare, type Message, readHistory, send, sending, threadOf, toMessage } from './thread.ts';
import { at, type Fields, openTicket, readBack, showTicket, sparingly, subjectOf, toTicket } from './ticket.ts';

const { long, 'control-characters': controls } = values.extremeTexts;
const padded = '  padded \n';
/** Just past the usual column width, where a limit that refuses `long` would not show. */
const wide = `${long.slice(0, 300)}.`;

/** A server may refuse an extreme value. If it acknowledges one, it has to keep it. */
const isAccepted = (t: Context, { ok, status, operation, request }: RuleResponse, what: string): boolean =>
  t.verify(ok, `${operation} answered ${status} to ${what}, which is valid.`, { cause: request.about, operation });

const extremes = rule({
  id: 'values/extremes',
  of: 'requests/extreme-accepted',
  also: ['values/text-kept', 'values/whitespace-kept', readBack, appended, descriptionFirst],
  alone: 'last',
  async check(t) {
    for (const [about, text] of Object.entries({ long, 'control-characters': controls, padded })) {
      await t.part(`message ${about}`, async () => {
        const thread = await threadOf(t, await openTicket(t, 'main'));
        const answer = await t.api.sendMessage({ ...sending(thread.ticket, text), about, anyRefusal: true }).response();
        if (!isAccepted(t, answer, `an extreme message (${about})`)) return;
        acknowledge(t, thread, text, answer.body);
        await checkHistory(t, thread);
        if (text === padded) t.verify(true, { rule: 'values/whitespace-kept' });
      });
    }
    const marked = (text: string): string => `${subjectOf(t)} ${text}`;
    const cases: [label: string, about: string, Fields, scarce?: 'extreme'][] = [
      // Where only one more ticket may be made, it has the two extremes that real tickets have most often.
      ['ticket long', 'long', { subject: marked(wide), description: long, priority: 'urgent' }, 'extreme'],
      ['description long', 'long', { description: long }],
      ['labels wide', 'long', { identifier: marked(wide), tags: [wide] }],
      ['labels long', 'long', { subject: marked(long), identifier: marked(long), tags: [long] }],
      ['digits', 'digits', { identifier: `00${Date.now()}`, description: '0' }],
      ['many tags', 'long', { tags: Array.from({ length: 30 }, (_, index) => `tag-${index}`) }],
      ['odd tags', 'punctuation', { tags: ['a,b', '7', '#x;y'] }],
      ['controls', 'control-characters', { subject: marked(controls), description: controls, tags: [controls] }],
      ['padded', 'padded', { subject: ` ${marked(padded)}`, description: padded }],
    ];
    for (const [label, about, fields, scarce] of cases) {
      await t.part(label, async () => {
        const request = { body: { subject: subjectOf(t), ...fields }, about, anyRefusal: true };
        const answer = await sparingly(t, scarce, 0, () => t.api.createTicket(request).response());
        if (!isAccepted(t, answer, `a ticket with extreme text (${about})`)) return;
        const ticket = toTicket(t, answer);
        await t.attempt(() => showTicket(t, ticket));
        if (fields.description) await checkHistory(t, await threadOf(t, ticket));
      });
    }
  },
});

const times = (length: number, call: () => Call<'velents'>) => Array.from({ length }, call);

const concurrentMessages = rule({
  id: 'messages/concurrent',
  promise: 'Messages that are sent at once are all appended, each once.',
  operation: 'sendMessage',
  harm: 'data',
  also: ['requests/concurrent-accepted'],
  alone: 'last',
  check: (t) =>
    t.race({
      async prepare() {
        const ticket = await openTicket(t, 'main');
        return [ticket, times(6, () => ['sendMessage', sending(ticket, t.unique())])];
      },
      async outcome(ticket, answers) {
        const sent = answers.flatMap(({ ok, body, request }) => {
          const { message } = request.body as { message: string };
          return ok ? toMessage({ id: dataOf<{ id?: string }>(t, body).id, body: message }, 'sent') : [];
        });
        const entries = await readHistory(t, ticket);
        const { pairs, missing, repeated } = compare(sent, entries);
        const mixedUp = [...pairs].some(([{ body }, entry]) => entry.body !== body);
        const ids = sent.flatMap(({ id }) => id ?? []);
        return {
          holds: missing.length + repeated.length === 0 && !mixedUp && new Set(ids).size === ids.length,
          message: 'The history does not have each acknowledged message once, under an id of its own.',
          expected: sent.map(({ id, body }) => ({ id, body })),
          received: entries.slice(-2 * answers.length).map(({ id, body }) => ({ id, body })),
        };
      },
    }),
});

const concurrentTickets = rule({
  id: 'tickets/concurrent',
  promise: 'Tickets that are created at once are all kept, each with a conversation of its own.',
  operation: 'createTicket',
  harm: 'data',
  also: ['requests/concurrent-accepted'],
  async check(t) {
    t.need(t.config.disposable, 'disposable');
    await t.race({
      prepare: async () => [undefined, times(4, () => ['createTicket', { body: { subject: subjectOf(t) } }])],
      async outcome(_, answers) {
        const made = answers.filter(({ ok }) => ok).map((answer) => toTicket(t, answer));
        const expected = made.map(({ given }) => given.subject);
        const received: unknown[] = [];
        for (const ticket of made) received.push((await t.api.getTicket(at(ticket)).response()).body?.data?.subject);
        const distinct = new Set(made.map(({ conversation }) => conversation)).size === made.length;
        const message = distinct
          ? 'A ticket does not read back with its own subject.'
          : 'Two tickets share a conversation.';
        return {
          holds: distinct && expected.every((one, index) => one === received[index]),
          message,
          expected,
          received,
        };
      },
    });
  },
});

/** Grows a conversation past the size of a page: the vendor's 25, and where bulk is allowed 50 too. */
const longHistory = rule({
  id: 'conversations/long',
  of: whole,
  also: [ordered, appended],
  alone: 'last',
  async check(t) {
    const thread = await threadOf(t, await openTicket(t, 'main'));
    const lines = values.dealLines();
    const drawn = new Set<string>();
    let drawsFrom = 10;
    for (const length of t.config.disposable ? [3, 27, 53] : [27]) {
      do {
        // The first texts are plain, so that a walk shows a damaged one in fewer steps. So are all after one has failed.
        const isPlain = thread.messages.length < drawsFrom || thread.messages.length % 5 === 1;
        const text = isPlain ? t.unique() : values.withMark(t.unique(), t.run.draw(lines()));
        if (isPlain) await send(t, thread, text);
        else if (await t.attempt(() => send(t, thread, text), [])) drawn.add(text);
        else drawsFrom = Number.POSITIVE_INFINITY;
      } while (thread.messages.length < length);
      // A loss in a short history, or of drawn texts alone, has nothing to do with its length.
      const isOfLength = (lost: Message[]): boolean => length > 3 && lost.some(({ body }) => !drawn.has(body));
      const lost = await checkHistory(t, thread, (some) => (isOfLength(some) || some.length === 0 ? whole : appended));
      if (lost.length > 0 && (length === 3 || isOfLength(lost))) return;
    }
  },
});

export const stressRules = [extremes, concurrentMessages, concurrentTickets, longHistory];
