import { ContractError } from '@turnwise/sdk';
import { parseWebhook } from '@turnwise/sdk/velents/webhooks';
import { expect, test } from 'vitest';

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
  [payload('onRinging', { extraction }), 'event.type'],
  [payload('onEnded', { extraction }), /event: result.history: [^;]*$/],
  [{ ...payload('onStarted', { extraction }), agent: { id: '17' } }, 'agent.id'],
])('the body %j is refused', (body, words) => {
  expect(() => parseWebhook(body)).toThrow(ContractError);
  expect(() => parseWebhook(body)).toThrow(words);
});
