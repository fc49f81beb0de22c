import { expect, test, vi } from 'vitest';
import { collect, start, startChat } from './setup.ts';

test('each event of a POST is a chunk of its own', async () => {
  const { mock, fetchStream } = await startChat();
  mock.elva.replyOnce('One two');
  const response = await fetchStream();
  expect(response.headers.get('content-type')).toContain('text/event-stream');
  expect(await collect(response.body!.pipeThrough(new TextDecoderStream()))).toEqual([
    'data: {"type":"content","content":"One"}\n\n',
    'data: {"type":"content","content":" two"}\n\n',
    expect.stringMatching(/^data: \{"type":"done".*\n\n$/),
  ]);
});

test('a held stream sends only what the test lets through', async () => {
  const { mock, stream, transcript } = await startChat();
  mock.elva.replyOnce('One two three');
  const held = mock.elva.holdStream('sendMessage');
  const seen: unknown[] = [];
  const reading = stream().then(async (events) => {
    for await (const event of events) seen.push(event);
  });

  const first = await held.next();
  expect(first).toEqual({ type: 'content', content: 'One' });
  expect(await transcript()).toEqual([]);
  await vi.waitFor(() => expect(seen).toEqual([first]));
  expect(mock.elva.calls('sendMessage')[0]!.response).toEqual({ status: 200, events: [first] });

  const rest = await held.finish();
  await reading;
  expect(seen).toEqual([first, ...rest]);
  expect(await held.next()).toBeUndefined();
  expect(await transcript()).toEqual(['Hi', 'One two three']);
});

test("SOAT's [DONE] follows the last held event by itself", async () => {
  const { mock, soat } = start();
  mock.soat.replyOnce('Yes');
  const held = mock.soat.holdStream('createChatCompletion');
  const body = {
    ai_provider_id: mock.soat.credentials.aiProviderId,
    messages: [{ role: 'user' as const, content: '?' }],
  };
  const stream = await soat.streamChatCompletion({ body });
  for (let count = 0; count < 3; count++) await held.next();
  expect((await stream.final()).text).toBe('Yes');
});

test.each([
  [0, ''],
  [1, 'One'],
  [2, 'One two'],
])('a stream that drops after %i events delivers them, and stores nothing', async (dropAfter, text) => {
  const { mock, stream, send, transcript } = await startChat();
  mock.elva.replyOnce('One two three');
  mock.elva.failOnce('sendMessage', { dropAfter });
  const events = await stream();
  // A reader that comes late must get them too.
  expect(await transcript()).toEqual([]);
  await expect(events.final()).rejects.toMatchObject({ name: 'StreamError', text });
  await send('Again');
  expect(await transcript()).toEqual(['Again', 'You said: Again']);
});

test('a held stream can be dropped, which fails a plain reader', async () => {
  const { mock, fetchStream } = await startChat();
  const held = mock.elva.holdStream('sendMessage');
  const text = (await fetchStream()).text();
  void held.next();
  void held.drop();
  await expect(text).rejects.toThrow('terminated');
});

test('an abort fails the reader and stops the turn', async () => {
  const { mock, fetchStream, send, transcript } = await startChat();
  const held = mock.elva.holdStream('sendMessage');
  const caller = new AbortController();
  const reader = (await fetchStream(caller.signal)).body!.getReader();
  await Promise.all([held.next(), reader.read()]);
  caller.abort();
  await expect(reader.read()).rejects.toMatchObject({ name: 'AbortError' });
  await send('Again');
  expect(await transcript()).toEqual(['Again', 'You said: Again']);
});

test('a stream that nobody reads does not block the next turn', async () => {
  const { fetchStream, send, transcript } = await startChat();
  await fetchStream();
  await send('Again');
  expect(await transcript()).toHaveLength(4);
});

test('eventDelayMs spaces the events', async () => {
  vi.useFakeTimers();
  const { mock, stream } = await startChat({ eventDelayMs: 100 });
  await stream();
  const counts = [];
  for (const ms of [99, 1, 100]) {
    await vi.advanceTimersByTimeAsync(ms);
    counts.push(mock.elva.calls('sendMessage')[0]!.response!.events!.length);
  }
  expect(counts).toEqual([1, 2, 3]);
});
