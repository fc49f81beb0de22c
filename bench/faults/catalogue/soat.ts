import type { Catalogue } from '../fault.ts';
import { soatCrashes } from './crashes.ts';
import { deepFaults } from './soat-deep.ts';
import { guardFaults } from './soat-guards.ts';
import { stateFaults } from './soat-state.ts';
import { turnFaults } from './soat-turns.ts';
import { variants } from './soat-variants.ts';

export const catalogue: Catalogue = {
  api: 'soat',
  faults: [...stateFaults, ...guardFaults, ...turnFaults, ...deepFaults],
  variants,
  crashes: soatCrashes,
  together: [
    'foreign-chats-listed',
    'negative-limit-500',
    'tags-patch-replaces',
    'reopen-not-stored',
    'metadata-keys-rewritten',
    'actors-repeated',
    'offset-off-by-one',
    'total-is-page-length',
    'delete-does-nothing',
    'stream-without-done',
    'reply-stored-twice',
  ],
};
