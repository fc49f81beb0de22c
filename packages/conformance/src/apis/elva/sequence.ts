import { defineSequence, fc, values, type Walk } from '../../packs/authoring.ts';
import { create, createListened, send } from './commands.ts';
import type { Model } from './conversation.ts';
import { ends, includeAll } from './lifecycle.ts';
import { badManual, manual } from './manual.ts';
import { badPatch, replaced } from './metadata.ts';

const commands = {
  create,
  createListened,
  send,
  manual,
  patch: replaced,
  badPatch,
  badManual,
  end: ends,
  inspect: includeAll,
};
type Moves = Walk<typeof commands>;

const it = { slot: 0 };
const neighbour = { slot: 1 };
const third = { slot: 2 };
const stranger = { slot: 3 };
const streamed = { ...it, stream: true };
const furnished = { system: 'Be brief.', metadata: { plan: 'gold' } };
const { dealJsonMaps, dealLines, dealTexts, denseText, wholeDeal } = values;
const [toCreate, toPatch] = [dealJsonMaps(), dealJsonMaps()];
const [usernames, notes] = [dealLines(120), dealTexts()];

/** A transcript is not judged again after its first fault, so each kind of write has a short walk of its own. */
const walks: Record<string, Moves> = {
  turns: [
    ['create', { ...it, ...furnished }],
    ['send', { ...it, text: 'Say hello.' }],
    ['send', { ...it, text: 'Say hello.', stream: false }],
    ['send', { ...it, text: denseText, system: 'Answer in English.' }],
    ['inspect', it],
    ['patch', it],
    ['end', it],
  ],
  streams: [
    ['create', it],
    ['send', streamed],
    ['send', { ...streamed, text: denseText }],
    ['inspect', it],
    ['end', it],
  ],
  manual: [
    ['create', it],
    ['manual', { ...it, text: 'A note.', username: 'Dana' }],
    ['manual', { ...it, text: 'A note.', username: 'Dana' }],
    ['manual', { ...it, text: '00123' }],
    ['manual', { ...it, text: '{"looks":"like JSON"}', username: '  ' }],
    ['manual', { ...it, text: 'null', username: 'a', metadata: { username: 'Other', role: 'user', ticketId: 7 } }],
    ['manual', { ...it, text: denseText, username: usernames(), metadata: dealJsonMaps()() }],
    ['inspect', it],
  ],
  metadata: [
    ['create', { ...it, ...furnished }],
    ['manual', it],
    ['patch', { ...it, metadata: { a: '1' } }],
    ['patch', { ...it, metadata: { b: '2' }, system: 'Be kind.' }],
    ['patch', { ...it, metadata: {} }],
    ['patch', { ...it, metadata: toPatch() }],
    ['patch', { ...it, metadata: toPatch() }],
    ['patch', { ...it, metadata: { camelCase: { other: 1 }, status: 'ended', agentId: 'none', messages: [] } }],
    ['inspect', it],
  ],
  mixed: [
    ['create', it],
    ['manual', it],
    ['send', it],
    ['manual', { ...it, text: 'Another note.', username: 'Dana' }],
    ['patch', it],
    ['send', streamed],
    ['manual', { ...it, text: 'A last note.' }],
    ['end', it],
    ['inspect', it],
  ],
  ended: [
    ['create', it],
    ['manual', it],
    ['end', it],
    ['send', it],
    ['send', streamed],
    ['manual', { ...it, text: 'Too late.' }],
    ['patch', it],
    ['patch', { ...it, system: 'Be kind.' }],
    ['inspect', it],
    ['end', it],
    ['manual', { ...it, text: 'Still too late.' }],
  ],
  'ended-empty': [
    ['create', it],
    ['end', it],
    ['patch', it],
    ['manual', it],
    ['send', it],
  ],
  neighbours: [
    ['create', { ...it, metadata: {} }],
    ['manual', { ...it, text: 'For the first.' }],
    ['create', { ...neighbour, metadata: {} }],
    ['create', stranger],
    ['send', neighbour],
    ['manual', { ...stranger, text: 'For the other company.' }],
    ['patch', neighbour],
    ['inspect', it],
    ['end', neighbour],
    ['manual', { ...it, text: 'The first goes on.' }],
    ['send', stranger],
    ['inspect', neighbour],
  ],

  // Past the usual page sizes, and past the ten where an order by text goes wrong. Manual messages cost nothing.
  long: [
    ['create', it],
    ...Array.from({ length: 102 }, (_, at): Moves[number] => [
      'manual',
      { ...it, text: notes(), username: at % 3 ? undefined : usernames(), ...(at >= wholeDeal && { bulk: true }) },
      [3, 12, 26, wholeDeal, 102].includes(at + 1) ? undefined : 'quiet',
    ]),
  ],

  'prompt-context': [
    ['createListened', { ...it, system: denseText, metadata: toCreate() }],
    ['send', it],
    ['send', { ...it, text: denseText, system: denseText }],
    ['send', { ...streamed, text: denseText }],
    ['send', { ...streamed, system: 'Rhyme.' }],
    ['manual', { ...it, metadata: { ticketId: 7 } }],
    ['send', it],
    // What one form of turn leaves behind may show only when that form comes back after the other.
    ['send', streamed],
  ],
  'prompt-patch': [
    ['createListened', { ...it, ...furnished }],
    ['send', it],
    ['patch', { ...it, metadata: { seats: 3 } }],
    ['send', it],
    ['patch', { ...it, metadata: toPatch(), system: denseText }],
    ['send', streamed],
    ['manual', it],
    ['patch', { ...it, metadata: {} }],
    ['send', it],
    ['patch', { ...it, metadata: { seats: 3 } }],
    ['send', it],
  ],
  'prompt-bare': [
    ['createListened', { ...it, metadata: {} }],
    ['send', { ...it, system: 'Rhyme.' }],
    ['patch', { ...it, system: 'Be kind.' }],
    ['send', it],
  ],
  'prompt-admin': [
    ['createListened', { ...it, metadata: toCreate() }],
    ['manual', { ...it, username: 'Dana' }],
    ['send', it],
    ['manual', { ...it, text: denseText }],
    ['manual', { ...it, username: usernames() }],
    ['send', streamed],
  ],
  'prompt-neighbours': [
    ['createListened', { ...neighbour, ...furnished }],
    ['send', neighbour],
    ['createListened', { ...it, metadata: {} }],
    ['patch', { ...neighbour, system: 'Be kind.' }],
    ['badPatch', it],
    ['badPatch', { ...it, foreign: true }],
    ['send', it],
  ],
};

const both: Moves = [
  ['create', it],
  ['createListened', { ...third, ...furnished }],
];

export const conversations = defineSequence({
  id: 'conversations',
  model: (): Model => ({ slots: [], marks: new Map() }),
  commands,
  dealt: { send: { text: dealTexts() }, manual: { text: dealTexts() } },
  walks,
  random: {
    // A sequence dwells on its first conversation.
    opening: fc.boolean().map((listened): Moves => [...(listened ? both.toReversed() : both), ['create', stranger]]),
    closing: [
      ['send', third],
      ['inspect', it],
    ],
    length: 16,
    weights: { send: 6, manual: 5, patch: 4, end: 5, inspect: 2 },
    final: ['create', 'createListened', 'end'],
  },
});
