import type { Tags } from '../../generated/soat/types.gen.ts';
import { type Call, defineRule, like, matches, type RuleResponse, values } from '../../packs/authoring.ts';
import {
  byPosition,
  type Context,
  everywhere,
  messageAt,
  newChat,
  newConversation,
  newMessage,
  type Operation,
  withAnyText,
} from './things.ts';

const burst = [0, 1, 2, 3];
const accepting = { harm: 'data' as const, also: ['requests/concurrent-accepted'] };
const [merge, replace] = ['mergeConversationTags', 'replaceConversationTags'] as const;

/** Prepares a race of writes to a new conversation. */
const writing = (t: Context, writes: [Operation, body: object][]) => async () => {
  const { at } = await newConversation(t);
  const calls = writes.map(([operation, body]): Call<'soat'> => [operation, { ...at, body }]);
  return [at, calls] as [typeof at, typeof calls];
};

const appends = defineRule({
  ...accepting,
  ...withAnyText,
  id: 'soat/concurrency/appends',
  promise: 'Messages that are appended at once are all stored, at positions that follow one another.',
  operation: 'addConversationMessage',
  check: (t, { text }) =>
    t.race({
      prepare: writing(
        t,
        burst.map((index) => ['addConversationMessage', { message: `${index} ${text}`, role: 'user' }]),
      ),
      async outcome(at, answers) {
        const rows = t.present((await t.api.listConversationMessages(at)).data, 'data');
        const acknowledged: typeof rows = answers.filter(({ ok }) => ok).map(({ body }) => body);
        const brief = (list: typeof rows) => byPosition(list).map(({ position, content }) => [position, content]);
        const positions = acknowledged.map(({ position }) => position ?? t.present(position, 'position')).sort();
        return {
          holds: matches(brief(acknowledged), brief(rows)) && positions.every((position, index) => position === index),
          message: 'The stored messages fit no order of the appends.',
          expected: `the ${acknowledged.length} acknowledged messages, at positions from 0`,
          received: brief(rows),
        };
      },
    }),
});

const apply = (tags: Tags, { operation, request }: RuleResponse): Tags => ({
  ...(operation === merge && tags),
  ...(request.body as Tags),
});

/** What some writes leave, in each of their orders. */
const outcomes = (tags: Tags, writes: RuleResponse[]): Tags[] =>
  writes.length === 0 ? [tags] : writes.flatMap((write, at) => outcomes(apply(tags, write), writes.toSpliced(at, 1)));

const tagWrites = defineRule({
  ...accepting,
  id: 'soat/concurrency/tag-writes',
  promise: 'Tag writes that are sent at once all take effect, as if in some order.',
  operation: merge,
  given: { text: values.dealLines()() },
  cases: 1,
  async check(t, { text }) {
    const races: Record<string, [Operation, Tags][]> = {
      merges: burst.map((index) => [merge, { [`key${index}`]: `x ${text}`, last: String(index) }]),
      'merge against replace': [
        [merge, { a: '1' }],
        [replace, { b: '2', c: '2' }],
        [replace, { c: '3', d: '3' }],
        [merge, { e: '4' }],
      ],
    };
    async function outcome(at: { path: { conversation_id: string } }, answers: RuleResponse[]) {
      const received = await t.api.getConversationTags(at);
      const possible = outcomes(
        {},
        answers.filter(({ ok }) => ok),
      );
      const holds = possible.some((tags) => matches(tags, received));
      return { holds, message: 'The tags fit no order of the writes.', expected: possible[0], received };
    }
    for (const [label, writes] of Object.entries(races))
      await t.part(label, () => t.race({ prepare: writing(t, writes), outcome }));
  },
});

const differentFields = defineRule({
  ...accepting,
  id: 'soat/concurrency/different-fields',
  promise: 'Writes to different parts of a conversation do not undo each other.',
  operation: 'updateConversation',
  check: (t) =>
    t.race({
      prepare: writing(t, [
        [merge, { a: '1' }],
        ['updateConversation', { status: 'closed' }],
      ]),
      async outcome(at, [tagged, closed]) {
        const received = {
          tags: await t.api.getConversationTags(at),
          status: (await t.api.getConversation(at)).status,
        };
        const expected = { tags: tagged?.ok ? { a: '1' } : {}, status: closed?.ok ? 'closed' : 'open' };
        return { holds: matches(like(expected), received), message: 'One write undid the other.', expected, received };
      },
    }),
});

const doubleDelete = defineRule({
  ...everywhere,
  id: 'soat/concurrency/double-delete',
  promise: 'Of deletes that are sent at once, one succeeds and the others find nothing.',
  severity: 'warning',
  async check(t) {
    const makers = {
      deleteConversation: async () => (await newConversation(t)).at,
      deleteChat: async () => (await newChat(t)).at,
      removeConversationMessage: () => newConversation(t).then(async (one) => messageAt(one, await newMessage(t, one))),
    };
    for (const [operation, make] of Object.entries(makers)) {
      await t.part(operation, () =>
        t.race({
          prepare: async () => [operation, Array(3).fill([operation, await make()])],
          outcome: async (_, answers) => ({
            holds: answers.filter(({ ok }) => ok).length === 1,
            message: 'The answers fit no order of the deletes.',
            expected: [204, 404, 404],
            received: answers.map(({ status }) => status),
          }),
          mayRefuse: true,
        }),
      );
    }
  },
});

export const raceRules = [appends, tagWrites, differentFields, doubleDelete];
