import { defineSequence, fc, values, type Walk } from '../../../packs/authoring.ts';
import { byId, commands, type Model, pending, ticketFields } from './commands.ts';
import { whole } from './history.ts';
import { complete } from './list.ts';
import { acknowledged } from './thread.ts';
import { created, readBack } from './ticket.ts';

type Moves = Walk<typeof commands>;

export const ticketTransitions = [
  { from: 'none', by: 'createTicket', to: pending, rule: created },
  { from: pending, by: 'getTicket', rule: readBack },
  { from: pending, by: 'listTickets', rule: complete },
  { from: pending, by: 'sendMessage', rule: acknowledged },
  { from: pending, by: 'getHistory', rule: whole },
  { from: 'none', by: [...byId], refused: true, rule: 'ids/unknown-refused' },
  { from: 'foreign', by: [...byId], refused: true, rule: 'isolation/foreign-id-refused' },
].map((arrow) => ({ subject: 'ticket', ...arrow }));

const [it, neighbour, stranger] = [{ slot: 0 }, { slot: 1 }, { slot: 2 }] as const;
const [subjects, identifiers, texts] = [values.dealLines(), values.dealLines(), values.dealTexts()];
const labelled = () => ({ subject: subjects(), identifier: identifiers() });

const furnished = { description: values.denseText, priority: 'high', channel: 'api', categorised: true } as const;
const tags = ['billing', 'Late Delivery', 'срочно'];
const main: Moves[number] = ['create', { ...it, ...labelled(), ...furnished, tags, scarce: 'main' }];

/** Each field is there more often than not. */
const drawn = Object.fromEntries(
  Object.entries(ticketFields).map(([name, { maybe }]) => [
    name,
    fc.option<unknown, undefined>(maybe, { nil: undefined, freq: 3 }),
  ]),
);

const each = (name: 'say' | 'show' | 'list' | 'history', ...slots: { slot: number }[]): Moves =>
  slots.map((slot) => [name, slot]);
const intrusions = (given: { slot: number; unknown?: boolean }): Moves =>
  byId.map((operation) => ['intrude', { ...given, operation }]);

export const sequence = defineSequence({
  id: 'tickets',
  model: (): Model => new Map(),
  commands,
  // These need only the few tickets which any target gets.
  first: ['life', 'plain', 'tenants'],
  walks: {
    life: [
      main,
      ['show', it],
      ['list', it],
      ['history', it],
      ['create', { ...neighbour, priority: 'low', scarce: 'neighbour' }],
      ...each('say', it, neighbour),
      ['say', { ...it, text: values.denseText }],
      ['history', it],
      // The same text again: at once, and after another.
      ...['00123', '00123', values.message, '00123'].map((text): Moves[number] => ['say', { ...it, text }]),
      ...each('history', it, neighbour),
      ...each('show', it, neighbour),
      // The older ticket was written to last, so a list by last activity has it first.
      ['list', it],
      ...intrusions({ ...it, unknown: true }),
    ],
    plain: [['create', { ...it, scarce: 'bench' }], ...each('show', it)],
    tenants: [
      ['create', { ...stranger, scarce: 'bench' }],
      main,
      // The owner reads first, to fill any cache.
      ['show', it],
      ...each('list', it, stranger),
      ...intrusions(it),
      ['show', stranger],
    ],
    priorities: (['low', 'normal', 'urgent'] as const).flatMap(
      (priority, slot): Moves => [
        ['create', { slot, priority, tags: slot === 0 ? [] : values.labels, ...labelled() }],
        ['show', { slot }],
        ['list', { slot }],
      ],
    ),
    texts: [
      ['create', { ...it, description: 'null', ...labelled() }],
      ['show', it],
      ...Array.from(
        { length: values.wholeDeal },
        (_, at): Moves => [['say', { ...it, text: texts() }], ...(at % 9 === 8 ? each('history', it) : [])],
      ).flat(),
    ],
    neighbours: [
      ['create', { ...it, description: 'Hello', ...labelled() }],
      ['create', { ...neighbour, description: 'Hello', ...labelled() }],
      ['create', { ...stranger, ...labelled() }],
      ...each('say', it, neighbour, stranger),
      ...each('history', it, neighbour, stranger),
      ...intrusions(it),
    ],
  },
  random: {
    opening: [
      ['create', { ...drawn, ...it }],
      ['create', { ...drawn, slot: fc.constantFrom(1, 1, 2) }],
    ],
    length: 16,
    closing: [...each('history', it), ...each('show', it), ...each('list', it)],
    weights: { say: 5, history: 3 },
  },
});
