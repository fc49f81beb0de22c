import type { Catalogue } from '../fault.ts';
import { domusCrashes } from './crashes.ts';
import { deepFaults } from './domus-deep.ts';
import { guardFaults } from './domus-guards.ts';
import { readFaults } from './domus-reads.ts';
import { turnFaults } from './domus-turns.ts';
import { variants } from './domus-variants.ts';
import { voiceFaults } from './domus-voice.ts';

export const catalogue: Catalogue = {
  api: 'domus',
  faults: [...readFaults, ...turnFaults, ...voiceFaults, ...guardFaults, ...deepFaults],
  variants,
  crashes: domusCrashes,
  together: [
    'context-of-any-family',
    'not-found-is-500',
    'list-total-is-page-length',
    'seq-back-inclusive',
    'count-off-by-one',
    'timezone-by-pattern',
    'interrupt-does-nothing',
    'card-accepted',
    'add-returns-first-id',
    'update-takes-user',
    'cards-only-first',
  ],
};
