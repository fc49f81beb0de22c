import { describe, expect, test } from 'vitest';
import { modelEndpoint } from '../support/model-endpoint.ts';
import { elvaServer, STORES, worldFile } from './deployment.ts';

const hours = [{ name: 'hours' }];
const script = [
  { when: 'open', steps: [{ text: 'One moment.', toolCalls: hours }, { toolCalls: hours }, { text: 'Until five.' }] },
  { when: 'mute', steps: [{}] },
  { when: 'trail', steps: [{ text: 'Done.', toolCalls: hours }, {}] },
  { when: 'fail', steps: [{ text: 'Well', error: 'The model broke.' }] },
  { when: 'stall', steps: [{ delayMs: 3_600_000 }] },
  { when: 'slow', steps: [{ delayMs: 100, text: 'At last.' }] },
];
const scripted = (company = {}) => worldFile({ kind: 'scripted', script }, company);

describe.each(STORES)('on %s', (_, db) => {
  test('a turn with tools is the same whole or streamed', async () => {
    const { open } = await elvaServer({ db: db(), world: scripted() });
    const [whole, streamed] = [await open(), await open()];
    const { body } = await whole.send('Are you open?', { customSystemMessage: 'Be kind.' });
    expect(body).toMatchObject({
      message: { role: 'assistant', content: 'One moment.\n\nUntil five.' },
      messages: [{ content: 'One moment.' }, { content: 'Until five.' }],
      toolCalls: ['hours', 'hours'],
      usage: { completionTokens: 4, totalTokens: body.usage.promptTokens + 4 },
    });
    expect(await streamed.stream('Are you open?', { customSystemMessage: 'Be kind.' })).toEqual([
      { type: 'content', content: 'One' },
      { type: 'content', content: ' moment.' },
      { type: 'tool', name: 'hours' },
      { type: 'tool', name: 'hours' },
      { type: 'new_message' },
      { type: 'content', content: 'Until' },
      { type: 'content', content: ' five.' },
      { type: 'done', conversationId: streamed.id, usage: body.usage },
    ]);
    const [user, first, last] = ['user: Are you open?', 'assistant: One moment.', 'assistant: Until five.'];
    const tool = 'tool: Nine to five.';
    for (const { history } of [whole, streamed]) {
      expect(await history()).toEqual([user, first, last]);
      expect(await history('?include=all')).toEqual(['system: Be kind.', user, first, tool, tool, last]);
    }
  });

  test('a turn that fails or is left stores nothing and costs nothing', async () => {
    const { open } = await elvaServer({ db: db(), world: scripted({ credits: 1 }) });
    const { send, stream, begin, history } = await open();
    expect(await send('fail')).toMatchObject({ status: 502, body: { error: 'The model broke.' } });
    expect((await stream('fail')).map(({ type }) => type)).toEqual(['content', 'error']);
    await (await begin('stall')).leave();

    expect((await send('Hi')).status).toBe(200);
    expect(await history('?include=all')).toEqual(['user: Hi', 'assistant: You said: Hi']);
    expect(await send('Hi', { stream: true })).toMatchObject({ status: 402, body: { minCredits: 1, totalBalance: 0 } });
  });

  test('turns at once cannot spend the same credit', async () => {
    const { open } = await elvaServer({ db: db(), world: scripted({ credits: 3 }) });
    const conversations = await Promise.all(Array.from({ length: 8 }, () => open()));
    const answers = await Promise.all(conversations.map(({ send }) => send('slow')));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 402, 402, 402, 402, 402]);
  });

  test('turns at once on one conversation each see those before', async () => {
    const { open, call } = await elvaServer({ db: db(), world: scripted() });
    const { id, send } = await open();
    const answers = await Promise.all([1, 2, 3, 4].map(() => send('slow')));
    expect(answers.map(({ body }) => body.usage.promptTokens).sort((a, b) => a - b)).toEqual([3, 6, 9, 12]);
    const times = (await call('GET', `/${id}`)).body.messages.map(({ timestamp }: any) => timestamp);
    expect([times.length, times]).toEqual([8, times.toSorted()]);
  });
});

test('only a turn that does not stream has a time limit', async () => {
  const { open, server } = await elvaServer({ world: scripted({ credits: 1 }), timeScale: 6000 });
  const { send, stream, history } = await open();
  expect(server.config.apis.elva).toMatchObject({ turnLimitMs: 20 });
  expect((await send('stall')).status).toBe(504);
  expect((await stream('slow')).at(-1).type).toBe('done');
  expect(await history()).toEqual(['user: slow', 'assistant: At last.']);
});

test('an empty answer is a message only when it is the whole reply', async () => {
  const { send, history } = await (await elvaServer({ world: scripted() })).open();
  expect((await send('mute')).body.messages).toEqual([{ role: 'assistant', content: '' }]);
  expect((await send('trail')).body.messages).toEqual([{ role: 'assistant', content: 'Done.' }]);
  expect(await history()).toEqual(['user: mute', 'assistant: ', 'user: trail', 'assistant: Done.']);
});

test('the model gets the system messages that apply, the metadata and the history', async () => {
  const model = await modelEndpoint([{ toolCalls: hours }, { text: 'A' }, { text: 'B' }, { text: 'C' }]);
  const { open, call } = await elvaServer({ world: worldFile({ kind: 'openai-compatible', baseUrl: model.url }) });
  const { id, send } = await open({ customSystemMessage: 'Always.', metadata: { plan: 'gold' } });
  await send('1', { customSystemMessage: 'Once.' });
  await call('POST', `/${id}/manual`, { message: 'Refunded.', username: 'Dana' });
  await call('PATCH', `/${id}/metadata`, '{"metadata":{"__proto__":1}}');
  await send('2');
  await call('PATCH', `/${id}/metadata`, { metadata: {}, customSystemMessage: 'From now on.' });
  await send('3');

  const [first, , second, third] = model.prompts().map(({ messages }) => messages.map(({ content }: any) => content));
  const history = ['1', null, 'Nine to five.', 'A', '[ADMIN MESSAGE - Dana] Refunded.', '2'];
  expect(first).toEqual(['Be brief.\n\nAlways.\n\nCONVERSATION METADATA: {"plan":"gold"}\n\nOnce.', '1']);
  expect(second).toEqual(['Be brief.\n\nAlways.\n\nCONVERSATION METADATA: {"__proto__":1}', ...history]);
  expect(third).toEqual(['Be brief.\n\nFrom now on.', ...history, 'B', '3']);
});
