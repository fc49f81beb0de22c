import { machine, type Walk } from '../../../engine/machine.ts';
import { dealJsonMaps, dealLines, dealStringMaps, dealTexts, denseText } from '../../../engine/values.ts';
import type { Soat } from '../types.ts';
import { create, inspect, list, remove, update } from './lifecycle.ts';
import { add, generate, removeMessage, removeThroughOther } from './messages.ts';
import type { Model } from './model.ts';
import { patchTags, putTags } from './tags.ts';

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

const it = { slot: 0 };
const neighbour = { slot: 1 };
const stranger = { slot: 2 };
const [metadata, tagsToPut, tagsToPatch] = [dealJsonMaps(), dealStringMaps(), dealStringMaps()];

/** Every operation that names a conversation, but for the one that deletes it. */
const everyOperation: Moves = [
  ['add', { ...it, text: 'Where is my order?' }],
  ['generate', it],
  ['putTags', { ...it, tags: { a: '1' } }],
  ['patchTags', { ...it, tags: { b: '2' } }],
  ['removeMessage', { ...it, index: 1 }],
  ['inspect', it],
];

const furnished = (slot: { slot: number }): Moves => [
  ['create', slot],
  ['add', { ...slot, metadata: { of: slot.slot } }],
  ['putTags', { ...slot, tags: { of: String(slot.slot) } }],
];

export const conversationScenarios = machine<Soat, Model, typeof commands>({
  id: 'conversations',
  initial: () => ({ slots: [] }),
  commands,
  dealt: { create: { name: dealLines() }, add: { text: dealTexts() } },
  // Whatever can be undone is done, undone and done again, since a second time often takes another path than the first.
  walks: {
    open: [['create', it], ...everyOperation, ['remove', it]],
    closed: [['create', it], ['add', it], ['update', { ...it, status: 'closed' }], ...everyOperation, ['remove', it]],
    deleted: [
      ['create', it],
      ['add', it],
      ['remove', it],
      ['inspect', it],
      ...everyOperation.slice(0, -1),
      ['update', { ...it, status: 'closed' }],
      ['remove', it],
      ['list', {}],
    ],
    status: [
      ['create', { ...it, status: 'closed' }],
      ['update', { ...it, status: 'closed' }],
      ['list', {}],
      ['update', { ...it, status: 'open' }],
      ['update', { ...it, status: 'open' }],
      ['create', { ...neighbour, status: 'open', actor: true }],
      ['update', { ...neighbour, status: 'closed' }],
      ['list', {}],
    ],
    'status-keeps-content': [
      ...furnished(it),
      ['update', { ...it, status: 'closed' }],
      ['inspect', it],
      ['update', { ...it, status: 'open' }],
      ['inspect', it],
      ['add', it],
      ['update', { ...it, status: 'closed' }],
    ],
    tags: [
      ['create', it],
      ['patchTags', { ...it, tags: { a: '1' } }],
      ['putTags', { ...it, tags: { c: '4' } }],
      ['putTags', { ...it, tags: { a: '1' } }, 'quiet'],
      ['patchTags', { ...it, tags: { b: '2' } }],
      ['patchTags', { ...it, tags: { a: '3' } }],
      ['patchTags', { ...it, tags: {} }],
      ['putTags', { ...it, tags: {} }],
      ['putTags', { ...it, tags: tagsToPut() }],
      ['patchTags', { ...it, tags: tagsToPatch() }],
      ['putTags', { ...it, tags: tagsToPut() }],
      ['patchTags', { ...it, tags: { upper: 'y', otherKey: 'z', other_key: 'w' } }],
      ['patchTags', { ...it, tags: tagsToPatch() }],
    ],
    messages: [
      ['create', it],
      ['add', { ...it, role: 'system', text: '{"looks":"like JSON"}' }],
      ['add', { ...it, text: denseText }],
      ['add', { ...it, role: 'assistant', metadata: metadata() }],
      ['add', { ...it, metadata: metadata() }],
      ['add', { ...it, text: 'Hello' }],
      ['add', { ...it, text: 'Hello' }],
      ['generate', { ...it, stream: true }],
      ['generate', { ...it, stream: false }],
    ],
    'free-positions': [
      ['create', it],
      ['add', { ...it, position: 10 }],
      ['add', it],
      ['add', { ...it, position: 2 }],
      ['add', it],
      ['generate', it],
      ['add', { ...it, position: 0 }],
    ],
    'taken-positions': [
      ['create', it],
      ['add', { ...it, position: 0 }],
      ['add', { ...it, position: 0 }],
      ['add', it],
      ['add', { ...it, position: 1 }],
      ['add', it],
    ],
    removal: [
      ['create', it],
      ['add', it],
      ['add', it],
      ['add', it],
      ['removeMessage', { ...it, index: 1, again: true }],
      ['add', it],
      ['removeMessage', { ...it, index: 2 }],
      ['add', it],
      ['removeMessage', { ...it, index: 0 }],
    ],
    actors: [
      ['create', { ...it, actor: true }],
      ['inspect', it],
      ['create', it],
      ['add', { ...it, actor: 'first' }],
      ['removeMessage', { ...it, index: 0 }],
      ['add', { ...it, actor: 'first' }],
      ['add', { ...it, actor: 'first', role: 'assistant' }],
      ['add', it],
      ['inspect', { ...it, only: 'actors' }],
      ['add', { ...it, actor: 'second', role: 'assistant' }],
      ['inspect', { ...it, only: 'actors' }],
      ['removeMessage', { ...it, index: 0 }],
      ['inspect', it],
    ],
    neighbours: [
      ...furnished(neighbour),
      ...furnished(it),
      ['add', { ...it, position: 0 }],
      ['patchTags', { ...it, tags: { b: '2' } }],
      ['removeThroughOther', { ...it, other: 1 }],
      ['inspect', it],
      ['removeMessage', { ...it, index: 0 }],
      ['update', { ...it, status: 'closed' }],
      ['remove', it],
      ['inspect', neighbour],
    ],
    tenants: [['create', it], ...furnished(stranger), ['list', {}], ['list', { second: true }], ['inspect', it]],
  },
  random: {
    opening: create.args.map(
      ({ status: _, ...given }): Moves => [
        ['create', { ...given, ...it }],
        ['create', neighbour],
      ],
    ),
    closing: [['inspect', it]],
    length: 24,
    firstLength: 4,
  },
});
