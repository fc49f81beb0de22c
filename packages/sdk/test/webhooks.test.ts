import { inspect } from 'node:util';
import { ContractError } from '@turnwise/sdk';
import { parseWebhook, readWebhook, WebhookError } from '@turnwise/sdk/velents/webhooks';
import { describe, expect, test } from 'vitest';
import { failure } from './local-server.ts';

const agent = { id: 17, public: 'harbour_books_Agent_17' };
const conversation = { id: 311, phone: '+12025550143', values: { name: 'منى' } };
const message = { customer: 'Thursday', agent: 'Noted', timestamp: '2026-03-09T08:30:00Z' };
const history = [{ role: 'agent', message: 'Which day?', timestamp: '2026-03-09 08:29:00' }];
const extraction = { day: 'Thursday' };
const payload = (type: string, result: object) => ({
  event: { type, about: 'conversation' },
  agent,
  conversation,
  result,
});

test.each([
  ['onStarted', { extraction }],
  ['onMessage', { extraction, message }],
  ['onUpdate', { extraction, message, history }],
  ['onEnded', { extraction, history }],
])('%s is read from JSON, text and bytes', (type, result) => {
  const sent = payload(type, result);
  const bytes = new TextEncoder().encode(JSON.stringify(sent));
  for (const body of [sent, JSON.stringify(sent), bytes, bytes.buffer, Buffer.from(bytes)]) {
    expect(parseWebhook(body)).toEqual({ ...sent, type, custom: {} });
  }
});

test('an empty array stands for an empty object', () => {
  const sent = { ...payload('onStarted', { extraction: [] }), conversation: { ...conversation, values: [] } };
  const { result, conversation: read } = parseWebhook(sent);
  expect([result.extraction, read.values]).toStrictEqual([{}, {}]);
});

test("the caller's own keys are kept apart, so that none can pose as the type", () => {
  const webhook = parseWebhook({ ...payload('onStarted', { extraction }), type: 'reminder', order: 7 });
  expect([webhook.type, webhook.custom]).toEqual(['onStarted', { type: 'reminder', order: 7 }]);
});

test.each([
  [undefined, 'has no JSON body'],
  ['{"event":', 'has no JSON body'],
  [null, 'expected object'],
  [new Request('http://127.0.0.1/'), 'Pass a web Request to readWebhook'],
  [Promise.resolve('{}'), 'Await it'],
  [{ ...payload('onStarted', { extraction }), agent: 'Sam' }, 'webhook.body has a key named "agent"'],
  [payload('onMessage', { extraction: 'x', message }), /event: result.extraction: [^;]*$/],
  [payload('onRinging', { extraction }), /event.type: expected one of .*received "onRinging"$/],
  [payload('onEnded', { extraction }), /event: result.history: [^;]*$/],
  [{ ...payload('onStarted', { extraction }), agent: { id: '17' } }, 'agent.id'],
])('the body %j is refused', (body, words) => {
  expect(() => parseWebhook(body)).toThrow(ContractError);
  expect(() => parseWebhook(body)).toThrow(words);
});

test.each([
  [null, {}],
  [undefined, {}],
  [['a'], { 0: 'a' }],
])('values and an extraction of %j are read as %j', (given, read) => {
  const sent = { ...payload('onStarted', { extraction: given }), conversation: { ...conversation, values: given } };
  const webhook = parseWebhook(JSON.stringify(sent));
  expect([webhook.conversation.values, webhook.result.extraction]).toStrictEqual([read, read]);
});

test("an exchange's time may be in any format", () => {
  const result = { extraction, message: { ...message, timestamp: '2026-03-09 08:30:00' } };
  expect(parseWebhook(payload('onMessage', result)).result).toEqual(result);
});

describe('a request', () => {
  const secret = 'correct-horse-battery';
  const options = { headers: { 'X-Hook-Secret': `${secret}\n` } };
  const body = JSON.stringify(payload('onStarted', { extraction }));
  const post = (given: string | undefined, init: RequestInit = {}) =>
    new Request('http://127.0.0.1/', {
      method: 'POST',
      body,
      headers: given === undefined ? {} : { 'x-hook-secret': given },
      ...init,
    });

  test('with the secret is read', async () => {
    expect(await readWebhook(post(secret), options)).toEqual(parseWebhook(body));
  });

  test.each([
    [post(undefined), 401, 'has no X-Hook-Secret header'],
    ...['', secret.slice(0, -1), secret + secret, `C${secret.slice(1)}`].map((given): [Request, number, string] => [
      post(given),
      401,
      'does not hold the expected value',
    ]),
    [post(secret, { method: 'PUT' }), 405, 'this is a PUT'],
    [post(secret, { body: '' }), 400, 'It is empty'],
    [post(secret, { body: 'event=onStarted' }), 400, 'in another format'],
    [post(secret, { body: new Uint8Array(10 * 2 ** 20 + 1) }), 413, 'larger than 10 MB'],
  ])('of kind %# is refused with its cause, and without the secret', async (request, status, cause) => {
    const error = await failure(readWebhook(request, options));
    expect(error).toBeInstanceOf(WebhookError);
    expect(error).toMatchObject({ status, message: expect.stringContaining(cause) });
    expect(inspect(error, { depth: null })).not.toContain('horse');
    if (status === 401) expect(request.bodyUsed).toBe(false);
  });

  test.each([undefined, {}, { 'X-Hook-Secret': undefined }, { 'X-Hook-Secret': '' }])(
    'is never let in by the headers %j',
    async (headers) => {
      expect(await failure(readWebhook(post(''), { headers } as any))).toMatchObject({ name: 'TurnwiseError' });
    },
  );

  test('whose body has been read says so', async () => {
    const request = post(secret);
    await request.text();
    await expect(readWebhook(request, options)).rejects.toThrow('read already');
  });
});
