import { randomUUID } from 'node:crypto';
import { type Call, call, send } from './load.ts';
import type { Turnwise } from './subjects.ts';

export const TEXT = 'Where is my order?';

/** For each API: how its first tenant calls, and how it makes a conversation of one message. */
export function conversationsOn(server: Turnwise) {
  const made = async (request: Call) => JSON.parse(await send(server, request));
  const [project] = server.apis.soat.tenants;
  const [company] = server.apis.elva.tenants;
  const [tenant] = server.apis.velents.tenants;
  const [user] = server.apis.domus.tenants;
  const soat = (path: string, body?: object) => call(`/soat/api/v1${path}`, project.token, body);
  const elva = (path: string, body?: object) => call(`/elva/api/v1/conversations${path}`, company.token, body);
  const velents = (path: string, body?: object) => call(`/velents/Company${path}`, tenant.supportToken, body);
  const domus = (path: string, body?: object) =>
    call(`/domus/api/v1${path}`, user.token, body, { 'x-user-id': user.userId, 'x-family-id': user.familyId });

  return {
    made,
    project,
    soat,
    elva,
    velents,
    domus,
    async openSoat(message = TEXT) {
      const { id } = await made(soat('/conversations', {}));
      const append = soat(`/conversations/${id}/messages`, { message, role: 'user' });
      await send(server, append);
      return { id: id as string, append };
    },
    async openElva(message = TEXT) {
      const { conversationId: id } = await made(elva('', { agentId: company.agentId }));
      const append = elva(`/${id}/manual`, { message });
      await send(server, append);
      return { id: id as string, append };
    },
    async openVelents(description = TEXT) {
      const { data } = await made(velents('/Support/Tickets', { subject: 'Help', identifier: 'ada', description }));
      return { id: data.conversation_id as string, ticketId: data.public_id as string };
    },
    /** With the id of a conversation that exists, it adds a turn. */
    async openDomus(text = TEXT, id: string = randomUUID()) {
      const said = { role: 'assistant', segments: [{ type: 'text', text }] };
      const turn = { conversation_id: id, is_new: true, source: 'voice', title: 'Call', model_messages: [said] };
      const { turn_id } = (await made(domus('/voice-agent/add-messages-llmf', turn))).data;
      const more = { conversation_id: id, turn_id, model_message: said };
      return { id, turnId: turn_id as string, append: domus('/voice-agent/update-turn-messages-llmf', more) };
    },
  };
}
