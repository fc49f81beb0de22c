import { expect, test } from 'vitest';
import { localServer } from '../support/local-server.ts';
import { modelEndpoint } from '../support/model-endpoint.ts';
import { soatDeployment } from './deployment.ts';

const { one, call, conversation, listeners } = await soatDeployment();
const hello = [{ role: 'user', content: 'Hello' }];

test('generate stores one reply, after calling tools with the context', async () => {
  const steps = [{ toolCalls: [{ name: one.listenerHttpTool, args: { q: 1 } }] }, { text: 'Found it' }];
  const model = await modelEndpoint(steps, listeners.model);
  const tool = await localServer((response) => response.end('42'), listeners.tool);
  const path = await conversation();
  await call('POST', `${path}/messages`, { message: 'Look', role: 'user', metadata: { channel: 'sms' } });
  const request = { agent_id: one.listenerAgentId, model: 'big', tool_context: { user: 'u1', 'a b': 'é\r\n' } };
  const { body } = await call('POST', `${path}/generate`, request);

  expect(body).toMatchObject({
    content: 'Found it',
    model: 'big',
    message: { agent_id: request.agent_id, position: 1 },
  });
  expect((await call('GET', `${path}/messages?offset=1`)).body.data).toEqual([body.message]);
  const headers = { 'x-soat-context-user': 'u1', 'x-soat-context-a%20b': '%C3%A9%0D%0A' };
  expect(tool.requests).toMatchObject([{ method: 'POST', body: '{"q":1}', headers }]);
  expect(model.prompts()[1]).toMatchObject({
    model: 'big',
    messages: [
      { content: 'Look\n[metadata: {"channel":"sms"}]' },
      { role: 'assistant' },
      { role: 'tool', content: '42' },
    ],
  });
});

test('generate stores nothing when it needs the client, fails or is asked to stream', async () => {
  await modelEndpoint([{ toolCalls: [{ name: one.listenerClientTool }] }, { error: 'down' }], listeners.model);
  const path = await conversation();
  const generate = (more = {}) => call('POST', `${path}/generate`, { agent_id: one.listenerAgentId, ...more });
  expect((await generate()).body.required_action.tool_calls).toMatchObject([{ tool_name: one.listenerClientTool }]);
  expect((await generate()).status).toBe(502);
  expect((await generate({ stream: true })).status).toBe(501);
  expect((await call('GET', `${path}/messages`)).body.total).toBe(0);
});

test("a chat's system message and model hold unless the request has its own", async () => {
  const model = await modelEndpoint(Array(3).fill({ text: 'Hi' }), listeners.model);
  const ai_provider_id = one.listenerProviderId;
  const { id } = (await call('POST', '/chats', { ai_provider_id, system_message: 'Stored', model: 'chat' })).body;
  const { document_id } = (await call('POST', `${await conversation()}/messages`, { message: 'Doc', role: 'user' }))
    .body;
  await call('POST', `/chats/${id}/completions`, { model: 'own', messages: [{ role: 'system', content: 'Own' }] });
  await call('POST', `/chats/${id}/completions`, { messages: [{ role: 'user', document_id }] });
  await call('POST', '/chats/completions', { ai_provider_id, messages: hello });

  const seen = model.prompts().map(({ model, messages }) => [model, ...messages.map((m: any) => m.content)].join(' '));
  expect(seen).toEqual(['own Own', 'chat Stored Doc', `${one.listenerProviderModel} Hello`]);
  for (const message of [
    { role: 'user' },
    { role: 'user', content: 'a', document_id },
    { role: 'system', document_id },
  ]) {
    expect((await call('POST', `/chats/${id}/completions`, { messages: [message] })).status).toBe(400);
  }
});

test('a stream has the text of the whole answer, and ends with the sentinel', async () => {
  const request = { ai_provider_id: one.aiProviderId, messages: hello };
  const { events } = await call('POST', '/chats/completions', { ...request, stream: true });
  expect(events.pop()).toBe('[DONE]');
  expect(events.map((event) => JSON.parse(event).choices[0].delta.content ?? '').join('')).toBe('You said: Hello');
  expect((await call('POST', '/chats/completions', request)).body.choices[0].message.content).toBe('You said: Hello');
});

test('a stream that fails ends with an error and no sentinel', async () => {
  await modelEndpoint([{ text: 'Half', error: 'down' }], listeners.model);
  const request = { ai_provider_id: one.listenerProviderId, messages: hello, stream: true };
  const { events } = await call('POST', '/chats/completions', request);
  expect(JSON.parse(events.at(-1)!)).toEqual({
    error: expect.stringContaining('The model failed while it was answering.'),
  });
});

test('the model is stopped when the caller leaves', async () => {
  const caller = new AbortController();
  let stopped = () => {};
  const modelStopped = new Promise((resolve) => {
    stopped = () => resolve('stopped');
  });
  await localServer((response) => response.on('close', stopped) && caller.abort(), listeners.model);
  const request = { ai_provider_id: one.listenerProviderId, messages: hello, stream: true };
  await expect(call('POST', '/chats/completions', request, {}, caller.signal)).rejects.toThrow(/abort/);
  expect(await modelStopped).toBe('stopped');
});
