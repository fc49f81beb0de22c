import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { domusDeployment, said } from './deployment.ts';

const { one, two, as, user } = await domusDeployment();
const LIST = '/chat/conversation/list';
const failure = (status: number) => ({ status, body: { code: status * 100, message: expect.any(String), data: null } });

test.each([
  ['no token', { token: undefined }, 401],
  ['an expired token', { token: one.expiredToken }, 401],
  ['an altered token', { token: `${one.token}x` }, 401],
  ['no user', { userId: undefined }, 401],
  ['no family', { familyId: undefined }, 401],
  ["a relative's user id", { userId: one.relativeUserId }, 403],
  ["somebody else's family", { familyId: two.familyId }, 403],
  ['a family that is no UUID', { familyId: 'x'.repeat(5000) }, 403],
])('%s is refused in the envelope', async (_name, changes, status) => {
  expect(await as(changes).call('GET', LIST)).toMatchObject(failure(status));
});

test('the router, the parser and the validator answer in the envelope', async () => {
  const send = '/chat/message/send';
  expect(await user.call('POST', `/chat/conversation/${randomUUID()}/title:other`)).toMatchObject(failure(404));
  expect(await user.call('DELETE', LIST)).toMatchObject(failure(405));
  expect(await user.call('GET', `${LIST}?limit=101`)).toMatchObject(failure(400));
  expect(await user.call('GET', '/chat/conversation/%E0%A4%A/history')).toMatchObject(failure(400));
  expect(await user.call('POST', send, '{')).toMatchObject(failure(400));
  expect(await user.call('POST', send, {})).toMatchObject(failure(400));
  expect(await user.call('POST', send, '{}', { 'content-type': 'text/plain' })).toMatchObject(failure(415));
  expect(await user.trySend('x'.repeat(5_000_000))).toMatchObject(failure(413));
});

test.each([
  ['another tenant', two],
  ['a relative', { token: one.relativeToken, userId: one.relativeUserId }],
  ['the same user in another family', { familyId: one.secondFamilyId }],
])('%s can neither see nor change a conversation', async (_name, changes) => {
  const sent = await user.send('Private');
  const { conversation_id } = sent;
  const before = await user.history(conversation_id);
  const other = as(changes);
  const attempts = await Promise.all([
    other.call('GET', `/chat/conversation/${conversation_id}/history`),
    other.title(conversation_id),
    other.trySend('Hi', { conversation_id }),
    other.trySend('Hi', { conversation_id, is_memory_mode: true }),
    other.interrupt(sent),
    other.suggestions(sent),
    other.update(sent, said('assistant', 'Hi')),
    other.tryAdd([said('user', 'Hi')], { conversation_id, is_new: false }),
    other.tryAdd([said('user', 'Hi')], { conversation_id }),
  ]);
  expect(attempts.map(({ status }) => status)).toEqual([404, 404, 404, 404, 404, 404, 404, 404, 409]);
  expect(await other.rounds(conversation_id)).toMatchObject({ conversation_exists: false, messages: [], count: 0 });
  expect((await other.list()).total_count).toBe(0);
  expect(await user.history(conversation_id)).toEqual(before);
});

test('a turn is not reachable through another conversation', async () => {
  const crossed = { ...(await user.send('One')), conversation_id: (await user.send('Two')).conversation_id };
  expect((await user.interrupt(crossed)).status).toBe(404);
  expect((await user.suggestions(crossed)).status).toBe(404);
  expect((await user.update(crossed, said('assistant', 'Hi'))).status).toBe(404);
});

test('ids are the same in either letter case', async () => {
  const { conversation_id } = await user.send('Hello');
  const shouting = as({ userId: one.userId.toUpperCase(), familyId: one.familyId.toUpperCase() });
  expect((await shouting.history(conversation_id.toUpperCase())).total_count).toBe(2);
});

test("agent context describes the given family and user, among the caller's own", async () => {
  const context = (changes = {}) => {
    const body = { user_id: one.userId, family_id: one.familyId, timezone: 'UTC', ...changes };
    return user.call('POST', '/voice-agent/agent-context', body);
  };
  expect((await user.data(context())).environment).toMatchObject({
    family_info: {
      family_id: one.familyId,
      locale: 'en-US',
      roles: [{ user_id: one.userId }, { user_id: one.relativeUserId }, { user_id: null }],
    },
    user_brief: { shopping: { items: ['Oat milk', 'Apples'] } },
  });
  const relative = (await user.data(context({ user_id: one.relativeUserId }))).environment;
  expect([relative.user_brief.shopping, relative.chat_info]).toEqual([null, {}]);
  const spare = await user.data(context({ family_id: one.secondFamilyId }));
  expect(spare.environment.family_info.family_id).toBe(one.secondFamilyId);
  expect((await context({ user_id: two.userId })).status).toBe(403);
  expect((await context({ user_id: two.userId, family_id: two.familyId })).status).toBe(403);
  expect((await context({ timezone: 'Mars/Base' })).status).toBe(400);
});
