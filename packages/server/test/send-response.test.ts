import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { sendResponse } from '../src/http/send-response.ts';
import { localServer } from './support/local-server.ts';

const MEGABYTE = 'x'.repeat(2 ** 20);

/** Asks for an answer, and reads none of it. `sent` resolves once the server is done with it. */
async function ask(answer: { body?: string; stream?: AsyncGenerator<string> }, stallMs?: number) {
  let sent: Promise<boolean> | undefined;
  const { url } = await localServer((response) => {
    sent = sendResponse(response, { status: 200, headers: {}, ...answer }, stallMs).then(() => response.destroyed);
  });
  const [response] = (await once(get(url), 'response')) as [IncomingMessage];
  return { response, sent };
}

function endless() {
  const state = { made: 0, ended: false };
  async function* frames() {
    try {
      for (; state.made < 1000; state.made++) yield MEGABYTE;
    } finally {
      state.ended = true;
    }
  }
  return { state, stream: frames() };
}

test.each(['stalls', 'leaves'])('a stream waits for its reader, and ends when that one %s', async (how) => {
  const { state, stream } = endless();
  const { response, sent } = await ask({ stream }, how === 'stalls' ? 100 : undefined);
  if (how === 'leaves') response.destroy();
  expect([await sent, state.ended]).toEqual([true, true]);
  expect(state.made).toBeLessThan(50);
});

test('a large body is not kept for a reader that stalls', async () => {
  const { response, sent } = await ask({ body: MEGABYTE.repeat(50) }, 100);
  expect(await sent).toBe(true);
  await expect(text(response)).rejects.toThrow('aborted');
});

test("a quiet stream is not taken for a stalled reader's", async () => {
  async function* frames() {
    yield MEGABYTE;
    await delay(2500);
    yield 'end';
  }
  const { response } = await ask({ stream: frames() }, 2000);
  expect((await text(response)).slice(-4)).toBe('xend');
});
