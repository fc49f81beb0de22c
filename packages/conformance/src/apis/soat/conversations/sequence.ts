import type { Tags } from '../../../generated/soat/types.gen.ts';
import { type Arbitrary, defineSequence, fc, type Pack, values, type Walk } from '../../../packs/authoring.ts';
import { gone, nothingElse } from '../states.ts';
import { create, list, patchTags, putTags, remove, update } from './lifecycle.ts';
import { add, generate, removeMessage, removeThroughOther } from './messages.ts';
import { areAuthors, inspect, type Model } from './model.ts';

const commands = {
  create,
  update,
  remove,
  inspect,
  list,
  add,
  removeMessage,
  removeThroughOther,
  generate,
  putTags,
  patchTags,
};
type Moves = Walk<typeof commands>;
type Move = Moves[number];

const [it, neighbour, stranger] = [{ slot: 0 }, { slot: 1 }, { slot: 2 }];
const [metadata, tagsToPut, tagsToPatch] = [values.dealJsonMaps(), values.dealStringMaps(), values.dealStringMaps()];

const close: Move = ['update', { ...it, status: 'closed' }];
const reopen: Move = ['update', { ...it, status: 'open' }];
const put = (tags: Tags | Arbitrary<Tags>): Move => ['putTags', { ...it, tags }];
const patch: typeof put = (tags) => ['patchTags', { ...it, tags }];
const say = (given = {}): Move => ['add', { ...it, ...given }];
const unsay = (index: number, given = {}): Move => ['removeMessage', { ...it, index, ...given }];

/** For a write that the next move's read shows too. */
const quiet = ([command, given]: Move) => [command, given, 'quiet'] as Move;

/** Every write to a conversation that leaves its status as it is. */
const everyWrite: Moves = [
  say({ text: 'Where is my order?' }),
  ['generate', it],
  put({ a: '1' }),
  patch({ b: '2' }),
  unsay(1),
];

const furnished = ({ slot }: typeof it): Moves => [
  ['create', { slot }],
  ['add', { slot, metadata: { of: slot } }],
  ['putTags', { slot, tags: { of: String(slot) } }],
];

export const conversations = defineSequence({
  id: 'conversations',
  model: (): Model => ({ slots: [] }),
  commands,
  dealt: { create: { name: values.dealLines() }, add: { text: values.dealTexts() } },
  // A short walk goes first, so that any lag of reads is known before the paging checks, which cost a lot to repeat.
  first: 'status',
  // Whatever can be undone is done, undone and done again, since a second time often takes another path than the first.
  walks: {
    open: [['create', it], ...everyWrite, ['inspect', it], ['remove', it]],
    closed: [['create', it], say(), close, ...everyWrite, ['inspect', it], ['remove', it]],
    deleted: [
      ['create', it],
      say(),
      ['remove', it],
      ['inspect', it],
      ...everyWrite,
      close,
      ['remove', it],
      ['list', {}],
    ],
    status: [
      ['create', { ...it, status: 'closed' }],
      close,
      ['list', {}],
      reopen,
      reopen,
      ['create', { ...neighbour, status: 'open', actor: true }],
      ['update', { ...neighbour, status: 'closed' }],
      ['list', {}],
    ],
    'status-keeps-content': [...furnished(it), close, ['inspect', it], reopen, ['inspect', it], say(), close],
    tags: [
      ['create', it],
      patch({ a: '1' }),
      put({ c: '4' }),
      quiet(put({ a: '1' })),
      patch({ b: '2' }),
      patch({ a: '3' }),
      patch({}),
      put({}),
      put(tagsToPut()),
      patch(tagsToPatch()),
      put(tagsToPut()),
      patch({ upper: 'y', otherKey: 'z', other_key: 'w' }),
      patch(tagsToPatch()),
    ],
    messages: [
      ['create', it],
      quiet(say({ role: 'system', text: '{"looks":"like JSON"}' })),
      say({ text: values.denseText }),
      say({ role: 'assistant', metadata: metadata() }),
      say({ metadata: metadata() }),
      quiet(say({ text: 'Hello' })),
      say({ text: 'Hello' }),
      ['generate', { ...it, stream: true }],
      ['generate', { ...it, stream: false }],
    ],
    'free-positions': [
      ['create', it],
      say({ position: 10 }),
      say(),
      say({ position: 2 }),
      say(),
      ['generate', it],
      say({ position: 0 }),
    ],
    'taken-positions': [['create', it], say({ position: 0 }), say({ position: 0 }), say(), say({ position: 1 }), say()],
    removal: [
      ['create', it],
      quiet(say()),
      quiet(say()),
      say(),
      unsay(1, { again: true }),
      say(),
      unsay(2),
      say(),
      unsay(0),
    ],
    actors: [
      ['create', { ...it, actor: true }],
      ['inspect', it],
      ['create', it],
      say({ actor: 'first' }),
      unsay(0),
      quiet(say({ actor: 'first' })),
      quiet(say({ actor: 'first', role: 'assistant' })),
      say(),
      ['inspect', { ...it, only: 'actors' }],
      say({ actor: 'second', role: 'assistant' }),
      ['inspect', { ...it, only: 'actors' }],
      unsay(0),
      ['inspect', it],
    ],
    neighbours: [
      ...furnished(neighbour),
      ...furnished(it),
      say({ position: 0 }),
      patch({ b: '2' }),
      ['removeThroughOther', { ...it, other: 1 }],
      ['inspect', it],
      unsay(0),
      close,
      ['remove', it],
      ['inspect', neighbour],
    ],
    tenants: [['create', it], ...furnished(stranger), ['list', {}], ['list', { second: true }], ['inspect', it]],
  },
  random: {
    opening: fc.record({ name: values.line(), actor: fc.constant(true as const) }, { requiredKeys: [] }).map(
      (given): Moves => [
        ['create', { ...given, ...it }],
        ['create', neighbour],
      ],
    ),
    closing: [['inspect', it]],
    length: 24,
    firstLength: 4,
    weights: { update: 4, inspect: 2, add: 7, removeMessage: 4, putTags: 3, patchTags: 3 },
    final: ['create', 'remove'],
  },
});

/** The operations that leave a conversation's status as it is. */
const keepStatus = Object.entries({
  getConversation: nothingElse,
  listConversationMessages: nothingElse,
  getConversationTags: nothingElse,
  listConversationActors: areAuthors,
  addConversationMessage: add,
  removeConversationMessage: removeMessage,
  generateConversationMessage: generate,
  replaceConversationTags: putTags,
  mergeConversationTags: patchTags,
});

const subject = 'conversation';
const statuses = ['open', 'closed'];
const everyOperation = [...keepStatus.map(([by]) => by), 'updateConversation', 'deleteConversation'];

export const conversationTransitions: NonNullable<Pack['transitions']> = [
  ...statuses.flatMap((from) => [
    { subject, from: 'none', by: 'createConversation', to: from, rule: create },
    ...statuses.map((to) => ({ subject, from, by: 'updateConversation', to, rule: update })),
    ...keepStatus.map(([by, rule]) => ({ subject, from, by, rule })),
    { subject, from, by: 'deleteConversation', to: 'deleted', rule: remove },
  ]),
  { subject, from: 'deleted', by: everyOperation, refused: true, rule: gone },
  { subject: 'message', from: 'none', by: 'addConversationMessage', to: 'listed', rule: add },
  { subject: 'message', from: 'listed', by: 'removeConversationMessage', to: 'removed', rule: removeMessage },
  { subject: 'message', from: 'removed', by: 'removeConversationMessage', refused: true, rule: removeMessage },
];
