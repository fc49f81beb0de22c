import type { VelentsConfig } from '../../config/apis/velents.ts';
import { valueAt } from '../../contract/json.ts';
import type { Footprint } from '../../engine/made.ts';

export const footprint: Footprint<VelentsConfig> = {
  kinds: {
    ticket: {
      stays: 'Velents has no operation that closes or deletes a ticket.',
      listing: {
        operation: 'listTickets',
        rows: (body) => valueAt(body, ['data']),
        total: (body) => valueAt(body, ['meta', 'total']),
        label: 'subject',
        sighting: (row) => ({ kind: 'ticket', id: valueAt(row, ['public_id']) }),
      },
    },
    conversation: {},
  },
  creates: ({ id }) => (id === 'createTicket' ? 'ticket' : undefined),
  made({ operation, body }) {
    if (operation.id !== 'createTicket') return [];
    return [
      { kind: 'ticket', id: valueAt(body, ['data', 'public_id']) },
      { kind: 'conversation', id: valueAt(body, ['data', 'conversation_id']) },
    ];
  },
  sideEffects({ operation, call }) {
    const rows = operation.id === 'createBatch' ? valueAt(call.body, ['rows']) : operation.id === 'dispatch' && [call];
    return Array.isArray(rows) ? rows.map(() => 'outbound conversation') : [];
  },
};
