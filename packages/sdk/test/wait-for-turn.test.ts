import { TimeoutError } from '@turnwise/sdk';
import { openConversation } from '@turnwise/sdk/conversation';
import { createDomus, type WaitOptions } from '@turnwise/sdk/domus';
import { expect, test } from 'vitest';
import { failure, json, serve, token } from './local-server.ts';

const message = (sequence: number, role: string, status = 'completed') => ({
  id: `m${sequence}`,
  sequence,
  role,
  status,
});
const question = message(3, 'user');
const answer = message(4, 'assistant');

interface State {
  active?: string | null;
  messages: object[];
}

/** A Domus that moves to its next state each time the list is read. */
async function domusIn(states: State[]) {
  let looks = 0;
  const { baseUrl } = await serve((response, request) => {
    const sent = { conversation_id: 'c', turn_id: 't', ui_message_sequence: 3 };
    if (request.url.includes('/send')) return json({ code: 0, data: sent })(response, request);
    if (request.url.includes('/list')) looks++;
    const { active, messages } = states[Math.min(looks, states.length) - 1]!;
    const data = {
      conversations: [
        { id: 'other', active_turn_id: 'busy' },
        { id: 'c', active_turn_id: active },
      ],
      total_count: 2,
      messages: [message(2, 'assistant'), ...messages].filter(
        ({ sequence }: any) => sequence > request.query.after_seq!,
      ),
      has_more: false,
    };
    json({ code: 0, data })(response, request);
  });
  return createDomus({ baseUrl, token, userId: 'u', familyId: 'f' });
}

async function wait(states: State[], options: WaitOptions = {}, ui_message_sequence = 3) {
  const domus = await domusIn(states);
  return domus.waitForTurn({ conversation_id: 'c', turn_id: 't', ui_message_sequence }, { intervalMs: 0, ...options });
}

test('it waits while the turn is active, though an answer already shows', async () => {
  const early = { active: 't', messages: [question, message(4, 'assistant', 'unheard-of')] };
  expect(await wait([early, early, { active: null, messages: [question, answer] }])).toEqual([answer]);
});

test('it goes by the messages where a deployment does not name the active turn', async () => {
  const writing = message(4, 'assistant', 'streaming');
  const states = [[question], [question, writing], [question, answer]].map((messages) => ({ messages }));
  expect(await wait(states)).toEqual([answer]);
});

test("it stops before the next turn, whichever side's sequence it was given", async () => {
  const states = [
    { active: 'next', messages: [question, answer, message(5, 'user'), message(6, 'assistant', 'streaming')] },
  ];
  expect(await wait(states, {}, 3)).toEqual([answer]);
  expect(await wait(states, {}, 4)).toEqual([answer]);
});

test('a turn that was interrupted before any answer gives none', async () => {
  expect(await wait([{ active: 't', messages: [question] }, { messages: [question] }])).toEqual([]);
  expect(await wait([{ active: null, messages: [question] }])).toEqual([]);
});

test('a turn that never ends is a TimeoutError, or the reason of an abort', async () => {
  const states = [{ active: 't', messages: [] }];
  expect(await failure(wait(states, { timeoutMs: 50 }))).toBeInstanceOf(TimeoutError);
  const signal = AbortSignal.timeout(50);
  expect(await failure(wait(states, { signal, intervalMs: 600_000 }))).toBe(signal.reason);
});

const saying = (status: string, content: unknown) => ({ ...answer, status, contents: [{ type: 'text', content }] });

test.each(['failed', 'ERROR'])('a turn whose answer is %s is a StreamError with the text so far', async (status) => {
  const error = await failure(wait([{ active: null, messages: [question, saying(status, { text: 'Let me' })] }]));
  expect(error).toMatchObject({
    name: 'StreamError',
    text: 'Let me',
    message: expect.stringContaining('Turn t failed'),
  });
});

test('a tool that failed does not fail a turn that went on', async () => {
  const messages = [message(4, 'tool', 'failed'), message(5, 'assistant')];
  expect(await wait([{ active: null, messages }])).toEqual(messages);
});

test('followTurn gives the answer each time it changes', async () => {
  const steps = [saying('streaming', 'We'), saying('streaming', 'We open'), saying('completed', 'We open')];
  const states = [[], [steps[0]!], [steps[0]!], [steps[1]!]].map((messages) => ({ active: 't', messages }));
  const domus = await domusIn([...states, { active: null, messages: [steps[2]!] }]);
  const seen = [];
  const sent = { conversation_id: 'c', turn_id: 't', ui_message_sequence: 3 };
  for await (const answers of domus.followTurn(sent, { intervalMs: 0 })) seen.push(answers);
  expect(seen).toEqual(steps.map((step) => [step]));
});

test('a conversation gives each piece once, though a look is stale or the answer is rewritten', async () => {
  const texts = ['Thinking', 'We', 'We open', 'We', 'We open at nine.'];
  const states = texts.map((text) => ({ active: 't', messages: [saying('streaming', text)] }));
  const domus = await domusIn([...states, { active: null, messages: [saying('completed', texts.at(-1))] }]);
  const pieces = [];
  for await (const event of await (await openConversation(domus)).send('Hi'))
    if (event.type === 'text') pieces.push(event.text);
  expect(pieces).toEqual(['Thinking', '\n\nWe', ' open', ' at nine.']);
});

test.each([
  ['generating', true],
  ['cancelled', true],
  ['done', undefined],
])('a stored reply that is %s has incomplete: %s', async (status, incomplete) => {
  const { baseUrl } = await serve(json({ code: 0, data: { messages: [saying(status, 'We')], has_more: false } }));
  const chat = await openConversation(createDomus({ baseUrl, token, userId: 'u', familyId: 'f' }), { id: 'c' });
  expect((await chat.messages())[0]?.incomplete).toBe(incomplete);
});
