import fc from 'fast-check';
import { machine, type Walk } from '../../../engine/machine.ts';
import { dealLines, dealTexts, denseText, labels, wholeDeal } from '../../../engine/values.ts';
import { byId } from '../transitions.ts';
import type { Velents, VelentsScenario } from '../types.ts';
import { commands, type Model } from './commands.ts';

type Moves = Walk<typeof commands>;

const it = { slot: 0 };
const neighbour = { slot: 1 };
const stranger = { slot: 2 };

const [subjects, identifiers, texts] = [dealLines(), dealLines(), dealTexts()];
const labelled = () => ({ subject: subjects(), identifier: identifiers() });

const furnished = {
  ...labelled(),
  description: denseText,
  priority: 'high',
  channel: 'api',
  categorised: true,
} as const;

const main: Moves[number] = [
  'create',
  { ...it, ...furnished, tags: ['billing', 'Late Delivery', 'срочно'], scarce: 'main' },
];
const intrusions = (given: { slot: number; unknown?: boolean }): Moves =>
  byId.map((operation) => ['intrude', { ...given, operation }]);

/** The walks that need only the few tickets which any target gets. */
const frugal: Record<string, Moves> = {
  life: [
    main,
    ['show', it],
    ['list', it],
    ['history', it],
    ['create', { ...neighbour, priority: 'low', scarce: 'neighbour' }],
    ['say', it],
    ['say', neighbour],
    ['say', { ...it, text: denseText }],
    ['history', it],
    ['say', { ...it, text: '00123' }],
    ['say', { ...it, text: '00123' }],
    ['history', it],
    ['history', neighbour],
    ['show', it],
    ['show', neighbour],
    // The older ticket was written to last, so a list by last activity has it first.
    ['list', it],
    ...intrusions({ ...it, unknown: true }),
  ],
  plain: [
    ['create', { ...it, scarce: 'bench' }],
    ['show', it],
  ],
  tenants: [
    ['create', { ...stranger, scarce: 'bench' }],
    main,
    // The owner reads first, to fill any cache.
    ['show', it],
    ['list', it],
    ['list', stranger],
    ...intrusions(it),
    ['show', stranger],
  ],
};

const lavish: Record<string, Moves> = {
  priorities: (['low', 'normal', 'urgent'] as const).flatMap(
    (priority, slot): Moves => [
      ['create', { slot, priority, tags: slot === 0 ? [] : labels, ...labelled() }],
      ['show', { slot }],
      ['list', { slot }],
    ],
  ),
  texts: [
    ['create', { ...it, description: 'null', ...labelled() }],
    ['show', it],
    ...Array.from(
      { length: wholeDeal },
      (_, at): Moves => [['say', { ...it, text: texts() }], ...(at % 9 === 8 ? ([['history', it]] as Moves) : [])],
    ).flat(),
  ],
  neighbours: [
    ['create', { ...it, description: 'Hello', ...labelled() }],
    ['create', { ...neighbour, description: 'Hello', ...labelled() }],
    ['create', { ...stranger, ...labelled() }],
    ...[it, neighbour, stranger].map((slot): Moves[number] => ['say', slot]),
    ...[it, neighbour, stranger].map((slot): Moves[number] => ['history', slot]),
    ...intrusions(it),
  ],
};

export const modelScenarios = machine<Velents, Model, typeof commands>({
  id: 'tickets',
  initial: () => new Map(),
  commands,
  walks: { ...frugal, ...lavish },
  random: {
    opening: fc.tuple(commands.create.args, commands.create.args).map(
      ([first, second]): Moves => [
        ['create', { ...first, ...it }],
        ['create', { ...second, slot: second.slot || 1 }],
      ],
    ),
    length: 16,
    closing: [
      ['history', it],
      ['show', it],
      ['list', it],
    ],
  },
}).map(
  (scenario): VelentsScenario =>
    scenario.id.replace('tickets/', '') in frugal ? { ...scenario, alone: 'first' } : scenario,
);
