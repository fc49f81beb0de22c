import fc from 'fast-check';
import { machine, type Walk } from '../../../engine/machine.ts';
import { keys, mixedText, nestedValue } from '../../../engine/values.ts';
import type { Domus } from '../types.ts';
import { send, sendCard } from './chat.ts';
import type { Model } from './model.ts';
import { inspect, interruptLate, misplace, suggest, title } from './results.ts';
import { add, append, appendUser } from './voice.ts';

const commands = { send, sendCard, title, suggest, interruptLate, add, append, appendUser, misplace, inspect };

type Moves = Walk<typeof commands>;

const it = { slot: 0 };
const neighbour = { slot: 1 };
const everyKey = Object.fromEntries(keys.map((key) => [key, 'x']));

export const conversationScenarios = machine<Domus, Model, typeof commands>({
  id: 'conversations',
  initial: () => ({ slots: [] }),
  commands,
  walks: {
    chat: [
      ['send', it],
      ['suggest', it],
      ['title', it],
      ['send', { ...it, text: mixedText, metadata: { ...everyKey, ...nestedValue }, memory: false }],
      ['suggest', it],
      ['interruptLate', it],
      ['send', { ...it, memory: true }],
      ['send', it],
      ['inspect', it],
      ['sendCard', it],
    ],
    blocks: [
      ['send', { ...it, kinds: ['text', 'image', 'file', 'form', 'text'], text: '00123' }],
      ['send', { ...it, kinds: ['image'], metadata: { width: 1 } }],
      ['send', { ...it, kinds: ['file'] }],
      ['send', { ...it, kinds: ['form'] }],
      ['sendCard', { ...it, afterText: true }],
    ],
    voice: [
      ['add', { ...it, text: mixedText }],
      ['inspect', it],
      ['add', { ...it, shape: 'tool', payload: { ...everyKey, ...nestedValue }, viaFalse: true }],
      ['add', { ...it, shape: 'visible' }],
      ['add', { ...it, shape: 'segments' }],
      ['inspect', it],
    ],
    updates: [
      ['add', { ...it, shape: 'question' }],
      ['append', { ...it, part: 'tool', payload: { ...everyKey, ...nestedValue } }],
      ['append', { ...it, part: 'visible' }],
      ['append', { ...it, text: mixedText }],
      ['append', { ...it, part: 'segments' }],
      ['add', it],
      ['append', { ...it, early: true }],
      ['inspect', it],
      ['appendUser', it],
    ],
    'voice-then-chat': [
      ['add', { ...it, shape: 'tool' }],
      ['send', it],
      ['add', it],
      ['inspect', it],
    ],
    neighbours: [
      ['send', neighbour],
      ['send', { ...it, viaNull: true }],
      ['add', neighbour],
      ['add', it],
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
    length: 8,
  },
});
