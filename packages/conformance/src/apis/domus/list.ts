import { asWritten, like } from '../../packs/authoring.ts';
import { owner } from './callers.ts';
import type { Conversation } from './model.ts';
import { ask, defaultLimit, listing, maxLimit, type Place } from './requests.ts';
import { type Context, promisesOf, rule } from './rule.ts';
import { creates, newVoice } from './things.ts';

const operation = 'listChatConversations';
export const onList = promisesOf(operation);

/** How many pages of the list are searched for one conversation. */
const maxPages = 4;

/** Reads the list until a page has the conversation. `searched` is false if the list is too long to tell. */
export async function findListed(t: Context, { id, as }: Place) {
  for (let page = 0, offset = 0; page < maxPages; page++) {
    const { conversations, total_count: total } = await ask(t, listing(as, { limit: maxLimit, offset }));
    const rows = conversations.filter((row) => row.id === id);
    if (rows.length > 0) return { rows, searched: true };
    if (conversations.length < maxLimit && offset + maxLimit >= total)
      return { rows, searched: offset <= page * maxLimit };
    // The order is open, but a new conversation is likely to be near one end.
    offset = Math.max(offset + maxLimit, total - (maxPages - page - 1) * maxLimit + 1);
  }
  return { rows: [], searched: false };
}

/** The turn that the list shows as active in a conversation. */
export const activeIn = async (t: Context, place: Place) =>
  (await findListed(t, place)).rows[0]?.active_turn_id ?? undefined;

const complete = onList(
  'list/complete',
  "The list has each of the user's conversations in the family once, from chat and from voice.",
  { harm: 'data', mustRepeat: true },
);
const seconds = onList('list/updated-in-seconds', 'updated_at is a Unix time in seconds.');
const activeTurn = onList('list/active-turn', 'active_turn_id names a turn while it is active, and no longer.', {
  fleeting: true,
});
export const listed = { complete, seconds, activeTurn };

/** Finds the conversation in the list, and holds its row to the model. */
export async function checkListed(t: Context, conversation: Conversation) {
  const { rows, searched } = await findListed(t, conversation);
  if (!searched) t.undecided('The list of conversations is too long to search.', 'Give a user who has fewer.');
  const [row] = rows;
  const times = `The conversation is listed ${rows.length} times.`;
  if (!t.verify(rows.length === 1, times, complete, { expected: conversation.id }) || !row) return undefined;
  const { updated_at: time, active_turn_id: active } = row;
  // Wide enough for any clock, and too narrow for a time in another unit.
  if (typeof time === 'number')
    t.verify(time > 1e8 && time < 1e11, 'updated_at is no time in seconds.', seconds, { received: time });
  // A voice turn can still be appended to, so it may count as active.
  const over = conversation.chat.some(({ id, via }) => id === active && via !== 'stream');
  t.verify(!over, 'A completed turn is shown as active.', activeTurn, { received: active });
  const title = asWritten('title', conversation.title);
  if (title) t.expect.soft(row, 'The list shows another title.', creates).toEqual(like({ title }));
  return row;
}

const stated = onList('list/states-window', 'A page states its limit and offset, which are 20 and 0 by default.');
const total = onList('list/total', 'total_count counts the whole list, whatever the page.', { mustRepeat: true });

/** `stamp` is what changes when somebody writes, whatever the order of the rows. */
async function readPage(t: Context, query: { limit?: number; offset?: number } = { limit: maxLimit }) {
  const data = await ask(t, listing(owner, query));
  t.expect
    .soft(data, 'The page states another window.', stated)
    .toMatchObject({ limit: defaultLimit, offset: 0, ...query });
  const { conversations, total_count: count } = data;
  const stamp = [count, ...conversations.map(({ id, updated_at }) => `${id} ${updated_at}`).sort()].join();
  return { ids: conversations.map(({ id }) => id), stamp, count };
}

/** Makes the list at least this long, and reads its start. */
async function listOf(t: Context, length: number) {
  const { value: first, show } = await t.aside(() => readPage(t));
  const lacking = t.limits.readOnly ? 0 : length - first.ids.length;
  for (let made = 0; made < lacking; made++) await newVoice(t);
  if (lacking > 0) return readPage(t);
  show();
  return first;
}

const window = rule({
  id: 'list/window',
  promise: 'limit and offset cut a window from the list, so that its pages yield each conversation once.',
  operation,
  mustRepeat: true,
  also: [total, stated],
  alone: 'first',
  async check(t) {
    const { ids, count, stamp } = await listOf(t, 3);
    const isWhole = ids.length < maxLimit;
    const limit = Math.max(1, Math.ceil(ids.length / 2));
    const pages = [await readPage(t, { limit }), await readPage(t, { limit, offset: limit })];
    if (isWhole) pages.push((await t.aside(() => readPage(t, { limit, offset: 2 * limit }))).value);

    const [seen, counts] = [pages.map((page) => page.ids), [count, ...pages.map((page) => page.count)]];
    const once = seen.flat().sort().join() === ids.toSorted().join() && seen.every(({ length }) => length <= limit);
    const counted = counts.every((other) => (isWhole ? other === ids.length : other === count && count >= maxLimit));
    // Others may be adding and moving conversations, so a mismatch counts only if the list is the same afterwards.
    if (!once || !counted) {
      const read = async () => (await t.aside(() => readPage(t))).value;
      let now = await read();
      // Either the order is unstable, or others' writes have moved rows within the second that updated_at shows.
      if (now.stamp === stamp && now.ids.join() !== ids.join()) now = await t.sleep(1100).then(read);
      if (now.stamp !== stamp) t.retry('Others were changing the list of conversations.');
    }
    const uneven = `Pages of ${limit} do not yield each of ${ids.length} conversations once.`;
    t.verify(once && new Set(ids).size === ids.length, uneven, { expected: ids, received: seen });
    const totals = { expected: isWhole ? ids.length : count, received: counts };
    t.verify(counted, 'total_count is not the length of the list on every page.', total, totals);
  },
});

const defaultSize = rule({
  id: 'list/default-size',
  promise: 'Without a limit, a page of a longer list holds 20 conversations.',
  operation,
  // By then, the run's own conversations have made the list long enough.
  alone: 'last',
  async check(t) {
    const { ids } = await listOf(t, t.config.disposable ? defaultLimit + 1 : 0);
    if (ids.length <= defaultLimit) t.need(t.config.disposable, 'disposable');
    const conversations = (await readPage(t, {})).ids.length;
    t.expect({ conversations }, 'The page has another size.').toEqual({
      conversations: Math.min(defaultLimit, ids.length),
    });
  },
});

export const listRules = [window, defaultSize];
