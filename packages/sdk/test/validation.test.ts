import { ContractError } from '@turnwise/sdk';
import { createDomus } from '@turnwise/sdk/domus';
import { validator as domusValidator } from '@turnwise/sdk/domus/validator';
import { createElva } from '@turnwise/sdk/elva';
import { validator as elvaValidator } from '@turnwise/sdk/elva/validator';
import { createSoat } from '@turnwise/sdk/soat';
import { validator as soatValidator } from '@turnwise/sdk/soat/validator';
import { describe, expect, test } from 'vitest';
import { answer, failure, type Handler, json, serve, token } from './local-server.ts';

const turn = { path: { conversationId: 'c' }, body: { message: 'Hi' } };
const uuid = '00000000-0000-0000-0000-00000000000A';

async function start(handler: Handler) {
  const { baseUrl, requests } = await serve(handler);
  return {
    elva: createElva({ baseUrl, token, validator: elvaValidator }),
    soat: createSoat({ baseUrl, token, validator: soatValidator }),
    domus: createDomus({ baseUrl, token, userId: 'u', familyId: 'f', validator: domusValidator }),
    requests,
  };
}

describe('it refuses', () => {
  test('a request, which is not sent', async () => {
    const { elva, domus, requests } = await start(json({}));
    const error = await failure(elva.createConversation({ body: { agentId: 'nope', customSystemMessage: '' } }));
    expect(error).toBeInstanceOf(ContractError);
    expect(Object.keys(error.fieldErrors)).toEqual(['body.agentId', 'body.customSystemMessage']);
    expect(error.message).toMatch(/^createConversation was not sent.*body.agentId: Invalid input: expected uuid/);
    await expect(domus.listChatConversations({ query: { limit: 101 } })).rejects.toThrow('query.limit');
    await expect(domus.listChatConversations({ query: { limit: 1.5 } })).rejects.toThrow('expected integer');
    await expect(domus.generateChatConversationTitle({ path: { id: '7' } })).rejects.toThrow('path.id');
    expect(requests).toEqual([]);
  });

  test('a response, which is kept and not asked for again', async () => {
    const body = { data: [{ status: 'archived', created_at: 'yesterday' }], total: '1' };
    const { soat, requests } = await start(json(body));
    const error = await failure(soat.listConversations());
    expect(Object.keys(error.fieldErrors)).toEqual(['data.0.status', 'data.0.created_at', 'total']);
    expect(error).toMatchObject({ name: 'ContractError', operation: 'listConversations', body });
    expect(requests).toHaveLength(1);
  });

  test('a member of a union by the field that is wrong', async () => {
    const { soat } = await start(json({ status: 'requires_action', generation_id: 'g', required_action: {} }));
    const call = soat.generateConversationMessage({ path: { conversation_id: 'c' }, body: { agent_id: 'a' } });
    expect(Object.keys((await failure(call)).fieldErrors)).toEqual(['trace_id']);
  });

  test('an event', async () => {
    const { elva } = await start(answer(200, 'data: {"type":"content","content":7}\n\n'));
    const error = await failure((await elva.streamMessage(turn)).final());
    expect(error).toMatchObject({ name: 'ContractError', fieldErrors: { content: [expect.any(String)] } });
  });

  test('a 64-bit integer sent as a string', async () => {
    const { domus } = await start(
      json({ code: 0, data: { conversations: [], limit: 1, offset: 0, total_count: '0' } }),
    );
    await expect(domus.listChatConversations()).rejects.toThrow('total_count');
  });

  test('the validator of another API', () => {
    expect(() => createElva({ baseUrl: 'http://127.0.0.1', token, validator: soatValidator })).toThrow(
      'elva/validator',
    );
  });
});

describe('it accepts all that the contract allows, and changes none of it', () => {
  test.each([
    {},
    { extra: { kept: true }, agentId: null, status: null },
    { agentId: uuid },
    { createdAt: '2026-03-09T08:30:00.123456789+05:30' },
    { createdAt: '2016-12-31t23:59:60z' },
  ])('the response %j', async (body) => {
    const { elva } = await start(json(body));
    expect(await elva.getConversation({ path: turn.path })).toEqual(body);
  });

  test('a request at its bounds, counted in characters, with a placeholder in a URL', async () => {
    const { elva, requests } = await start(json({}));
    const tool = { name: 'a', description: 'b', method: 'GET', url: 'https://tools.example.com/{id}' } as const;
    const body = { message: '😀'.repeat(32_000), customTools: [tool], future: 1 };
    await elva.sendMessage({ ...turn, body });
    expect(requests[0]!.body).toEqual(body);
  });

  test('a large 64-bit integer, with no default added to the query', async () => {
    const data = { messages: [], limit: 20, total_count: 2 ** 60 };
    const { domus, requests } = await start(json({ code: 0, data }));
    expect(await domus.getChatConversationHistory({ path: { id: uuid }, query: { type: 'latest' } })).toEqual(data);
    expect(requests[0]!.query).toEqual({ type: 'latest' });
  });

  test('an envelope that has only its code', async () => {
    const { domus } = await start(json({ code: 0 }));
    const body = { conversation_id: uuid, turn_id: uuid };
    expect(await domus.interruptChatTurn({ path: { id: uuid }, body })).toBeUndefined();
  });

  test('events without their optional fields', async () => {
    const events = ['content', 'tool', 'done'].map((type) => `data: {"type":"${type}"}\n\n`);
    const { elva } = await start(answer(200, events.join('')));
    expect(await (await elva.streamMessage(turn)).final()).toEqual({ text: '', usage: undefined });
  });
});
