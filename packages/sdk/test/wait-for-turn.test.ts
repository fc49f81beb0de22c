import { TimeoutError } from '@turnwise/sdk';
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

/** Waits on a Domus that moves to its next state each time the list is read. */
async function wait(states: State[], options: WaitOptions = {}, ui_message_sequence = 3) {
  let looks = 0;
  const { baseUrl } = await serve((response, request) => {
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
  const domus = createDomus({ baseUrl, token, userId: 'u', familyId: 'f' });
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
