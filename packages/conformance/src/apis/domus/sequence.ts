import { defineSequence, fc, values, type Walk } from '../../packs/authoring.ts';
import { blockKinds, send, sendCard, suggest, title } from './chat.ts';
import { withoutMarkup } from './contents.ts';
import { checkHistory, historyRules, voiceShown } from './history.ts';
import { interruptLate } from './interrupt.ts';
import { misplace } from './isolation.ts';
import { checkListed, listed } from './list.ts';
import { type Conversation, command, nothingElse, slot } from './model.ts';
import { cursorMixes, fill, mixCursors, readPage } from './paging.ts';
import { chatShown, checkRounds, onlyVisible, visibleData } from './rounds.ts';
import { add, addAgain, append, appendUser, readLast, turnShape } from './voice.ts';

const reads = {
  getChatConversationHistory: checkHistory,
  getVoiceAgentMessages: checkRounds,
  listChatConversations: checkListed,
};

const inspect = command({
  id: 'conversations/inspect',
  of: nothingElse,
  also: [...historyRules, ...Object.values(listed), chatShown, voiceShown, visibleData, onlyVisible],
  given: { slot },
  async check(t, { slot }, { [slot]: conversation }) {
    if (!conversation) return;
    for (const [operation, read] of Object.entries(reads)) {
      await t.part(operation, () =>
        t.through<unknown>(['conversation', 'live', operation], () => read(t, conversation)),
      );
    }
  },
});

const commands = {
  ...{ send, sendCard, title, suggest, interruptLate, add, addAgain, append, appendUser, misplace },
  ...{ inspect, readLast, fill, readPage, mixCursors },
};
type Moves = Walk<typeof commands>;

const { denseText: text, dealJsonMaps, dealLines, dealTexts } = values;
const [it, neighbour] = [{ slot: 0 }, { slot: 1 }];
const mild = { ...it, text: withoutMarkup };
const [metadata, added, appended] = [dealJsonMaps(), dealJsonMaps(), dealJsonMaps()];
const last = (...limits: (number | undefined)[]): Moves => limits.map((limit) => ['readLast', { ...it, limit }]);
const pages = (page: Parameters<NonNullable<typeof readPage.check>>[1], ...places: (number | undefined)[]): Moves =>
  places.map((at) => ['readPage', { ...page, at }]);

export const conversations = defineSequence({
  id: 'conversations',
  model: (): (Conversation | undefined)[] => [],
  commands,
  dealt: { send: { text: dealTexts() }, add: { text: dealTexts(), title: dealLines() }, append: { text: dealTexts() } },
  walks: {
    chat: [
      ['send', it],
      ['suggest', it],
      ['title', it],
      ['send', { ...it, text, metadata: metadata(), memory: false }],
      ['suggest', it],
      ['interruptLate', it],
      ['send', { ...it, memory: true }],
      ['send', { ...it, text }],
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
      ['add', { ...it, text }],
      ['inspect', it],
      ['add', { ...it, shape: 'tool', payload: added(), viaFalse: true }],
      ['add', { ...it, shape: 'visible', payload: added() }],
      ['add', { ...it, shape: 'segments' }],
      ['inspect', it],
      ['addAgain', it],
    ],
    updates: [
      ['add', { ...it, shape: 'question' }],
      ['append', { ...it, part: 'tool', payload: appended() }],
      ['append', { ...it, part: 'visible', payload: appended() }],
      ['append', { ...it, text }],
      ['append', { ...it, part: 'segments' }],
      ['add', it],
      ['append', { ...it, early: true }],
      ['append', it],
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
    // Its turns differ in length, so that rounds cannot be mistaken for pairs.
    rounds: [
      ['add', { ...mild, title: undefined }, 'quiet'],
      ['add', { ...mild, shape: 'tool' }, 'quiet'],
      ...last(1, 3),
      ['add', { ...mild, shape: 'question' }, 'quiet'],
      ...last(2, 1),
      ['add', mild],
      ['add', mild, 'quiet'],
      ['add', mild, 'quiet'],
      ...last(undefined, 6),
      ['append', { ...mild, early: true }, 'quiet'],
      ...last(1),
      ['send', mild, 'quiet'],
      ...last(1),
    ],
    pages: [
      ['fill', mild],
      ...pages({ ...it, limit: 2 }, undefined, 2, -2, 9),
      ...pages({ ...it, type: 'history', limit: 3 }, -1),
      ...pages({ ...it, limit: null }, 1),
      ...pages({ ...it, limit: 1 }, 0),
      ...[2, 1, 6, null].flatMap((limit) => pages({ ...it, type: 'latest', limit }, undefined)),
      ...pages({ ...it, type: 'seq_back', limit: 2 }, -1, 2, 1, 0),
      ...pages({ ...it, type: 'seq_back', limit: 1, plus: 1 }, -1),
      ...pages({ ...it, type: 'seq_back', limit: null, plus: 1000 }, -1),
      ...pages({ ...it, type: 'seq_forward', limit: 2 }, 0, -3, -2, -1),
      ...pages({ ...it, type: 'seq_forward', limit: null }, 1),
      ...pages({ ...it, type: 'seq_forward', limit: 3 }, undefined),
    ],
    cursors: [['send', mild, 'quiet'], ...cursorMixes.map((mix): Moves[0] => ['mixCursors', { ...it, ...mix }])],
  },
  random: {
    opening: fc.constantFrom<Moves>(
      [['add', { ...it, text: values.message, title: values.line() }]],
      [['add', { ...it, text: values.message, shape: turnShape, payload: values.jsonMap }]],
      [['send', { ...it, text: values.message, viaNull: fc.boolean() }]],
      [['send', { ...it, text: values.message, kinds: blockKinds, metadata: values.jsonMap }]],
    ),
    closing: [['inspect', it]],
    length: 14,
    weights: { add: 4, send: 3, append: 3, inspect: 2, fill: 0 },
  },
});
