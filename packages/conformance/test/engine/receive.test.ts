import fc from 'fast-check';
import { expect, test } from 'vitest';
import { receive } from '../../src/http/receive.ts';

async function read(chunks: AsyncIterable<Uint8Array> | Uint8Array[], timeoutMs = 30_000) {
  const headers = { 'content-type': 'Text/Event-Stream; charset=utf-8' };
  const transport = { send: async () => ({ status: 200, headers, chunks }), close: async () => {} };
  const bounds = { timeoutMs, bytes: 1e6, signal: new AbortController().signal };
  const { events, failure, joinedEvents } = await receive(transport, { method: 'POST', url: '', headers: {} }, bounds);
  return { data: events!.map(({ data, json }) => json ?? data), failure: failure?.kind, joinedEvents };
}

const EVENTS = [{ text: 'Grüße 🎉' }, { text: '你好' }, '[DONE]'];
const lines = EVENTS.map((event) => `data: ${typeof event === 'string' ? event : JSON.stringify(event)}`);

test('line ends, comments and chunk boundaries do not change the events', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom('\n', '\n\n', '\n\n: ping\n\n'),
      fc.boolean(),
      fc.array(fc.nat(120)),
      async (lineEnd, between, closed, cuts) => {
        const bytes = Buffer.from((lines.join(between) + (closed ? between : '')).replaceAll('\n', lineEnd));
        const ends = [...cuts.sort((a, b) => a - b), bytes.length];
        const chunks = ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
        const joinedEvents = between === '\n' ? lines.map((line) => line.slice(6)).join('\n') : undefined;
        expect(await read(chunks)).toEqual({ data: EVENTS, joinedEvents });
      },
    ),
    { seed: 1, numRuns: 300 },
  ));

test('one JSON value over several lines is one event, and no fault', async () => {
  expect(await read([Buffer.from('data: {"a":\ndata: 1}\n\n')])).toEqual({ data: [{ a: 1 }] });
});

test.each([
  ['connection', () => Promise.reject(new Error('reset'))],
  ['timeout', () => new Promise(() => {})],
])('a stream that fails by %s keeps the events so far', async (failure, fail) => {
  async function* chunks() {
    yield Buffer.from(`${lines[0]}\n\n`);
    await fail();
  }
  expect(await read(chunks(), 200)).toEqual({ data: [EVENTS[0]], failure });
});
