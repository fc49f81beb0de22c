// One contract for every vendor, whether the app talks to it directly or through a relay.
import { ApiError, TurnwiseError } from '@turnwise/sdk';
import { type ConversationEvent, openConversation } from '@turnwise/sdk/conversation';
import { describe, expect, test, vi } from 'vitest';
import { AGENTS, chatStage, type Route, transcriptOf } from './chat-stage.ts';

async function collect(events: AsyncIterable<ConversationEvent>) {
  const all: ConversationEvent[] = [];
  for await (const event of events) all.push(event);
  return all;
}
const textOf = (events: ConversationEvent[]) =>
  events.map((event) => (event.type === 'text' ? event.text : '')).join('');

const stages: [Route, object][] = [
  ['directly', {}],
  ['through a relay', {}],
  // These three seeds together take every variation.
  ['directly', { vary: true, seed: 1 }],
  ['directly', { vary: true, seed: 2 }],
  ['directly', { vary: true, seed: 3 }],
];

describe.each(stages)('%s, on a mock with %j', (route, options) => {
  const { mock, open } = chatStage(route, options);

  describe.each([...AGENTS, 'velents'] as const)('a conversation of %s', (vendor) => {
    const turn = (text: string) => [`user: ${text}`, ...(vendor === 'velents' ? [] : [`assistant: You said: ${text}`])];

    test('begins empty, keeps its messages in order, and goes on by its id', async () => {
      const chat = await open(vendor);
      expect(await chat.messages()).toEqual([]);
      const events = await collect(await chat.send('مرحبا 😀'));
      expect(events.map(({ type }) => type).join()).toMatch(vendor === 'velents' ? /^done$/ : /^(text,)+done$/);
      for (const event of events) expect(event.raw).toBeTypeOf('object');

      const resumed = await open(vendor, chat.id);
      await (await resumed.send('Again')).final();
      await (await resumed.send('Again')).final();
      expect(resumed.id).toBe(chat.id);
      expect(await transcriptOf(chat)).toEqual([...turn('مرحبا 😀'), ...turn('Again'), ...turn('Again')]);
      const messages = await chat.messages();
      expect(new Set(messages.map(({ id }) => id)).size).toBe(messages.length);
    });

    test('takes two messages that are sent at once in their order', async () => {
      const chat = await open(vendor);
      await Promise.all(['One', 'Two'].map(async (text) => (await chat.send(text)).final()));
      expect(await transcriptOf(chat)).toEqual([...turn('One'), ...turn('Two')]);
    });

    test('refuses an unknown id, a blank message and an aborted signal', async () => {
      await expect(open(vendor, '6f1c1f0e-8d55-4a3b-9b1a-0c2f4f6d7e99')).rejects.toBeInstanceOf(ApiError);
      const chat = await open(vendor);
      await expect(chat.send(' \n')).rejects.toThrow('has no text');
      const signal = AbortSignal.abort();
      await expect(chat.send('Hi', { signal })).rejects.toBe(signal.reason);
      expect(await chat.messages()).toEqual([]);
    });
  });

  describe.each(AGENTS)('a reply of %s', (vendor) => {
    test('is its text events joined, with a blank line after a tool', async () => {
      const toolCalls = [{ name: 'find_order', args: { id: 7 }, result: 'shipped' }];
      mock[vendor].replyOnce([{ text: 'One moment.', toolCalls }, 'It has shipped.']);
      const reply = await (await open(vendor)).send('Where is it?');
      const events = await collect(reply);
      expect(textOf(events)).toBe('One moment.\n\nIt has shipped.');
      expect((await reply.final()).text).toBe(textOf(events));
      // SOAT does not tell of the tools that it runs itself.
      const tools = new Set(events.flatMap((event) => (event.type === 'tool' ? event.name : [])));
      expect([...tools]).toEqual(vendor === 'soat' ? [] : ['find_order']);
    });

    test('that fails is thrown, and its retry leaves the question there once', async () => {
      const chat = await open(vendor);
      await (await chat.send('Yes')).final();
      mock[vendor].replyOnce({ text: 'Let me', error: 'The model is overloaded.' });
      const reply = await chat.send('Yes');
      await expect(collect(reply)).rejects.toBeInstanceOf(TurnwiseError);
      await expect(reply.final()).rejects.toThrow('failed');
      expect(reply.text).toBe(vendor === 'soat' ? '' : 'Let me');

      mock[vendor].replyOnce('Done.');
      expect((await (await chat.retry()).final()).text).toBe('Done.');
      expect(await transcriptOf(chat)).toEqual([
        'user: Yes',
        'assistant: You said: Yes',
        'user: Yes',
        'assistant: Done.',
      ]);
    });

    test('that is empty is no success', async () => {
      mock[vendor].replyOnce('');
      await expect((await (await open(vendor)).send('Hi')).final()).rejects.toThrow('no content');
    });

    test.each(['stop', 'abort'])('ends at %s, and frees the vendor for the next message', async (how) => {
      const chat = await open(vendor);
      const asked = vi.fn(() => ({ delayMs: Infinity, text: 'Never' }));
      mock[vendor].replyOnce(asked);
      const controller = new AbortController();
      const reply = await chat.send('Hi', { signal: controller.signal });
      const loop = collect(reply).catch((error) => error);
      await vi.waitFor(() => expect(asked).toHaveBeenCalled(), 20_000);
      if (how === 'stop') await chat.stop();
      else controller.abort();
      expect(await loop).toEqual(how === 'stop' ? [] : controller.signal.reason);
      await expect(reply.final()).rejects.toThrow();

      await (await chat.retry()).final();
      expect(await transcriptOf(chat)).toEqual(['user: Hi', 'assistant: You said: Hi']);
    });

    test('that is whole is replaced where the vendor can, and else kept with a clear error', async () => {
      const first = await open(vendor);
      await expect(first.retry()).rejects.toThrow('no message to retry');
      await (await first.send('Hi')).final();
      mock[vendor].replyOnce('Better.');
      const retried = (await open(vendor, first.id)).retry().then((reply) => reply.final());
      if (vendor === 'soat') await retried;
      else await expect(retried).rejects.toThrow('Only SOAT can replace');
      expect(await transcriptOf(first)).toEqual([
        'user: Hi',
        `assistant: ${vendor === 'soat' ? 'Better.' : 'You said: Hi'}`,
      ]);
    });
  });

  test("a ticket shows an agent's later answer, and has no reply to stop or retry", async () => {
    const ticket = await mock.velents.addTicket({ subject: 'Late parcel', description: 'Where is it?' });
    const chat = await open('velents', ticket.conversation_id);
    await mock.velents.replyToTicket(ticket.public_id, 'It left today.');
    expect(await transcriptOf(chat)).toEqual(['user: Where is it?', 'assistant: It left today.']);
    await expect(chat.stop()).rejects.toThrow('Velents has no reply');
    await expect(chat.retry()).rejects.toThrow('Velents has no reply');
  });

  test('SOAT hands over the tools that the caller must run', async () => {
    mock.soat.replyOnce({ requiresAction: [{ name: 'get_location', args: { exact: true } }] });
    expect(await collect(await (await open('soat')).send('Where am I?'))).toMatchObject([
      { type: 'tool', name: 'get_location', input: { exact: true }, requiresAction: true },
      { type: 'done', raw: { generation_id: expect.any(String) } },
    ]);
  });

  test.each(['soat', 'domus'] as const)('a history of %s that fills several pages is whole', async (vendor) => {
    const messages = Array.from({ length: 104 }, (_, index) => `m${index}`);
    const chat = await open(vendor, await mock[vendor].addConversation({ messages }));
    expect((await chat.messages()).map(({ text }) => text)).toEqual(messages);
  });
});

describe("what is a vendor's own", () => {
  const { mock, clients, open } = chatStage('directly');

  test('settings and fields reach the vendor, and its objects can be reached', async () => {
    const { agentId } = mock.elva.credentials;
    const chat = await openConversation(clients.elva, { agentId, metadata: { plan: 'gold' } });
    const { usage } = await (await chat.send('Hi', { body: { customSystemMessage: 'Be brief.' } })).final();
    expect(mock.elva.calls().map(({ body }) => body)).toEqual([
      { agentId, metadata: { plan: 'gold' } },
      { message: 'Hi', customSystemMessage: 'Be brief.', stream: true },
    ]);
    expect(usage?.totalTokens).toBeGreaterThan(0);
    expect(chat).toMatchObject({ vendor: 'elva', client: clients.elva, raw: { conversationId: chat.id } });
  });

  test('a missing setting is named before anything is made', async () => {
    await expect(openConversation(clients.elva, {} as any)).rejects.toThrow('agentId is missing');
    await expect(openConversation(clients.soat, {} as any)).rejects.toThrow('agentId is missing');
    await expect(openConversation(clients.velents, {} as any)).rejects.toThrow('subject is missing');
    await expect(openConversation(undefined as any, {})).rejects.toThrow('client is missing');
    expect([mock.elva.calls(), mock.soat.calls(), mock.velents.calls()].flat()).toEqual([]);

    const unanswered = await openConversation(clients.soat, { id: await mock.soat.addConversation() });
    await expect(unanswered.send('Hi')).rejects.toThrow('agentId is missing');
    expect(await unanswered.messages()).toEqual([]);
  });

  test('SOAT goes on with the agent that answered last, given only an id', async () => {
    const first = await open('soat');
    await (await first.send('One')).final();
    const resumed = await openConversation(clients.soat, { id: first.id! });
    expect((await (await resumed.send('Two')).final()).text).toBe('You said: Two');
  });

  test("Domus' reply arrives in pieces while its turn runs", async () => {
    const chat = await open('domus');
    mock.domus.replyOnce([{ text: 'One moment.', toolCalls: [{ name: 'find', result: 'x' }] }, { delayMs: Infinity }]);
    const reply = await chat.send('Hi');
    for await (const event of reply) if (event.type === 'text') break;
    expect(reply.text).toBe('One moment.');
    await vi.waitFor(() => expect(mock.domus.calls('interruptChatTurn')).toHaveLength(1), 20_000);
  });

  test('a Domus turn can be stopped from elsewhere, and is then not passed off as whole', async () => {
    const chat = await open('domus');
    mock.domus.replyOnce({ delayMs: Infinity });
    const reply = await chat.send('Hi');
    await (await open('domus', chat.id)).stop();
    await expect(reply.final()).rejects.toMatchObject({ name: 'StreamError' });
  });

  test('a Domus turn that is stopped before its id is known is interrupted all the same', async () => {
    const chat = await open('domus');
    mock.domus.replyOnce({ delayMs: Infinity });
    mock.domus.failOnce('sendChatMessage', { delayMs: 50 });
    const sending = chat.send('Hi').catch((error) => error);
    await new Promise((resolve) => setTimeout(resolve));
    await chat.stop();
    expect(await sending).toMatchObject({ name: 'AbortError' });
    expect(mock.domus.calls('interruptChatTurn').map(({ response }) => response?.status)).toEqual([200]);
  });

  test('a Domus turn that could not be stopped is an error of stop', async () => {
    const chat = await open('domus');
    mock.domus.replyOnce({ delayMs: Infinity });
    mock.domus.failOnce('interruptChatTurn', 'network');
    await chat.send('Hi');
    await expect(chat.stop()).rejects.toMatchObject({ name: 'ConnectionError' });
  });
});
