import type { Api } from '../../api.ts';
import type { Operations } from '../../generated/elva/operations.ts';
import { authenticate, type Caller } from './caller.ts';
import {
  addManualMessage,
  createConversation,
  endConversation,
  getConversation,
  updateConversationMetadata,
} from './conversations.ts';
import { type Config, configFor, type Fixtures, fixturesFor } from './fixtures.ts';
import { elvaProtocol } from './protocol.ts';
import { sendMessage } from './send-message.ts';
import { demoWorld, seedWorld } from './world.ts';
import { type World, worldSchema } from './world-schema.ts';

export type * as Types from '../../generated/elva/types.gen.ts';
export { newConversation } from './conversations.ts';
export { addCredits, readCredits, setCredits } from './credits.ts';
export * as records from './records.ts';
export { appendEntry } from './transcript.ts';
export { type Config, elvaProtocol, type Operations, type World };

export const elva: Api<Operations, Caller, World, Fixtures, Config> = {
  ...elvaProtocol,
  authenticate,
  handlers: {
    createConversation,
    getConversation,
    sendMessage,
    addManualMessage,
    updateConversationMetadata,
    endConversation,
  },
  world: { schema: worldSchema, demo: demoWorld, seed: seedWorld, fixtures: fixturesFor, config: configFor },
};
