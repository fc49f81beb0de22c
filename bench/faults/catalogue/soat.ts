import type { Catalogue } from '../fault.ts';
import { guardFaults } from './soat-guards.ts';
import { stateFaults } from './soat-state.ts';
import { turnFaults } from './soat-turns.ts';
import { variants } from './soat-variants.ts';

export const catalogue: Catalogue = {
  api: 'soat',
  faults: [...stateFaults, ...guardFaults, ...turnFaults],
  variants,
  together: [
    'tags-patch-replaces',
    'reopen-not-stored',
    'metadata-keys-rewritten',
    'actors-repeated',
    'offset-off-by-one',
    'total-is-page-length',
    'foreign-provider-usable',
    'delete-does-nothing',
    'stream-without-done',
    'reply-stored-twice',
  ],
};
