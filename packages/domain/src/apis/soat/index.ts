import type { Api } from '../../api.ts';
import type { Operations } from '../../generated/soat/operations.ts';
import { createChatActor, listConversationActors } from './actors.ts';
import { authenticate, type Caller } from './caller.ts';
import { createChat, deleteChat, getChat, listChats } from './chats.ts';
import { createChatCompletion, createChatCompletionForChat } from './completions.ts';
import {
  createConversation,
  deleteConversation,
  getConversation,
  listConversations,
  updateConversation,
} from './conversations.ts';
import { type Config, configFor, type Fixtures, fixturesFor } from './fixtures.ts';
import { generateConversationMessage } from './generate.ts';
import { addConversationMessage, listConversationMessages, removeConversationMessage } from './messages.ts';
import { soatProtocol } from './protocol.ts';
import { getConversationTags, mergeConversationTags, replaceConversationTags } from './tags.ts';
import { demoWorld, seedWorld } from './world.ts';
import { type World, worldSchema } from './world-schema.ts';

export type * as Types from '../../generated/soat/types.gen.ts';
export { storeMessage } from './messages.ts';
export * as records from './records.ts';
export { type Config, type Operations, soatProtocol, type World };

export const soat: Api<Operations, Caller, World, Fixtures, Config> = {
  ...soatProtocol,
  authenticate,
  handlers: {
    listConversations,
    createConversation,
    getConversation,
    updateConversation,
    deleteConversation,
    listConversationMessages,
    addConversationMessage,
    removeConversationMessage,
    generateConversationMessage,
    listConversationActors,
    getConversationTags,
    replaceConversationTags,
    mergeConversationTags,
    createChat,
    listChats,
    getChat,
    deleteChat,
    createChatCompletion,
    createChatCompletionForChat,
    createChatActor,
  },
  world: { schema: worldSchema, demo: demoWorld, seed: seedWorld, fixtures: fixturesFor, config: configFor },
};
