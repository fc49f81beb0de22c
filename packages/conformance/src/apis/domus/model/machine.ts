import fc from 'fast-check';
import { machine, type Walk } from '../../../engine/machine.ts';
import { dealJsonMaps, dealLines, dealTexts, denseText } from '../../../engine/values.ts';
import type { Domus } from '../types.ts';
import { send, sendCard } from './chat.ts';
import type { Model } from './model.ts';
import { inspect, interruptLate, misplace, suggest, title } from './results.ts';
import { add, append, appendUser } from './voice.ts';

const commands = { send, sendCard, title, suggest, interruptLate, add, append, appendUser, misplace, inspect };

type Moves = Walk<typeof commands>;

const it = { slot: 0 };
const neighbour = { slot: 1 };
const [metadata, added, appended] = [dealJsonMaps(), dealJsonMaps(), dealJsonMaps()];

export const conversationScenarios = machine<Domus, Model, typeof commands>({
  id: 'conversations',
  initial: () => ({ slots: [] }),
  commands,
  dealt: { send: { text: dealTexts() }, add: { text: dealTexts(), title: dealLines() }, append: { text: dealTexts() } },
  walks: {
    chat: [
      ['send', it],
      ['suggest', it],
      ['title', it],
      ['send', { ...it, text: denseText, metadata: metadata(), memory: false }],
      ['suggest', it],
      ['interruptLate', it],
      ['send', { ...it, memory: true }],
      ['send', { ...it, text: denseText }],
      ['inspect', it],
      ['sendCard', it],
    ],
    blocks: [
      ['send', { ...it, kinds: ['text', 'image', 'file', 'form', 'text'], text: '00123' }],
      ['send', { ...it, kinds: ['image'], metadata: { width: 1 } }],
      ['send', { ...it, kinds: ['file'], metadata: metadata() }],
      ['send', { ...it, kinds: ['form'], metadata: metadata() }],
      ['sendCard', { ...it, afterText: true }],
    ],
    voice: [
      ['add', { ...it, text: denseText }],
      ['inspect', it],
      ['add', { ...it, shape: 'tool', payload: added(), viaFalse: true }],
      ['add', { ...it, shape: 'visible', payload: added() }],
      ['add', { ...it, shape: 'segments' }],
      ['inspect', it],
    ],
    updates: [
      ['add', { ...it, shape: 'question' }],
      ['append', { ...it, part: 'tool', payload: appended() }],
      ['append', { ...it, part: 'visible', payload: appended() }],
      ['append', { ...it, text: denseText }],
      ['append', { ...it, part: 'segments' }],
      ['add', it],
      ['append', { ...it, early: true }],
      ['inspect', it],
      ['appendUser', it],
    ],
    'voice-then-chat': [
      ['add', { ...it, shape: 'tool', payload: added() }],
      ['send', it],
      ['add', it],
      ['inspect', it],
    ],
    neighbours: [
      ['send', neighbour],
      ['send', { ...it, viaNull: true }],
      ['add', neighbour],
      ['add', it],
      ['append', { ...it, part: 'tool', payload: appended() }],
      ['append', it],
      ['title', it],
      ['misplace', it],
      ['inspect', it],
      ['inspect', neighbour],
    ],
  },
  random: {
    opening: fc.oneof(
      add.args.map((given): Moves => [['add', { ...given, ...it }]]),
      send.args.map((given): Moves => [['send', { ...given, ...it }]]),
    ),
    closing: [['inspect', it]],
    length: 14,
  },
});
