import type { Elva, SseEvent } from '../../apis/elva/index.ts';
import type { Driver, Opening } from '../driver.ts';
import { required } from '../required.ts';
import type { ConversationEvent } from '../types.ts';

/** Elva streams its reply, and stops when the connection closes. */
export async function openElva(elva: Elva, { id, signal, ...fields }: Opening): Promise<Driver> {
  const raw = await (id
    ? elva.getConversation({ path: { conversationId: id }, signal })
    : elva.createConversation({ body: { ...fields, agentId: required('agentId', fields.agentId) }, signal }));
  const path = { conversationId: id || raw.conversationId };
  return {
    vendor: 'elva',
    id: path.conversationId,
    raw,
    send: async (message, options) => ({
      events: read(await elva.streamMessage({ ...options, path, body: { ...options.body, message } })),
    }),
    async messages(options) {
      const { messages } = await elva.getConversation({ ...options, path });
      return (messages ?? []).map((raw, index) => ({
        id: `${index}`,
        role: raw.role === 'user' || raw.role === 'system' ? raw.role : 'assistant',
        text: raw.content ?? '',
        raw,
      }));
    },
  };
}

async function* read(stream: AsyncIterable<SseEvent>): AsyncGenerator<ConversationEvent | null> {
  let calls = 0;
  for await (const raw of stream) {
    if (raw.type === 'content') yield { type: 'text', text: raw.content, raw };
    if (raw.type === 'new_message') yield null;
    if (raw.type === 'tool') yield { type: 'tool', id: `${++calls}`, name: raw.name, raw };
    if (raw.type === 'done') yield { type: 'done', usage: raw.usage, raw };
  }
}
