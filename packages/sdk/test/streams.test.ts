import { getEventListeners } from 'node:events';
import { inspect } from 'node:util';
import { ApiError, ContractError, StreamError, type StreamOptions, TimeoutError } from '@turnwise/sdk';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { createParser } from 'eventsource-parser';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { EventDecoder } from '../src/stream/event-decoder.ts';
import { failure, type Handler, json, serve, token } from './local-server.ts';

const usage = { promptTokens: 3, completionTokens: 2, totalTokens: 5 };
const frame = (event: unknown) => `data: ${JSON.stringify(event)}\n\n`;
const content = (text: string) => ({ type: 'content', content: text });
const done = { type: 'done', usage };
const turn = { path: { conversationId: 'c' }, body: { message: 'Hi' } };

const begin =
  (text: string, then?: Handler): Handler =>
  (response, request) =>
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(text, () => then?.(response, request));
const whole = (text: string) => begin(text, (response) => response.end());

async function collect<Event>(events: AsyncIterable<Event>) {
  const all: Event[] = [];
  for await (const event of events) all.push(event);
  return all;
}

/** An Elva stream whose body comes in exactly these chunks, which no socket can promise. */
function fromChunks(chunks: Uint8Array[], options: StreamOptions = {}) {
  const fetch = async () => new Response((ReadableStream as any).from(chunks));
  return createElva({ baseUrl: 'http://127.0.0.1', token, fetch }).streamMessage({ ...turn, ...options });
}

const dialects = [
  {
    api: 'Elva',
    piece: content,
    last: [done],
    end: frame(done),
    error: (error: string) => frame({ type: 'error', error }),
    open: (baseUrl: string, options: StreamOptions) =>
      createElva({ baseUrl, token }).streamMessage({ ...turn, ...options }),
  },
  {
    api: 'SOAT',
    piece: (text: string) => ({ choices: [{ delta: { content: text } }] }),
    last: [],
    end: 'data: [DONE]\n\n',
    error: (error: string) => frame({ error }),
    open: (baseUrl: string, options: StreamOptions) =>
      createSoat({ baseUrl, token }).streamChatCompletionForChat({
        path: { chat_id: 'c' },
        body: { messages: [] },
        ...options,
      }),
  },
];

describe.each(dialects)('a stream of $api', ({ piece, last, end, error, open }) => {
  const [first, second] = [frame(piece('Hé')), frame(piece('llo 😀'))];
  const events = [piece('Hé'), piece('llo 😀'), ...last];

  async function start(handler: Handler, options: StreamOptions = {}) {
    const { baseUrl, requests } = await serve(handler);
    return { stream: await open(baseUrl, { retryUnsafe: true, ...options }), requests };
  }

  test.each([
    ['LF', first + second + end],
    ['CRLF', (first + second + end).replaceAll('\n', '\r\n')],
    ['bare CR', (first + second + end).replaceAll('\n', '\r')],
    ['comments and keep-alives', `: ping\n\n${first}: ping\ndata:\n\nevent: ping\ndata: {}\n\n${second}${end}`],
    ['a byte-order mark, ids and no spaces', `\uFEFF${first}id: 2\n${second}${end}`.replaceAll('data: ', 'data:')],
  ])('is read with %s, without waiting for the connection to end', async (_, text) => {
    const { stream, requests } = await start(begin(text));
    expect(await collect<unknown>(stream)).toEqual(events);
    expect((await stream.final()).text).toBe('Héllo 😀');
    expect(requests[0]!.body.stream).toBe(true);
  });

  test('may end without its last blank line', async () => {
    const { stream } = await start(whole(first + end.trimEnd()));
    expect((await stream.final()).text).toBe('Hé');
  });

  test.each([
    ['an error event', error('Model is down') + end, 'failed: Model is down'],
    ['a named error event', 'event: error\ndata: Model is down\n\n', 'failed: Model is down'],
    ['a nested error', frame({ error: { message: 'Model is down' } }), 'failed: Model is down'],
    ['an error that quotes the token', error(`Bad ${token}`), 'failed: Bad [redacted]'],
    ['a clean close with no end', '', 'ended before the reply was whole'],
    ['a close inside an event', second.slice(0, 15), 'ended in the middle of an event'],
    ['an event that is not JSON', `data: oops\n\n${end}`, 'has an event that is not JSON: oops'],
  ])('fails on %s, with the text so far', async (_, rest, message) => {
    const { stream, requests } = await start(whole(first + rest));
    const thrown = await failure(collect<unknown>(stream));
    expect(thrown).toBeInstanceOf(StreamError);
    expect(thrown).toMatchObject({ text: 'Hé', message: expect.stringContaining(message) });
    expect(await failure(stream.final())).toBe(thrown);
    expect(inspect([thrown, stream], { depth: null, showHidden: true })).not.toContain(token);
    expect(requests).toHaveLength(1);
  });

  test('fails when it ends with no content, and has the id of its request', async () => {
    const { stream } = await start((response, request) =>
      whole(frame(piece('')) + end)(response.setHeader('x-request-id', 'r1'), request),
    );
    const thrown = await failure(collect<unknown>(stream));
    expect(thrown).toMatchObject({
      name: 'StreamError',
      requestId: 'r1',
      message: expect.stringContaining('no content'),
    });
  });

  test('fails when the connection drops, and is not sent again', async () => {
    let cut = () => {};
    const { stream, requests } = await start(
      begin(first, (response) => {
        cut = () => response.destroy();
      }),
    );
    const thrown = await failure(
      (async () => {
        for await (const _ of stream) cut();
      })(),
    );
    expect(thrown).toMatchObject({ name: 'StreamError', text: 'Hé', message: expect.stringContaining('broke off') });
    expect(requests).toHaveLength(1);
  });

  test('that is refused gives the ordinary ApiError, and one that is JSON a ContractError', async () => {
    const refusal = await failure(start(json({ error: 'Gone' }, 404)));
    expect(refusal).toBeInstanceOf(ApiError);
    expect(refusal).toMatchObject({ status: 404, body: { error: 'Gone' } });
    expect(await failure(start(json({ content: 'Hi' })))).toBeInstanceOf(ContractError);
  });

  test('closes its connection when the caller leaves the loop, and is then not passed off as whole', async () => {
    const { stream, requests } = await start(begin(first));
    for await (const _ of stream) break;
    await requests[0]!.closed;
    await expect(stream.final()).rejects.toThrow('was closed before the reply was whole');
  });

  test('can be closed while a loop waits', async () => {
    const { stream, requests } = await start(begin(': open\n\n'));
    const loop = collect<unknown>(stream);
    stream.close();
    expect(await loop).toEqual([]);
    await requests[0]!.closed;
  });

  test('stops at an abort, though more events have arrived', async () => {
    const controller = new AbortController();
    const { stream, requests } = await start(begin(first + second), { signal: controller.signal });
    const iterator = stream[Symbol.asyncIterator]();
    await iterator.next();
    controller.abort();
    expect(await failure(iterator.next())).toBe(controller.signal.reason);
    expect(stream.text).toBe('Hé');
    await requests[0]!.closed;
  });

  test('times out when it falls silent', async () => {
    const { stream, requests } = await start(begin(first), { idleTimeoutMs: 30 });
    expect(await failure(stream.final())).toBeInstanceOf(TimeoutError);
    await requests[0]!.closed;
  });

  test('leaves no listener on its signal', async () => {
    const { signal } = new AbortController();
    await (await start(whole(first + end), { signal })).stream.final();
    await failure((await start(whole(first), { signal })).stream.final());
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

test('cutting a stream at any bytes gives the same events', async () => {
  const texts = fc
    .array(fc.string({ unit: 'binary', maxLength: 6 }), { maxLength: 5 })
    .filter((all) => all.join('') !== '');
  const cuts = fc.oneof(fc.constant('everywhere' as const), fc.array(fc.nat()));
  const property = fc.asyncProperty(texts, fc.constantFrom('\n', '\r\n', '\r'), cuts, async (pieces, newline, cuts) => {
    const events = [...pieces.map(content), done];
    // Events of several lines show a CRLF that is taken for two line ends.
    const frames = events.map((event) => `data: ${JSON.stringify(event, null, 1).replaceAll('\n', '\ndata: ')}\n\n`);
    const bytes = Buffer.from(`\uFEFF${frames.join(': ping\n')}`.replaceAll('\n', newline));
    const at = cuts === 'everywhere' ? [...bytes.keys()] : cuts.map((cut) => cut % bytes.length).sort((a, b) => a - b);
    const stream = await fromChunks([0, ...at].map((start, index) => bytes.subarray(start, at[index])));
    expect(await collect(stream)).toEqual(events);
    expect(await stream.final()).toEqual({ text: pieces.join(''), usage });
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any mix of lines gives the events that eventsource-parser finds', async () => {
  const line = fc.constantFrom(
    'data: 1',
    'data:2',
    'data:  3',
    'data',
    'data:',
    'datas: 4',
    ' data: 5',
    ': data: 6',
    'id: 7',
    'event: x',
    '',
    '',
  );
  const lines = fc.array(fc.tuple(line, fc.constantFrom('\n', '\r\n', '\r')), { maxLength: 20 });
  const property = fc.property(lines, fc.integer({ min: 1, max: 9 }), (pairs, size) => {
    const text = `${pairs.flat().join('')}\r\n\n`;
    const expected: string[] = [];
    createParser({ onEvent: ({ data }) => data && expected.push(data) }).feed(text);
    const decoder = new EventDecoder();
    const chunks = text.match(new RegExp(`.{1,${size}}`, 'gs'))!;
    expect(chunks.flatMap((chunk) => decoder.decode(Buffer.from(chunk)))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('two broken events are not read as one good one', async () => {
  const stream = await fromChunks([Buffer.from(`data: {"type":"content"\n\ndata: "content":"a"}\n\n${frame(done)}`)]);
  await expect(stream.final()).rejects.toThrow('has an event that is not JSON');
});

test("Elva's final text has a blank line between messages, as sendMessage gives it", async () => {
  const tool = [{ type: 'tool', name: 'find' }, { type: 'new_message' }];
  const events = [...tool, content('One '), content('moment.'), ...tool, ...tool, content('Found.'), ...tool, done];
  const stream = await fromChunks([Buffer.from(events.map(frame).join(''))]);
  expect(await stream.final()).toEqual({ text: 'One moment.\n\nFound.', usage });
});

test("SOAT's usage is read where a deployment sends it", async () => {
  const chunk = { choices: [], usage: { prompt_tokens: 3, completion_tokens: 2, total_tokens: 5 } };
  const { baseUrl } = await serve(
    whole(`${frame({ choices: [{ delta: { content: 'a' } }] })}${frame(chunk)}data: [DONE]\n\n`),
  );
  const stream = await createSoat({ baseUrl, token }).streamChatCompletion({
    body: { ai_provider_id: 'p', messages: [] },
  });
  expect(await stream.final()).toEqual({ text: 'a', usage });
});

test('chunks with no delta or no choices do not crash the documented loop', async () => {
  const chunks = [
    {},
    { choices: [] },
    { choices: [{ index: 0 }] },
    { choices: [{ delta: null }, { delta: { content: 'b' } }] },
    { choices: [{ delta: { content: 'a' } }] },
  ];
  const { baseUrl } = await serve(whole(`${chunks.map(frame).join('')}data: [DONE]\n\n`));
  const stream = await createSoat({ baseUrl, token }).streamChatCompletion({
    body: { ai_provider_id: 'p', messages: [] },
  });
  let text = '';
  for await (const chunk of stream) text += chunk.choices[0]?.delta.content ?? '';
  expect(text).toBe('a');
});

test('a turn of Elva that only ran a tool has content', async () => {
  const stream = await fromChunks([Buffer.from(frame({ type: 'tool', name: 'hang_up' }) + frame(done))]);
  expect(await stream.final()).toEqual({ text: '', usage });
});

test('neither timeout counts the time that a consumer takes', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const chunks = [content('a'), content('b'), done].map((event) => Buffer.from(frame(event)));
  const stream = await fromChunks(chunks, { timeoutMs: 100, idleTimeoutMs: 100 });
  for await (const _ of stream) await vi.advanceTimersByTimeAsync(1000);
  expect((await stream.final()).text).toBe('ab');
});

test('reads that overlap get one event each, in order', async () => {
  const events = [content('a'), content('b'), done];
  const iterator = (await fromChunks(events.map((event) => Buffer.from(frame(event)))))[Symbol.asyncIterator]();
  const results = await Promise.all([iterator.next(), iterator.next(), iterator.next(), iterator.next()]);
  expect(results.map(({ value }) => value)).toEqual([...events, undefined]);
});

test('a loop keeps a bounded text, and final() says so instead of giving a part', async () => {
  const chunks = [...Array(3).fill(content('x'.repeat(500_000))), done].map((event) => Buffer.from(frame(event)));
  expect((await (await fromChunks(chunks)).final()).text).toHaveLength(1_500_000);
  const looped = await fromChunks(chunks);
  await collect(looped);
  await expect(looped.final()).rejects.toThrow('too long to keep');
});

test('an event without an end is refused before it fills the memory', async () => {
  const stream = await fromChunks([Buffer.from('data: '), ...Array(17).fill(Buffer.alloc(2 ** 20, 'x'))]);
  await expect(stream.final()).rejects.toThrow('an event is longer than');
});
