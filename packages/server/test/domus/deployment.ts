import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { type RunningServer, startServer } from '../../src/index.ts';
import { client } from '../support/client.ts';

export const STORES = ['memory', 'sqlite'];

export const said = (role: string, text: string) => ({ role, segments: [{ type: 'text', text }] });
export const textsOf = (messages: any[]) => messages.map(({ contents }) => contents[0]?.content);

/** One user in one family. `data` is for calls that have to succeed. */
export function domusUser(server: RunningServer, { token, userId, familyId }: any) {
  const headers = { ...(userId && { 'x-user-id': userId }), ...(familyId && { 'x-family-id': familyId }) };
  const call = client(`${server.urls.domus}/api/v1`, token, { ...headers, 'x-timezone': 'Asia/Tokyo' });
  const data = async (answer: ReturnType<typeof call>) => {
    const { status, body } = await answer;
    expect({ status, ...body }).toMatchObject({ status: 200, code: 0 });
    return body.data;
  };
  const trySend = (text: string, more = {}, headers = {}, signal?: AbortSignal) => {
    const metadata = { client_instance_id: 'tab', source: 'web' };
    const body = { contents: [{ id: 'b', type: 'text', content: text }], metadata, stream_enabled: false, ...more };
    return call('POST', '/chat/message/send', body, headers, signal);
  };
  const tryAdd = (model_messages: object[], more = {}) => {
    const body = { conversation_id: randomUUID(), is_new: true, source: 'voice', title: 'Call', model_messages };
    return call('POST', '/voice-agent/add-messages-llmf', { ...body, ...more });
  };
  const list = (query = 'limit=100') => data(call('GET', `/chat/conversation/list?${query}`));
  return {
    call,
    data,
    list,
    trySend,
    tryAdd,
    send: (text: string, more = {}) => data(trySend(text, more)),
    add: (messages: object[], more = {}) => data(tryAdd(messages, more)),
    listed: async (id: string) => (await list()).conversations.find((conversation: any) => conversation.id === id),
    history: (id: string, query = 'limit=100') => data(call('GET', `/chat/conversation/${id}/history?${query}`)),
    rounds: (id: string, query = '') => data(call('GET', `/voice-agent/get-messages?conversation-id=${id}&${query}`)),
    title: (id: string) => call('POST', `/chat/conversation/${id}/title:generate`),
    interrupt: ({ conversation_id, turn_id }: any, path = turn_id) =>
      call('POST', `/chat/turn/${path}/interrupt`, { conversation_id, turn_id }),
    suggestions: ({ conversation_id, turn_id }: any) =>
      call('GET', `/chat/turn/${turn_id}/suggestions?conversation_id=${conversation_id}`),
    update: ({ conversation_id, turn_id }: any, model_message: object) =>
      call('POST', '/voice-agent/update-turn-messages-llmf', { conversation_id, turn_id, model_message }),
  };
}

export const tenantsOf = (server: RunningServer) => (server.config.apis.domus as any).tenants;

/** A Domus server for one test file or group, with its first tenant's user in two of their families. */
export async function domusDeployment(store = 'memory') {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-'));
  const db = store === 'memory' ? store : join(folder, 'domus.db');
  const server = await startServer({ apis: ['domus'], db, listeners: true, log: false });
  afterAll(async () => {
    await server.close();
    rmSync(folder, { recursive: true, force: true });
  });
  const [one, two] = tenantsOf(server);
  const as = (changes = {}) => domusUser(server, { ...one, ...changes });
  const withModel = as({ familyId: one.listenerFamilyId });
  return { one, two, as, user: as(), withModel, modelAddress: server.config.listeners!.model };
}
