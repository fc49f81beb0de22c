import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ApiError, ContractError, StreamError } from '@turnwise/sdk';
import { openConversation } from '@turnwise/sdk/conversation';
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { toNodeListener } from '@turnwise/sdk/node';
import { connectConversation, createRelay, readStream } from '@turnwise/sdk/relay';
import { createSoat } from '@turnwise/sdk/soat';
import express from 'express';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { answer, failure, type Handler, json, serve, token } from './local-server.ts';

const usage = { promptTokens: 3, completionTokens: 2, totalTokens: 5 };
const content = (text: string) => ({ type: 'content', content: text });
const frames = (...events: unknown[]) => events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join('');
const SSE = { 'content-type': 'text/event-stream' };
const begin =
  (text: string): Handler =>
  (response) =>
    response.writeHead(200, SSE).write(text);
const whole = answer(200, frames(content('Hi'), { type: 'done', usage }), SSE);
const found = json({
  conversationId: 'c/1',
  messages: [
    { role: 'user', content: 'Hi' },
    { role: 'system', content: 'Secret' },
  ],
});
const turn = { path: { conversationId: 'c' }, body: { message: 'Hi' } };

async function listen(listener: RequestListener): Promise<string> {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/chat`;
}

async function collect(events: AsyncIterable<unknown>) {
  const all: unknown[] = [];
  for await (const event of events) all.push(event);
  return all;
}

describe('a stream that is passed on over a socket', () => {
  async function passOn(handler: Handler, signal?: AbortSignal) {
    const { baseUrl, requests } = await serve(handler);
    const url = await listen(
      toNodeListener(async () => (await createElva({ baseUrl, token }).streamMessage(turn)).toResponse()),
    );
    return { stream: await readStream(fetch(url, { signal })), requests };
  }

  test("is read back as Elva's events", async () => {
    const events = [
      content('Hé'),
      { type: 'tool', name: 'find' },
      { type: 'new_message' },
      content('😀'),
      { type: 'done', usage },
    ];
    const { stream } = await passOn(answer(200, frames(...events), SSE));
    expect(await collect(stream)).toEqual(events);
    expect(await stream.final()).toEqual({ text: 'Hé\n\n😀', usage });
  });

  test("is read back as SOAT's chunks, after a second relay too", async () => {
    const chunks = ['a', 'b'].map((text) => ({ choices: [{ delta: { content: text } }] }));
    const { baseUrl } = await serve(answer(200, `${frames(...chunks)}data: [DONE]\n\n`, SSE));
    const first = await createSoat({ baseUrl, token }).streamChatCompletion({
      body: { ai_provider_id: 'p', messages: [] },
    });
    const stream = await readStream((await readStream(first.toResponse())).toResponse());
    expect(await collect(stream)).toEqual(chunks);
    expect((await stream.final()).text).toBe('ab');
  });

  test("fails with the vendor's words, the text so far and no token", async () => {
    const { stream } = await passOn(answer(200, frames(content('Hé'), { type: 'error', error: `Bad ${token}` }), SSE));
    const error = await failure(stream.final());
    expect(error).toBeInstanceOf(StreamError);
    expect(error).toMatchObject({ text: 'Hé', message: 'The stream of sendMessage failed: Bad [redacted]' });
  });

  test("closes the vendor's connection when the browser aborts, or leaves its loop", async () => {
    const controller = new AbortController();
    const aborted = await passOn(begin(frames(content('Hé'))), controller.signal);
    const loop = async () => {
      for await (const _ of aborted.stream) controller.abort();
    };
    expect(await failure(loop())).toMatchObject({ name: 'AbortError' });
    expect(aborted.stream.text).toBe('Hé');
    await aborted.requests[0]!.closed;

    const left = await passOn(begin(frames(content('Hé'))));
    for await (const _ of left.stream) break;
    await left.requests[0]!.closed;
  });

  test('holds the vendor back while the browser does not read', async () => {
    const frame = frames(content('x'.repeat(2 ** 18)));
    const most = 1000;
    let written = 0;
    const { stream } = await passOn(async (response) => {
      response.writeHead(200, SSE);
      while (++written < most) if (!response.write(frame)) await once(response, 'drain');
    });
    for (let before = -1; before < written; await new Promise((resolve) => setTimeout(resolve, 200))) before = written;
    expect(written).toBeLessThan(most / 2);
    stream.close();
  });
});

test.each([
  ['ends early', answer(200, frames({ type: 'text', text: 'Hé' }), SSE), StreamError],
  ['is a login page', answer(200, '<html>Sign in</html>'), ContractError],
  ['is a refusal', json({ error: 'No' }, 403), ApiError],
])('a response that %s is no reply', async (_, handler, kind) => {
  const { baseUrl } = await serve(handler);
  expect(await failure(readStream(fetch(baseUrl)).then((stream) => stream.final()))).toBeInstanceOf(kind);
});

describe('a relay', () => {
  async function start(...handlers: Handler[]) {
    const { baseUrl, requests } = await serve(...handlers);
    const elva = createElva({ baseUrl, token, maxRetries: 0 });
    const relay = createRelay((id, request) =>
      request.headers.has('x-stranger')
        ? new Response('Not yours', { status: 403 })
        : openConversation(elva, { agentId: 'a', id }),
    );
    return { relay, requests, url: await listen(toNodeListener(relay)) };
  }
  function storageWith(entries: Record<string, string> = {}) {
    return {
      entries,
      getItem: (key: string) => entries[key] ?? null,
      setItem: (key: string, value: string) => void Object.assign(entries, { [key]: value }),
      removeItem: (key: string) => void delete entries[key],
    };
  }

  test('makes nothing until the first message, and is found again after a reload, without system messages', async () => {
    const { url, requests } = await start(found, whole, found);
    const storage = storageWith();
    const chat = await connectConversation(`${url}?room=1`, { storage });
    expect([await chat.messages(), requests]).toEqual([[], []]);
    expect(await (await chat.send('Hi')).final()).toEqual({ text: 'Hi', usage });

    const reloaded = await connectConversation(`${url}?room=1`, { storage });
    expect(reloaded.id).toBe('c/1');
    expect(await reloaded.messages()).toMatchObject([{ role: 'user', text: 'Hi' }]);
  });

  test.each([
    [404, {}],
    [500, { key: 'old' }],
  ])('after a %i for the kept id, the browser keeps %j', async (status, kept) => {
    const { url } = await start(json({ error: 'No' }, status));
    const storage = storageWith({ key: 'old' });
    const outcome = await connectConversation(url, { storage, storageKey: 'key' }).catch((error) => error);
    expect([outcome instanceof ApiError, storage.entries]).toEqual([status === 500, kept]);
  });

  test.each([
    [402, 402],
    [429, 429],
    [401, 502],
    [500, 502],
  ])("passes the vendor's %i on as %i, and still names the conversation", async (given, status) => {
    const { url } = await start(found, json({ error: `No ${token}` }, given, { 'x-request-id': 'r1' }));
    const chat = await connectConversation(url);
    const message = `sendMessage failed with ${given}: No [redacted]`;
    expect(await failure(chat.send('Hi'))).toMatchObject({ status, requestId: 'r1', message });
    expect(chat.id).toBe('c/1');
  });

  test('forgets a kept id that Domus refuses under a 200', async () => {
    const { baseUrl } = await serve(json({ code: 7004, message: 'No such conversation' }));
    const domus = createDomus({ baseUrl, token, userId: 'u', familyId: 'f' });
    const url = await listen(toNodeListener(createRelay((id) => openConversation(domus, { id }))));
    const chat = await connectConversation(url, { storage: storageWith({ key: 'old' }), storageKey: 'key' });
    expect(chat.id).toBeUndefined();
  });

  test('lets the app refuse a user', async () => {
    const { url, requests } = await start(found);
    const refusal = await failure(connectConversation(url, { id: 'c', headers: { 'x-stranger': '1' } }));
    expect([refusal.status, refusal.message, requests]).toEqual([403, 'Not yours', []]);
  });

  test.each([
    [405, { method: 'PUT' }],
    [415, { headers: { 'content-type': 'text/plain' }, body: '{"text":"Hi"}' }],
    [400, { body: '{"text":' }],
    [400, { body: '{"text":7}' }],
    [400, { body: '{"retry":true}' }],
    [413, { body: JSON.stringify({ text: 'x'.repeat(2 ** 20) }) }],
  ])('answers %i to bad request %#, and asks the vendor nothing', async (status, init) => {
    const { relay, url, requests } = await start(found);
    const response = await relay(
      new Request(url, { method: 'POST', headers: { 'content-type': 'application/json' }, ...init }),
    );
    expect([response.status, requests]).toEqual([status, []]);
  });

  test('stops a vendor that has yet to answer', async () => {
    const { url, requests } = await start(found, () => {});
    const chat = await connectConversation(url);
    const sending = failure(chat.send('Hi'));
    await vi.waitFor(() => expect(requests).toHaveLength(2), 20_000);
    await chat.stop();
    expect(await sending).toMatchObject({ name: 'AbortError' });
    await requests[1]!.closed;
  });

  test("works in Express behind a body parser, and leaves the app's own errors to Express", async () => {
    const { relay } = await start(found, whole);
    const broken = createRelay(() => Promise.reject(new Error('The password is wrong')));
    const app = express()
      .use(express.json())
      .use('/chat/broken', toNodeListener(broken))
      .use('/chat', toNodeListener(relay));
    app.use((_error: unknown, _request: unknown, response: any, _next: unknown) => response.status(500).send('Sorry'));
    const url = await listen(app);
    expect((await (await (await connectConversation(url)).send('Hi')).final()).text).toBe('Hi');
    await expect((await connectConversation(`${url}/broken`)).send('Hi')).rejects.toThrow(/^Sorry$/);
  });
});
