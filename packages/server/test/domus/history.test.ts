import { describe, expect, test } from 'vitest';
import { domusDeployment, STORES, said } from './deployment.ts';

describe.each(STORES)('on %s', async (store) => {
  const { one, as, user } = await domusDeployment(store);
  const { conversation_id: id } = await user.add(Array.from({ length: 25 }, (_, n) => said('user', `${n + 1}`)));
  const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, n) => from + n);

  test.each([
    ['', range(1, 20), true],
    ['type=history&offset=22&limit=3', [23, 24, 25], false],
    ['offset=9007199254740991', [], false],
    ['type=latest', range(6, 25), true],
    ['type=latest&limit=25', range(1, 25), false],
    ['type=seq_back&before_seq=4&limit=2', [2, 3], true],
    ['type=seq_back&before_seq=3&limit=2', [1, 2], false],
    ['type=seq_back&before_seq=0', [], false],
    ['type=seq_back&before_seq=9223372036854775807&limit=1', [25], true],
    ['type=seq_forward&after_seq=22&limit=2', [23, 24], true],
    ['type=seq_forward&after_seq=25', [], false],
    ['type=seq_forward&after_seq=-9223372036854775808&limit=1', [1], true],
  ])('history?%s', async (query, sequences, has_more) => {
    const page = await user.history(id, query);
    expect(page).toMatchObject({ has_more, total_count: 25 });
    expect(page.messages).toMatchObject(sequences.map((n) => ({ sequence: n, contents: [{ content: `${n}` }] })));
  });

  test.each([
    ['before_seq=1', 'before_seq'],
    ['type=history&after_seq=0', 'after_seq'],
    ['type=latest&offset=0', 'offset'],
    ['type=latest&before_seq=1', 'before_seq'],
    ['type=seq_back', 'before_seq'],
    ['type=seq_back&before_seq=1&after_seq=1', 'after_seq'],
    ['type=seq_back&before_seq=9223372036854775808', 'before_seq'],
    ['type=seq_forward', 'after_seq'],
    ['type=seq_forward&after_seq=1&offset=0', 'offset'],
  ])('history?%s is refused for its %s', async (query, name) => {
    const { status, body } = await user.call('GET', `/chat/conversation/${id}/history?${query}`);
    expect([status, body.message]).toEqual([400, expect.stringContaining(name)]);
  });

  test('conversations page from the one changed last', async () => {
    const spare = as({ familyId: one.secondFamilyId });
    const ids: string[] = [];
    for (const text of 'abc') ids.unshift((await spare.send(text)).conversation_id);
    const pages = [await spare.list('limit=2'), await spare.list('limit=2&offset=2'), await spare.list('offset=3')];
    expect(pages.flatMap((page) => page.conversations.map(({ id }: any) => id))).toEqual(ids);
    expect(pages[2]).toEqual({ conversations: [], limit: 20, offset: 3, total_count: 3 });
  });
});
