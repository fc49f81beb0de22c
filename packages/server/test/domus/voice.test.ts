import { describe, expect, test } from 'vitest';
import { modelEndpoint } from '../support/model-endpoint.ts';
import { domusDeployment, STORES, said } from './deployment.ts';

const call = (id: string) => ({ type: 'tool_call', tool_call: { id, name: 'task.create', arguments: { Due: 1 } } });
const result = (tool_call_id: string, content: object) => ({
  type: 'tool_result',
  tool_result: { tool_call_id, name: 'task.create', content },
});

describe.each(STORES)('on %s', async (store) => {
  const { one, as, user, withModel, modelAddress } = await domusDeployment(store);
  const spoken = ({ messages }: any) => messages.map(({ segments }: any) => segments[0].text);

  test('a voice session begins under a fresh id, and shares its conversation with chat', async () => {
    const spare = as({ familyId: one.secondFamilyId });
    const pick = () => spare.data(spare.call('GET', '/voice-agent/get-or-create-conversation-id'));
    const { conversation_id, is_new } = await pick();
    expect([is_new, (await spare.rounds(conversation_id)).conversation_exists]).toEqual([true, false]);
    expect((await spare.tryAdd([said('user', 'Hi')], { conversation_id, is_new: false })).status).toBe(404);

    const added = await spare.add([said('user', 'Hi'), said('assistant', 'Hello')], { conversation_id });
    await spare.send('Typed', { conversation_id });
    expect(await pick()).toEqual({ conversation_id, is_new: false });
    expect((await spare.listed(conversation_id)).title).toBe('Call');
    const { messages } = await spare.history(conversation_id, 'limit=2');
    expect(messages.map(({ id }: any) => id)).toEqual(added.message_ids);
    expect(spoken(await spare.rounds(conversation_id))).toEqual(['Hi', 'Hello', 'Typed', 'You said: Typed']);
  });

  test('rounds are the last turns, and a late message stays with its own', async () => {
    const turns = [await user.add([said('user', '1')])];
    const { conversation_id } = turns[0];
    for (const text of '23456') turns.push(await user.add([said('user', text)], { conversation_id }));
    await user.data(user.update(turns[0], said('assistant', 'late 1')));
    await user.data(user.update(turns[4], said('assistant', 'late 5')));
    expect((await user.update(turns[5], said('user', 'no'))).status).toBe(400);

    expect(spoken(await user.rounds(conversation_id))).toEqual(['2', '3', '4', '5', 'late 5', '6']);
    expect(spoken(await user.rounds(conversation_id, 'limit=1'))).toEqual(['6']);
    expect(await user.rounds(conversation_id, 'limit=10000')).toMatchObject({ count: 8 });
  });

  test("a model sees only a result's modelVisibleData, and people see all of it", async () => {
    const model = await modelEndpoint([{ text: 'Done' }], modelAddress);
    const content = { modelVisibleData: { made: 1 }, forPeople: 'confetti' };
    const turn = await withModel.add([said('user', 'Add'), { role: 'assistant', segments: [call('a'), call('lost')] }]);
    const { conversation_id } = turn;
    await withModel.update(turn, { role: 'tool', segments: [result('a', content), result('stray', { n: 2 })] });

    const { segments } = (await withModel.rounds(conversation_id)).messages[2];
    expect(segments).toEqual([result('a', { made: 1 }), result('stray', { n: 2 })]);
    expect((await withModel.history(conversation_id)).messages[2].contents[0].content.result).toEqual(content);

    await withModel.send('Thanks', { conversation_id });
    expect(model.prompts()[0].messages.slice(1)).toMatchObject([
      { role: 'user', content: 'Add' },
      { role: 'assistant', tool_calls: [{ id: 'a', function: { name: 'task_create' } }] },
      { role: 'tool', tool_call_id: 'a', content: '{"made":1}' },
      { role: 'assistant', content: '[task.create returned] {"n":2}' },
      { role: 'user', content: 'Thanks' },
    ]);
  });

  test('each use of a tool becomes one card', async () => {
    const segments = [{ type: 'text', text: 'x' }, call('a'), call('b'), { type: 'tool_call' }, result('a', { ok: 1 })];
    const { contents } = await user.data(user.call('POST', '/voice-agent/build-tool-cards', { segments }));
    expect(contents).toMatchObject([
      { type: 'card', content: { status: 'completed', arguments: { Due: 1 }, result: { ok: 1 } } },
      { type: 'card', content: { status: 'pending' }, metadata: { tool_call_id: 'b' } },
    ]);
  });

  test('too many messages at once are refused', async () => {
    const { status, body } = await user.tryAdd(Array(10_001).fill(said('user', 'x')));
    expect([status, body.message]).toEqual([400, expect.stringContaining('at most 10000')]);
  });
});
