import type { Api } from '../../api.ts';
import type { Operations } from '../../generated/velents/operations.ts';
import { authenticate, type Caller } from './caller.ts';
import { getHistory, sendMessage } from './conversations.ts';
import { type Config, configFor, type Fixtures, fixturesFor } from './fixtures.ts';
import { getAgent, getAgentValues, getBatchTemplate, getTenant } from './identity.ts';
import { batches } from './outbound/batches.ts';
import { dialler } from './outbound/calls.ts';
import { createBatch, dispatch } from './outbound/dispatch.ts';
import { deliveries, retries } from './outbound/outbox.ts';
import { pruneCalls } from './outbound/prune.ts';
import { velentsProtocol } from './protocol.ts';
import { createTicket, getTicket, listTickets } from './tickets.ts';
import { demoWorld, seedWorld } from './world.ts';
import { type World, worldSchema } from './world-schema.ts';

export type * as Types from '../../generated/velents/types.gen.ts';
export { ABILITIES } from './abilities.ts';
export * as records from './records.ts';
export { addCustomerMessage, openTicket, replyToTicket, setTicketStatus } from './support-desk.ts';
export { showTicket } from './tickets.ts';
export { addAgent, addSupportToken } from './world.ts';
export { type Config, type Operations, velentsProtocol, type World };

export const velents: Api<Operations, Caller, World, Fixtures, Config> = {
  ...velentsProtocol,
  authenticate,
  handlers: {
    getAgent,
    getAgentValues,
    getBatchTemplate,
    createBatch,
    dispatch,
    getTenant,
    createTicket,
    listTickets,
    getTicket,
    sendMessage,
    getHistory,
  },
  queues: [batches, dialler, deliveries, retries],
  prune: pruneCalls,
  world: { schema: worldSchema, demo: demoWorld, seed: seedWorld, fixtures: fixturesFor, config: configFor },
};
