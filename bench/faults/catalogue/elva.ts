import type { Catalogue } from '../fault.ts';
import { elvaCrashes } from './crashes.ts';
import { deepFaults } from './elva-deep.ts';
import { guardFaults } from './elva-guards.ts';
import { stateFaults } from './elva-state.ts';
import { turnFaults } from './elva-turns.ts';
import { variants } from './elva-variants.ts';

export const catalogue: Catalogue = {
  api: 'elva',
  faults: [...stateFaults, ...guardFaults, ...turnFaults, ...deepFaults],
  variants,
  crashes: elvaCrashes,
  together: [
    'foreign-full-view-readable',
    'odd-id-500',
    'history-newest-first',
    'blank-username-kept',
    'patch-merges',
    'end-drops-transcript',
    'details-missing',
    'done-without-usage',
    'turn-message-sticks',
    'admin-label-missing',
    'put-sent-as-post',
  ],
};
