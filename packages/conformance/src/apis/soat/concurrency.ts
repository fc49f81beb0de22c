import type { Exchange } from '../../engine/exchange.ts';
import { like, matches } from '../../engine/expectation.ts';
import { type Write as AnyWrite, race, someOrder } from '../../engine/race.ts';
import { requests } from '../../engine/shared-rules.ts';
import { concurrency } from './rules.ts';
import { messageAt, newChat, newConversation, newMessage, type Thing } from './things.ts';
import type { Soat, SoatScenario } from './types.ts';

type Write = AnyWrite<Soat>;
type Tags = Record<string, string>;

const burstSize = 4;
const each = <T>(make: (index: number) => T): T[] => Array.from({ length: burstSize }, (_, index) => make(index));

const appends: SoatScenario = {
  id: 'concurrency/appends',
  rules: [concurrency.appends, requests.concurrentAccepted],
  run: (t) =>
    race(
      t,
      concurrency.appends,
      async () => {
        const conversation = await newConversation(t);
        const append = (index: number): Write => [
          'addConversationMessage',
          { ...conversation.at, body: { message: `Message ${index}`, role: 'user' } },
        ];
        return [conversation, each(append)];
      },
      async ({ at }, answers) => {
        const rows = t.present((await t.ok('listConversationMessages', at)).body.data, 'data');
        const acknowledged = answers.filter(({ ok }) => ok).map(({ body }) => body as (typeof rows)[number]);
        const brief = (list: typeof rows): unknown[] =>
          list
            .toSorted((a, b) => Number(a.position) - Number(b.position))
            .map(({ position, content }) => [position, content]);
        const positions = acknowledged.map(({ position }) => position ?? t.present(position, 'position')).sort();
        return {
          holds: matches(brief(acknowledged), brief(rows)) && positions.every((position, index) => position === index),
          message: 'The stored messages fit no order of the appends.',
          expected: `the ${acknowledged.length} acknowledged messages, at positions from 0`,
          received: brief(rows),
        };
      },
    ),
};

function tagWrites(id: string, bodies: ['replaceConversationTags' | 'mergeConversationTags', Tags][]): SoatScenario {
  return {
    id: `concurrency/${id}`,
    rules: [concurrency.tags, requests.concurrentAccepted],
    run: (t) =>
      race(
        t,
        concurrency.tags,
        async () => {
          const conversation = await newConversation(t);
          return [conversation, bodies.map(([operation, body]): Write => [operation, { ...conversation.at, body }])];
        },
        async ({ at }, answers) => {
          const { body: received } = await t.ok('getConversationTags', at);
          const apply = (tags: Tags, { operation, call }: Exchange): Tags => ({
            ...(operation.method === 'PUT' ? {} : tags),
            ...(call.body as Tags),
          });
          const acknowledged = answers.filter(({ ok }) => ok);
          const holds = someOrder({}, acknowledged, apply, (tags) => matches(tags, received));
          return {
            holds,
            message: 'The tags fit no order of the writes.',
            expected: acknowledged.reduce(apply, {}),
            received,
          };
        },
      ),
  };
}

const differentFields: SoatScenario = {
  id: 'concurrency/different-fields',
  rules: [concurrency.mixed, requests.concurrentAccepted],
  run: (t) =>
    race(
      t,
      concurrency.mixed,
      async () => {
        const conversation = await newConversation(t);
        const { at } = conversation;
        return [
          conversation,
          [
            ['mergeConversationTags', { ...at, body: { a: '1' } }],
            ['updateConversation', { ...at, body: { status: 'closed' } }],
          ],
        ];
      },
      async ({ at }, [tagged, closed]) => {
        const received = {
          tags: (await t.ok('getConversationTags', at)).body,
          status: (await t.ok('getConversation', at)).body.status,
        };
        const expected = { tags: tagged?.ok ? { a: '1' } : {}, status: closed?.ok ? 'closed' : 'open' };
        return { holds: matches(like(expected), received), message: 'One write undid the other.', expected, received };
      },
    ),
};

const doubleDeletes: SoatScenario = {
  id: 'concurrency/double-delete',
  rules: [concurrency.deletes],
  async run(t) {
    const makers: Record<string, () => Promise<Thing>> = {
      deleteConversation: () => newConversation(t),
      deleteChat: () => newChat(t),
      async removeConversationMessage() {
        const conversation = await newConversation(t);
        const id = await newMessage(t, conversation);
        return { id, at: messageAt(conversation, id) };
      },
    };
    for (const [operation, make] of Object.entries(makers)) {
      const deletes = async (): Promise<[Thing, Write[]]> => {
        const thing = await make();
        return [thing, each((): Write => [operation as Write[0], thing.at]).slice(1)];
      };
      await t.probe(operation, () =>
        race(
          t,
          concurrency.deletes,
          deletes,
          async (_, answers) => ({
            holds: answers.filter(({ ok }) => ok).length === 1,
            message: 'The answers fit no order of the deletes.',
            expected: [204, 404, 404],
            received: answers.map(({ status }) => status),
          }),
          true,
        ),
      );
    }
  },
};

export const concurrencyScenarios: SoatScenario[] = [
  appends,
  tagWrites(
    'tag-merges',
    each((index) => ['mergeConversationTags', { [`key${index}`]: 'x', last: String(index) }]),
  ),
  tagWrites('merge-against-replace', [
    ['mergeConversationTags', { a: '1' }],
    ['replaceConversationTags', { b: '2', c: '2' }],
    ['replaceConversationTags', { c: '3', d: '3' }],
    ['mergeConversationTags', { e: '4' }],
  ]),
  differentFields,
  doubleDeletes,
];
