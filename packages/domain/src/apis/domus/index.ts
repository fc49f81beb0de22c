import type { Api } from '../../api.ts';
import type { Operations } from '../../generated/domus/operations.ts';
import { buildVoiceAgentContext } from './agent-context.ts';
import { answerQueue } from './answer-queue.ts';
import { authenticate } from './caller.ts';
import { buildVoiceAgentToolCards } from './cards.ts';
import { listChatConversations } from './conversations.ts';
import { type Config, configFor, type Fixtures, fixturesFor } from './fixtures.ts';
import { generateChatConversationTitle, getChatTurnSuggestions } from './follow-ups.ts';
import { getChatConversationHistory } from './history.ts';
import { interruptChatTurn } from './interrupt.ts';
import { domusProtocol } from './protocol.ts';
import type { Owner } from './records.ts';
import { sendChatMessage } from './send.ts';
import {
  addVoiceAgentMessagesLLMF,
  getOrCreateVoiceConversationID,
  getVoiceAgentMessages,
  updateVoiceAgentTurnMessagesLLMF,
} from './voice.ts';
import { demoWorld, seedWorld } from './world.ts';
import { type World, worldSchema } from './world-schema.ts';

export type * as Types from '../../generated/domus/types.gen.ts';
export { accessToken } from './caller.ts';
export { conversationLock, newConversation } from './conversations.ts';
export { draftFromBlocks, draftFromSegments } from './drafts.ts';
export { success } from './protocol.ts';
export * as records from './records.ts';
export { titleFrom } from './titles.ts';
export { addTurn, endTurn } from './turns.ts';
export { addFamily, addMember } from './world.ts';
export { type Config, domusProtocol, type Operations, type World };

export const domus: Api<Operations, Owner, World, Fixtures, Config> = {
  ...domusProtocol,
  authenticate,
  handlers: {
    listChatConversations,
    getChatConversationHistory,
    generateChatConversationTitle,
    sendChatMessage,
    interruptChatTurn,
    getChatTurnSuggestions,
    getOrCreateVoiceConversationID,
    getVoiceAgentMessages,
    addVoiceAgentMessagesLLMF,
    updateVoiceAgentTurnMessagesLLMF,
    buildVoiceAgentToolCards,
    buildVoiceAgentContext,
  },
  queues: [answerQueue],
  world: { schema: worldSchema, demo: demoWorld, seed: seedWorld, fixtures: fixturesFor, config: configFor },
};
