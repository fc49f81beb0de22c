import { valueAt } from '../../contract/json.ts';
import type { Exchange } from '../../engine/exchange.ts';
import type { Footprint, Made } from '../../engine/made.ts';
import type { VelentsConfig } from './config.ts';

function made({ operation, body }: Exchange): Made[] {
  if (operation.id !== 'createTicket') return [];
  const idOf = (field: string): string => valueAt(body, ['data', field]) as string;
  return [
    { kind: 'ticket', id: idOf('public_id'), stays: 'Velents has no operation that closes or deletes a ticket.' },
    { kind: 'conversation', id: idOf('conversation_id') },
  ];
}

export const footprint: Footprint<VelentsConfig> = { made };
