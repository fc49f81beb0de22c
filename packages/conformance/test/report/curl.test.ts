import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startListeners } from '../../src/listeners/listeners.ts';
import type { Respond } from '../../src/listeners/receiver.ts';
import { curlLines } from '../../src/report/curl.ts';
import type { Step } from '../../src/report/report.ts';
import { quote } from '../../src/report/shell.ts';
import { step } from './sample.ts';

const listeners = await startListeners({ webhook: {} });
afterAll(() => listeners.close());

const TOKEN = `sk_$(echo ran) "'`;
const SHELL_TEXT = `'; echo ran; '"$(echo ran)\`echo ran\` $HOME \${HOME} !! \\ * ~ %s # é😀`;

/** Feeds the lines to bash as if they were pasted, history expansion included. */
async function paste(lines: string[], env: object = { TURNWISE_SOAT_1_TOKEN: TOKEN }) {
  const running = promisify(execFile)('bash', ['--norc'], { env: { PATH: process.env.PATH, ...env } });
  running.child.stdin!.end(['set -H -o history', ...lines, ''].join('\n'));
  return (await running.catch((error) => error)).stdout;
}

async function send(steps: Step[], respond?: Respond, env?: object) {
  const inbox = listeners.webhook!.open(respond);
  const lines = curlLines(steps, inbox.url);
  expect(lines.join('').replaceAll('\\\n', '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  await paste(lines, env);
  return inbox.received.map((request) => ({ ...request, url: request.url.replace(/^\/inbox\/\w+/, '') }));
}

test('bash reads any quoted text back as it was', async () => {
  const unit = fc.oneof(fc.constantFrom(...SHELL_TEXT, '\n', '\t', '\x1b', '\x01', '\x7f', '\u202e'), fc.string());
  const texts = fc.sample(fc.string({ unit }), { seed: 1, numRuns: 500 });
  const output = await paste(texts.map((text) => `printf '%s\\0' ${quote(text)}`));
  expect(output.split('\0').slice(0, -1)).toEqual(texts);
});

test('sends hostile paths, headers and bodies as they were, with the secret from the environment', async () => {
  const body = { [SHELL_TEXT]: `${SHELL_TEXT}\n\0\x9b\ud800` };
  const sent = step('PUT', "/a'b/[1-3]?q=$(x)&r={a,b}!", body);
  Object.assign(sent.request.headers, { 'x-text': SHELL_TEXT.slice(0, -4), 'x-empty': '' });
  expect(await send([sent])).toMatchObject([
    {
      method: 'PUT',
      url: sent.request.path,
      headers: { authorization: `Bearer ${TOKEN}`, 'x-text': SHELL_TEXT.slice(0, -4), 'x-empty': '' },
      body,
    },
  ]);
});

test.each([['@file'], [''], ['{"a":\n\x1b'], [`a\x001${SHELL_TEXT}`], ['é'.repeat(200_000)]])(
  'sends a raw body as it stands, with no media type of its own (%#)',
  async (body) => {
    const [received] = await send([
      { ...step('POST', '/'), request: { method: 'POST', path: '/', headers: {}, body, raw: true } },
    ]);
    expect(received!.text).toBe(body);
    expect(received!.headers['content-type']).toBeUndefined();
  },
);

test('gives later steps the fresh ids, from JSON and from a stream', async () => {
  const stream = { status: 200, headers: { 'content-type': 'text/event-stream' } };
  const answers = [
    { body: { data: [{ 'a/b': 'new/"id' }] } },
    { body: ': ping\r\n\r\ndata: {}\r\n\r\ndata: {"id":42}\r\n\r\ndata: [DONE]\r\n\r\n' },
  ];
  const received = await send(
    [
      step('POST', '/v1', {}, { made: [{ id: 'old/"id-123', pointer: '/data/0/a~1b' }] }),
      step('POST', '/v1', {}, { made: [{ id: '1', pointer: '/1/id' }], response: stream }),
      step('PUT', '/v1/old%2F%22id-123/1', { parent: 'old/"id-123', ticket_id: 1, position: 1 }),
    ],
    (_request, index) => answers[index],
  );
  expect(received[2]).toMatchObject({
    url: '/v1/new%2F%22id/42',
    body: { parent: 'new/"id', ticket_id: 42, position: 1 },
  });
});

test('sends nothing that lacks its id or its secret', async () => {
  const steps = [
    step('POST', '/a', {}, { made: [{ id: 'conv_12345', pointer: '/id' }] }),
    step('DELETE', '/a/conv_12345'),
  ];
  expect((await send(steps)).map(({ method }) => method)).toEqual(['POST']);
  expect(await send(steps, undefined, {})).toEqual([]);
});

test('has a whole burst in flight before any answer, and gives later steps its ids', async () => {
  const inBurst = (body: unknown, rest = {}) => step('POST', '/a', body, { burst: 1, ...rest });
  const made = [{ id: 'conv_12345', pointer: '/id' }];
  const steps = [inBurst(1), inBurst(2, { made }), inBurst('é'.repeat(40_000)), step('GET', '/a/conv_12345')];
  const paths: unknown[] = [];
  const held: (() => void)[] = [];
  const server = createServer(async (request, response) => {
    const body = await text(request);
    paths.push(request.url);
    held.push(() => response.end(JSON.stringify({ id: `from-${body.slice(0, 1)}` })));
    if (paths.length >= 3) for (const answer of held.splice(0)) answer();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  await paste(curlLines(steps, `http://127.0.0.1:${(server.address() as AddressInfo).port}`));
  expect(paths).toEqual(['/a', '/a', '/a', '/a/from-2']);
});
