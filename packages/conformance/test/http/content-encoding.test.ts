import zlib from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decoded } from '../../src/http/content-encoding.ts';
import { fetchTransport, socketTransport } from '../../src/http/transport.ts';
import { get, listen } from './local.ts';

const TEXT = JSON.stringify({ text: 'Grüße 🎉 '.repeat(50) });
const { zstdCompressSync } = zlib as { zstdCompressSync?: (text: string) => Buffer };
const BODIES: [string, Buffer][] = [
  ['gzip', zlib.gzipSync(TEXT)],
  ['X-Gzip', zlib.gzipSync(TEXT)],
  ['deflate', zlib.deflateSync(TEXT)],
  ['deflate', zlib.deflateRawSync(TEXT)],
  ['br', zlib.brotliCompressSync(TEXT)],
  ['identity', Buffer.from(TEXT)],
  ['deflate, br,gzip', zlib.gzipSync(zlib.brotliCompressSync(zlib.deflateSync(TEXT)))],
];
if (zstdCompressSync) BODIES.push(['zstd', zstdCompressSync(TEXT)]);

const answering = async (encoding: string, body: Buffer | string, status = 200) =>
  `http://${await listen((_, response) => response.writeHead(status, { 'content-encoding': encoding }).end(body))}`;

describe.each(BODIES)('%s (%#)', (encoding, body) => {
  test('is decoded once, from a socket, from fetch, and from a handler that stands in for fetch', async () => {
    const url = await answering(encoding, body);
    const handler = async () => new Response(new Uint8Array(body), { headers: { 'content-encoding': encoding } });
    for (const transport of [socketTransport({}, {}), fetchTransport(fetch), fetchTransport(handler)]) {
      const { text, failure } = await get(url, transport);
      expect({ text, failure }).toEqual({ text: TEXT });
    }
  });

  test('is decoded wherever the chunks end', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.nat(body.length)), async (cuts) => {
        const ends = [...cuts.sort((a, b) => a - b), body.length];
        const chunks = ends.map((end, index) => body.subarray(ends[index - 1] ?? 0, end));
        const parts = [];
        for await (const part of decoded(chunks, encoding)) parts.push(part);
        expect(Buffer.concat(parts).toString()).toBe(TEXT);
      }),
      { seed: 1, numRuns: 10 },
    ));
});

test.each([
  ['gzip', zlib.createGzip],
  ['br', zlib.createBrotliCompress],
])('a %s stream gives each event before the next is sent, and keeps them if it breaks', async (encoding, create) => {
  let next = () => {};
  const host = await listen((_, response) => {
    const encoder = create();
    encoder.pipe(response.writeHead(200, { 'content-encoding': encoding, 'content-type': 'text/event-stream' }));
    let sent = 0;
    next = () => (sent < 3 ? encoder.write(`data: ${++sent}\n\n`, () => encoder.flush()) : response.destroy());
    next();
  });
  const { events, failure } = await get(`http://${host}`, undefined, { onEvent: () => next() });
  expect(events?.map(({ json }) => json)).toEqual([1, 2, 3]);
  expect(failure).toEqual({ kind: 'connection', message: expect.stringContaining('closed') });
});

test('the size limit counts decoded bytes', async () => {
  const { failure } = await get(await answering('gzip', zlib.gzipSync(Buffer.alloc(2e6))));
  expect(failure).toEqual({ kind: 'endless', message: 'the answer passed 1000000 bytes' });
});

test.each([
  ['compress', TEXT, 'the content encoding "compress"'],
  ['gzip', TEXT, 'not valid gzip'],
  ['gzip', zlib.gzipSync(TEXT).subarray(0, 30), 'not valid gzip'],
  ['br, gzip', zlib.gzipSync(TEXT), 'not valid br'],
  ['gzip,'.repeat(6), TEXT, '6 content encodings'],
])('what cannot be decoded is a failure that names it: %s (%#)', async (encoding, body, message) => {
  expect(await get(await answering(encoding, body))).toMatchObject({
    status: 200,
    failure: { kind: 'connection', undecodable: true, message: expect.stringContaining(message) },
  });
});

test('an answer with no body may name an encoding', async () => {
  const { status, failure } = await get(await answering('gzip', '', 204));
  expect([status, failure]).toEqual([204, undefined]);
});
