import { like } from '../../../engine/expectation.ts';
import { owner } from '../callers.ts';
import { ask } from '../envelope.ts';
import { defaultLimit, listing, maxLimit } from '../requests.ts';
import { lists } from '../rules.ts';
import { newVoice } from '../things.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';

interface Page {
  ids: string[];
  /** What changes when somebody writes, whatever the order of the rows. */
  stamp: string;
  total: number;
}

async function readPage(t: DomusTrial, query: { limit?: number; offset?: number }): Promise<Page> {
  const data = await ask(t, listing(owner, query));
  const { limit = defaultLimit, offset = 0 } = query;
  t.same(lists.stated, like({ limit, offset }), data, 'The page states another window.');
  const { conversations, total_count: total } = data;
  const stamp = [total, ...conversations.map(({ id, updated_at }) => `${id} ${updated_at}`).sort()].join();
  return { ids: conversations.map(({ id }) => id), stamp, total };
}

/** Makes the list at least this long, and reads its start. */
async function listOf(t: DomusTrial, length: number): Promise<Page> {
  const first = await t.trail.aside(() => readPage(t, { limit: maxLimit }));
  const lacking = t.readOnly ? 0 : length - first.value.ids.length;
  for (let made = 0; made < lacking; made++) await newVoice(t);
  if (lacking > 0) return readPage(t, { limit: maxLimit });
  t.trail.cite(first.exchanges);
  return first.value;
}

/** Others may be adding and moving conversations, so a mismatch counts only if the list is the same afterwards. */
async function assertAtRest(t: DomusTrial, { ids, stamp }: Page): Promise<void> {
  const read = async (): Promise<Page> => (await t.trail.aside(() => readPage(t, { limit: maxLimit }))).value;
  let now = await read();
  if (now.stamp === stamp && now.ids.join() !== ids.join()) {
    // Either the order is unstable, or others' writes have moved rows within the second that updated_at shows.
    await t.sleep(1100);
    now = await read();
  }
  if (now.stamp !== stamp) t.inconclusive('Others were changing the list of conversations.');
}

const windows: DomusScenario = {
  id: 'paging/list',
  rules: [lists.window, lists.total, lists.stated],
  alone: 'first',
  async run(t) {
    const whole = await listOf(t, 3);
    const { ids, total } = whole;
    const isWhole = ids.length < maxLimit;
    const limit = Math.max(1, Math.ceil(ids.length / 2));
    const pages = [await readPage(t, { limit }), await readPage(t, { limit, offset: limit })];
    if (isWhole) pages.push((await t.trail.aside(() => readPage(t, { limit, offset: 2 * limit }))).value);

    const seen = pages.flatMap((page) => page.ids);
    const once = seen.toSorted().join() === ids.toSorted().join() && pages.every((page) => page.ids.length <= limit);
    const totals = [total, ...pages.map((page) => page.total)];
    const counted = totals.every((other) => (isWhole ? other === ids.length : other === total && total >= maxLimit));
    if (!once || !counted) await assertAtRest(t, whole);
    t.check(lists.window, once && new Set(ids).size === ids.length, {
      message: `Pages of ${limit} do not yield each of ${ids.length} conversations once.`,
      expected: ids,
      received: pages.map((page) => page.ids),
    });
    t.check(lists.total, counted, {
      message: 'total_count is not the length of the list on every page.',
      expected: isWhole ? ids.length : total,
      received: totals,
    });
  },
};

/** By the end, the run's own conversations have made the list long enough. */
const defaultSize: DomusScenario = {
  id: 'paging/list-size',
  rules: [lists.defaultSize],
  alone: 'last',
  async run(t) {
    const { ids } = await listOf(t, t.target.disposable ? defaultLimit + 1 : 0);
    if (ids.length <= defaultLimit) t.need(t.target.disposable, 'disposable');
    const page = await readPage(t, {});
    const expected = { conversations: Math.min(defaultLimit, ids.length) };
    t.same(lists.defaultSize, expected, { conversations: page.ids.length }, 'The page has another size.');
  },
};

export const listScenarios = [windows, defaultSize];
