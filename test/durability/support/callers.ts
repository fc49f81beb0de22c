import { randomUUID } from 'node:crypto';
import { type Answer, client } from '../../../packages/server/test/support/client.ts';

export const SECRET = 'a secret for tests, and for nothing else';

/** Resolves to the body of an answer that has to be a success. */
export async function ok(answer: Promise<Answer>): Promise<any> {
  const { status, body, text } = await answer;
  if (status >= 300) throw new Error(`The server answered ${status}: ${text}`);
  return body;
}

/** The first tenant of each API in a server's config. `withModel` talks to the model listener, not the built-in engine. */
export function callersOf({ apis }: any, { withModel = false } = {}) {
  const tenant = (api: string) => apis[api].tenants[0];
  const [s, e, v, d] = ['soat', 'elva', 'velents', 'domus'].map(tenant);
  const soat = client(`${apis.soat.url}/api/v1`, s.token);
  const elva = client(`${apis.elva.url}/api/v1/conversations`, e.token);
  const velents = client(`${apis.velents.url}/Company`, v.supportToken);
  const agent = client(`${apis.velents.url}/Integration/Agent`, v.agentToken);
  const domus = client(`${apis.domus.url}/api/v1`, d.token, {
    'x-user-id': d.userId,
    'x-family-id': withModel ? d.listenerFamilyId : d.familyId,
    'x-timezone': 'Asia/Tokyo',
  });
  const history = async (id: string): Promise<any[]> => {
    const all = [];
    for (let more = true; more; ) {
      const { data } = await ok(domus('GET', `/chat/conversation/${id}/history?limit=100&offset=${all.length}`));
      all.push(...data.messages);
      more = data.has_more;
    }
    return all;
  };

  return {
    soat: {
      call: soat,
      tenant: s,
      open: async (body = {}): Promise<string> => (await ok(soat('POST', '/conversations', body))).id,
      add: (id: string, message: string, more = {}) =>
        soat('POST', `/conversations/${id}/messages`, { message, role: 'user', ...more }),
      list: (id: string) => ok(soat('GET', `/conversations/${id}/messages?limit=1000`)),
    },
    elva: {
      call: elva,
      tenant: e,
      open: async (body = {}): Promise<string> =>
        (await ok(elva('POST', '', { agentId: withModel ? e.listenerAgentId : e.agentId, ...body }))).conversationId,
      send: (id: string, message: string, more = {}, signal?: AbortSignal) =>
        elva('POST', `/${id}/messages`, { message, ...more }, {}, signal),
      history: async (id: string): Promise<string[]> =>
        (await ok(elva('GET', `/${id}`))).messages.map(({ content }: any) => content),
    },
    velents: {
      call: velents,
      agent,
      tenant: v,
      open: async (description: string) =>
        (await ok(velents('POST', '/Support/Tickets', { subject: 'Help', identifier: 'ada', description }))).data,
      dispatch: (link: string, values: object) =>
        agent('POST', '/Dispatch', { channel_id: 2, phone: apis.velents.sandboxPhone, values, webhook: { link } }),
    },
    domus: {
      call: domus,
      tenant: d,
      history,
      send: (content: string, more = {}, signal?: AbortSignal) => {
        const metadata = { client_instance_id: 'tab', source: 'web' };
        const body = { contents: [{ id: 'b', type: 'text', content }], metadata, stream_enabled: false, ...more };
        return domus('POST', '/chat/message/send', body, {}, signal);
      },
      add: (text: string, conversation_id: string = randomUUID()) => {
        const model_messages = [{ role: 'user', segments: [{ type: 'text', text }] }];
        const body = { conversation_id, is_new: true, source: 'voice', title: 'Call', model_messages };
        return domus('POST', '/voice-agent/add-messages-llmf', body);
      },
      texts: async (id: string): Promise<string[]> => (await history(id)).map(({ contents }) => contents[0]?.content),
      activeTurns: async (): Promise<string[]> => {
        const { data } = await ok(domus('GET', '/chat/conversation/list?limit=100'));
        return data.conversations.flatMap(({ active_turn_id }: any) => active_turn_id ?? []);
      },
    },
  };
}
