import { expect, test, vi } from 'vitest';
import { collect, start, startChat, textMessage } from './setup.ts';

test('replies for one turn come first, then the standing one, then the default', async () => {
  const { mock, send, transcript } = await startChat();
  const withdraw = mock.elva.reply(({ message }) => message.toUpperCase());
  mock.elva.replyOnce('One');
  mock.elva.replyOnce({ text: 'Two' });
  for (const message of ['a', 'b', 'c']) await send(message);
  withdraw();
  await send('d');
  expect(await transcript()).toEqual(['a', 'One', 'b', 'Two', 'c', 'C', 'd', 'You said: d']);
});

test('any tool can be called, and the next step answers its result', async () => {
  const { mock, elva, path, stream, send } = await startChat();
  const toolCalls = [{ name: 'find_order', args: { id: 7 }, result: { status: 'shipped' } }];
  mock.elva.replyOnce([{ text: 'Looking.', toolCalls }, 'Shipped.']);
  mock.elva.replyOnce({ toolCalls: [{ name: 'find_order', result: 'Lost' }] });
  expect(await collect(await stream())).toMatchObject([
    { type: 'content', content: 'Looking.' },
    { type: 'tool', name: 'find_order' },
    { type: 'new_message' },
    { type: 'content', content: 'Shipped.' },
    { type: 'done' },
  ]);
  const { messages } = await elva.getConversation({ path, query: { include: 'all' } });
  expect(messages[2]).toMatchObject({ role: 'tool', content: '{"status":"shipped"}' });
  expect(await send()).toMatchObject({ toolCalls: ['find_order'], message: { content: 'The tool answered: Lost' } });
});

test("a caller's own tool is called under its full name, and nothing is sent", async () => {
  const { mock, elva, path } = await startChat();
  const tool = { name: 'stock', description: 'Stock', url: 'https://tools.example.test', method: 'GET' } as const;
  const send = (message: string) => elva.sendMessage({ path, body: { message, customTools: [tool] } });
  mock.elva.replyOnce({ toolCalls: [{ name: 'stock', result: '3 left' }] });
  expect(await send('Hi')).toMatchObject({
    toolCalls: [`custom_${path.conversationId}_stock`],
    message: { content: 'The tool answered: 3 left' },
  });
  expect((await send('/call stock')).message.content).toContain('{"ok":true}');
});

test('a SOAT generation can require action, and then stores nothing', async () => {
  const { mock, soat } = start();
  const path = { conversation_id: await mock.soat.addConversation({ messages: ['Where am I?'] }) };
  mock.soat.replyOnce({ requiresAction: [{ name: 'locate', args: { exact: true } }] });
  const body = { agent_id: mock.soat.credentials.agentId };
  expect(await soat.generateConversationMessage({ path, body })).toMatchObject({
    status: 'requires_action',
    required_action: { tool_calls: [{ tool_name: 'locate', args: { exact: true } }] },
  });
  expect((await soat.listConversationMessages({ path })).total).toBe(1);
});

test('a Domus turn shows a scripted tool as a card', async () => {
  const { mock, domus } = start();
  mock.domus.replyOnce([{ toolCalls: [{ name: 'add_task' }] }, 'Added.']);
  const { contents } = await domus.sendChatMessage(textMessage('Add a task'));
  expect(contents).toMatchObject([{ type: 'card' }, { type: 'text', content: 'Added.' }]);
});

test('an error ends a stream after its text, is a 502 otherwise, and stores nothing', async () => {
  const { mock, stream, send, transcript } = await startChat();
  mock.elva.reply({ text: 'Half a', error: 'Overloaded.' });
  await expect((await stream()).final()).rejects.toMatchObject({
    name: 'StreamError',
    text: 'Half a',
    message: expect.stringContaining('Overloaded.'),
  });
  await expect(send()).rejects.toMatchObject({ status: 502, body: { error: 'Overloaded.' } });
  expect(await transcript()).toEqual([]);
});

test("an agent that thinks for ever runs into Elva's turn limit", async () => {
  vi.useFakeTimers();
  const { mock, send } = await startChat();
  mock.elva.replyOnce({ delayMs: Number.POSITIVE_INFINITY });
  const status = send().catch((error) => error.status);
  await vi.advanceTimersByTimeAsync(120_000);
  expect(await status).toBe(504);
});

test.each([
  [[], 'A reply has no steps.'],
  [['One', 'Two'], 'Step 1 of a reply calls no tool, so the turn ends there. Call replyOnce() for each turn.'],
  [{ content: 'Hi' }, 'unknown key "content". Use one of: delayMs, text'],
  [{ requiresAction: [] }, 'unknown key "requiresAction"'],
  [{ toolCalls: [{ args: {} }] }, "A tool call's name is not text."],
])('the reply %j is refused at once', (script, message) => {
  expect(() => start().mock.elva.replyOnce(script as never)).toThrow(message);
});

test('a step waits for its promise, and a turn that is stopped meanwhile frees the conversation', async () => {
  const { mock, stream, send, transcript } = await startChat();
  let goOn = () => {};
  mock.elva.replyOnce({
    waitFor: new Promise<void>((resolve) => {
      goOn = resolve;
    }),
    text: 'Now.',
  });
  const reply = (await stream('One')).final();
  expect(await transcript()).toEqual([]);
  goOn();
  expect((await reply).text).toBe('Now.');

  mock.elva.replyOnce({ waitFor: new Promise(() => {}), text: 'Never.' });
  (await stream('Two')).close();
  await send('Three');
  expect(await transcript()).toEqual(['One', 'Now.', 'Three', 'You said: Three']);
});
