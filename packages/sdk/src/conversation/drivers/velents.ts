import type { CreateTicketRequest, Velents } from '../../apis/velents/index.ts';
import type { Driver, Opening } from '../driver.ts';
import { required } from '../required.ts';

/** A ticket's conversation. People answer it later, so a message has no reply of its own. */
export async function openVelents(velents: Velents, { id, agentId: _, signal, ...fields }: Opening): Promise<Driver> {
  const body = fields as CreateTicketRequest;
  let raw: unknown;
  if (id) {
    await velents.getHistory({ path: { Conversation: id }, signal });
  } else {
    required('subject', body.subject);
    const { data } = await velents.createTicket({ body, signal });
    id = data.conversation_id;
    raw = data;
  }
  const path = { Conversation: id };
  return {
    vendor: 'velents',
    id,
    raw,
    send: async (message, options) => ({
      events: [{ type: 'done', raw: await velents.sendMessage({ ...options, path, body: { message } }) }],
    }),
    async messages(options) {
      const { data } = await velents.getHistory({ ...options, path });
      return (data ?? []).map((raw) => ({
        id: raw.id,
        role: raw.author?.type === 'agent' ? 'assistant' : 'user',
        text: raw.body ?? '',
        raw,
      }));
    },
  };
}
