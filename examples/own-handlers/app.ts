import { randomUUID } from 'node:crypto';
import { bearerToken, createSoatRouter, Refusal, type Soat, type SoatHandlers } from '@turnwise/server/soat';
import express, { type Express } from 'express';

interface Caller {
  projectId: string;
}

/** A SOAT deployment with its own storage and its own keys. `projectsByKey` maps each key to a project id. */
export function createApp(projectsByKey: Map<string, string>): Express {
  const conversations = new Map<string, Soat.ConversationRecord>();

  // Three of SOAT's 20 operations. The others answer 501. Without `Partial`, the compiler asks for all of them.
  const handlers: Partial<SoatHandlers<Caller>> = {
    createConversation({ body: { name = null, status = 'open', project_id } }, { caller }) {
      if (project_id !== undefined && project_id !== caller.projectId) {
        return { status: 403, body: { error: 'This key belongs to another project.' } };
      }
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
