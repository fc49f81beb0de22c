import type { Ability, VelentsConfig } from '../../config/apis/velents.ts';
import type { Operation } from '../../contract/contract.ts';

/** The ability that each support operation needs. */
export const abilities = {
  getTenant: 'Tenant-Show',
  createTicket: 'Tickets-Create',
  listTickets: 'Tickets-List',
  getTicket: 'Tickets-Show',
  sendMessage: 'Conversations-Send',
  getHistory: 'Tickets-History',
} as const satisfies Record<string, Ability>;

/** Requests per token and window. The lowest comes first, for targets that count all operations together. */
export const rateLimits = { createTicket: 30, listTickets: 40, getTicket: 40, getHistory: 40, sendMessage: 60 };

export type SupportOperation = keyof typeof abilities;
export type LimitedOperation = keyof typeof rateLimits;
export type OutboundOperation = 'dispatch' | 'createBatch';

export const isSupport = ({ id }: Operation): boolean => id in abilities;
export const isOutbound = ({ id }: Operation): boolean => id === 'dispatch' || id === 'createBatch';
export const isLimited = (id: string): id is LimitedOperation => id in rateLimits;

export const windowOf = ({ rateLimitWindowMs = 60_000 }: VelentsConfig): number => rateLimitWindowMs;
