import { randomUUID } from 'node:crypto';
import { bearerToken, createSoatRouter, Refusal, type Soat, type SoatHandlers } from '@turnwise/server/soat';
import express, { type Express } from 'express';

interface Caller {
  projectId: string;
}

function notBuilt(): never {
  throw new Refusal(503, 'This example serves only three operations.');
}

/** A SOAT deployment with its own storage and its own keys. `projectsByKey` maps each key to a project id. */
export function createApp(projectsByKey: Map<string, string>): Express {
  const conversations = new Map<string, Soat.ConversationRecord>();

  // The compiler asks for all 20 operations, and for statuses and bodies that the spec has.
  const handlers: SoatHandlers<Caller> = {
    createConversation({ body: { name = null, status = 'open' } }, { caller }) {
      const now = new Date().toISOString();
      const id = randomUUID();
      const conversation = { id, project_id: caller.projectId, name, status, created_at: now, updated_at: now };
      conversations.set(id, conversation);
      return { status: 201, body: conversation };
    },

    getConversation({ path }, { caller }) {
      const conversation = conversations.get(path.conversation_id);
      if (conversation?.project_id !== caller.projectId)
        return { status: 404, body: { error: 'No such conversation.' } };
      return { status: 200, body: conversation };
    },

    createChatCompletion({ body }) {
      const content = body.messages.at(-1)?.content.toUpperCase() ?? '';
      if (!body.stream) return { status: 200, body: { choices: [{ message: { role: 'assistant', content } }] } };
      async function* letters() {
        for (const letter of content) yield { choices: [{ delta: { content: letter } }] };
      }
      return { status: 200, events: letters() };
    },

    listConversations: notBuilt,
    updateConversation: notBuilt,
    deleteConversation: notBuilt,
    listConversationMessages: notBuilt,
    addConversationMessage: notBuilt,
    removeConversationMessage: notBuilt,
    generateConversationMessage: notBuilt,
    listConversationActors: notBuilt,
    getConversationTags: notBuilt,
    replaceConversationTags: notBuilt,
    mergeConversationTags: notBuilt,
    createChat: notBuilt,
    listChats: notBuilt,
    getChat: notBuilt,
    deleteChat: notBuilt,
    createChatCompletionForChat: notBuilt,
    createChatActor: notBuilt,
  };

  return express().use(
    createSoatRouter({
      handlers,
      authenticate(request) {
        const projectId = projectsByKey.get(bearerToken(request) ?? '');
        if (!projectId) throw new Refusal(401, 'Unknown key.');
        return { projectId };
      },
    }),
  );
}
