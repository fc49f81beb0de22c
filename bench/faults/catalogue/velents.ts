import type { Catalogue } from '../fault.ts';
import { velentsCrashes } from './crashes.ts';
import { deepFaults } from './velents-deep.ts';
import { guardFaults } from './velents-guards.ts';
import { ticketFaults } from './velents-tickets.ts';
import { variants } from './velents-variants.ts';
import { webhookFaults } from './velents-webhooks.ts';

export const catalogue: Catalogue = {
  api: 'velents',
  faults: [...ticketFaults, ...guardFaults, ...webhookFaults, ...deepFaults],
  variants,
  crashes: velentsCrashes,
  together: [
    'foreign-history-readable',
    'me-lists-every-ability',
    'unknown-priority-accepted',
    'default-priority-low',
    'identifier-not-stored',
    'total-is-page-length',
    'history-newest-first',
    'errors-not-by-field',
    'retry-after-missing',
    'webhook-started-twice',
    'batch-values-carry-over',
  ],
};
