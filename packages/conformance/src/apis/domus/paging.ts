import { fc, like, matches, maybe, type PackRule, values } from '../../packs/authoring.ts';
import { owner } from './callers.ts';
import { round } from './contents.ts';
import { oldestFirst, onHistory, ordered, readHistory, shown, total } from './history.ts';
import { type Conversation, command, modelOf, type Row, slot, spokenIn } from './model.ts';
import { ask, call, defaultLimit, listing, maxLimit, type Place, placeOf, refuses, succeed } from './requests.ts';
import { type Context, type Operation, rule } from './rule.ts';
import { newVoice, restingChat } from './things.ts';

const operation = 'getChatConversationHistory';
const type = maybe(fc.constantFrom('history', 'latest', 'seq_back', 'seq_forward'));

const sequences = (rows: Row[]) => rows.map(({ sequence }) => shown(sequence));
const contentOf = (rows: Row[]) => rows.map(({ id, role, contents }) => ({ id, role, contents }));

/** A conversation at rest with at least `size` messages. Voice costs no model turn, but history need not show it. */
function filled(t: Context, size: number, text?: string): Promise<Place> {
  return t.run.once(`history of ${size} ${text}`, async () => {
    const rounds = (mark: string) =>
      Array.from({ length: size / 2 }, (_, at) => round(values.withMark(`${mark}-${at}`, text)));
    const place = await newVoice(t, owner, (mark) => rounds(mark).flat());
    const { rows } = (await t.aside(() => readHistory(t, place))).value;
    // A read that loses a message is for the windows to find.
    for (let count = rows.length; count < size - 1; count += 2) await ask(t, place.sending('Say hello.'));
    return place;
  });
}

/** All the messages. Two modes are asked, so that a fault in one is not laid to all the others. */
async function readWhole(t: Context, place: Place) {
  const read = (type: string) => t.aside(async () => (await readHistory(t, place, { type, limit: maxLimit })).rows);
  const [plain, newest] = [await read('history'), await read('latest')];
  return newest.value.length > plain.value.length ? newest : plain;
}

/** The whole of a conversation, read once for as long as nothing is written to it. */
async function wholeOf(t: Context, conversation: Conversation) {
  const writes = conversation.chat.length + spokenIn(conversation).length;
  if (conversation.whole?.writes !== writes) conversation.whole = { writes, ...(await readWhole(t, conversation)) };
  conversation.whole.show();
  return conversation.whole;
}

const latest = onHistory('history/latest', 'The latest mode gives the newest messages.');
const back = onHistory('history/seq-back', 'The seq_back mode gives the messages just before before_seq.');
const forward = onHistory('history/seq-forward', 'The seq_forward mode gives the messages just after after_seq.');
const stated = onHistory('history/states-window', 'A page states its limit and offset.');
const hasMore = onHistory('history/has-more', 'has_more, where given, tells whether another page follows.');

/** A page is cut from one end of the messages that its mode and cursor leave. */
interface Window {
  rule?: PackRule;
  query: { type?: string; limit?: number; offset?: number; before_seq?: unknown; after_seq?: unknown };
  candidates: Row[];
  fromNewest?: boolean;
}

async function checkWindow(t: Context, place: Place, size: number, wanted: Window): Promise<void> {
  const { rule = readPage, query, candidates, fromNewest } = wanted;
  const { rows, ...page } = await readHistory(t, place, query, rule);
  const [{ soft }, { type = 'history', limit = defaultLimit, offset = 0 }] = [t.expect, query];
  const cut = (all: Row[]): Row[] => all.slice(offset, offset + limit);
  const expected = fromNewest ? cut(candidates.toReversed()).reverse() : cut(candidates);
  const agrees = (view: (rows: Row[]) => unknown, what: string) => soft(view(rows), what, rule).toEqual(view(expected));
  if (!agrees(sequences, 'The page has the messages of other sequences.')) return;
  agrees(contentOf, 'The page shows the messages otherwise than the whole does.');
  const window = { limit, offset: type === 'history' && typeof page.offset === 'number' ? offset : undefined };
  soft(page, 'The page states another window.', stated).toEqual(like(window));
  const [{ total_count: count }, has_more] = [page, candidates.length > offset + limit];
  if (typeof count === 'number') {
    // With a cursor, the count may be of the messages beyond it.
    const counted = count === size || count === candidates.length;
    t.verify(counted, 'total_count is not the number of messages.', total, { expected: size, received: count });
  }
  const more = `There are ${has_more ? 'more' : 'no more'} messages.`;
  if (typeof page.has_more === 'boolean') soft(page, more, hasMore).toMatchObject({ has_more });
}

export const readPage = command({
  id: 'history/offset-window',
  promise: 'In the history mode, which is the default, limit and offset give pages that yield each message once.',
  operation,
  also: [latest, back, forward, ordered, oldestFirst, stated, total, hasMore],
  given: {
    slot,
    type,
    /** `null` leaves it out. That is not drawn, since the size of such a page has a rule of its own. */
    limit: fc.constantFrom<number | null>(2, 1, 3, 5),
    /** The offset, or the place of the cursor's message. A negative one counts from the end. */
    at: maybe(fc.integer({ min: -3, max: 7 })),
    /** What is added to that message's sequence. */
    plus: maybe(fc.constantFrom<number>(1, 1000)),
  },
  async check(t, { slot, type, at, plus = 0, ...given }, { [slot]: conversation }) {
    if (!conversation) return;
    await t.part('page', async () => {
      const whole = await wholeOf(t, conversation);
      const [rows, query] = [whole.value, { type, limit: given.limit ?? undefined }];
      // A filled conversation has enough, and no writes of the sequence's own.
      if (rows.length < 4 && whole.writes === 0) t.skip('History shows too few of the messages that were sent.');
      // A full page may be only a part, if the limit was not heeded.
      if (rows.length < 4 || rows.length >= defaultLimit) return;
      const check = (window: Window) => checkWindow(t, conversation, rows.length, window);
      const cursor = at === undefined ? 0n : (rows.at(at % rows.length) as Row).sequence + BigInt(plus);
      if (type === 'latest') return check({ rule: latest, query, candidates: rows, fromNewest: true });
      if (type === 'seq_back' || type === 'seq_forward') {
        const [rule, name, fromNewest] =
          type === 'seq_back' ? [back, 'before_seq', true] : [forward, 'after_seq', false];
        const candidates = rows.filter(({ sequence }) => (fromNewest ? sequence < cursor : sequence > cursor));
        // A cursor of 0 may be taken for none, unless it is to say "from the start".
        if (at === undefined && (fromNewest || candidates.length < rows.length)) return;
        return check({ rule, query: { ...query, [name]: shown(cursor) }, candidates, fromNewest });
      }
      // Whether an offset counts from the oldest message or from the newest is open.
      const first = async () => contentOf((await readHistory(t, conversation, { limit: 2 })).rows);
      const isNewest = (row: unknown) => matches([row], contentOf(rows.slice(-1)));
      whole.fromNewest ??= await t.aside(first).then(({ value }) => value.length < rows.length && value.some(isNewest));
      const offset = at !== undefined && at < 0 ? rows.length + at : at;
      return check({ query: { ...query, offset }, candidates: rows, fromNewest: whole.fromNewest });
    });
  },
});

/** Puts a conversation with enough messages for pages in a slot. It is shared, so no command may write to it. */
export const fill = command({
  id: 'history/fill',
  of: ordered,
  given: { slot, text: maybe(values.line()) },
  async check(t, { slot, text }, slots) {
    slots[slot] = modelOf(await filled(t, 6, text));
  },
});

/** The cursor that each mode needs. Whether those modes take an offset too is open. */
const needed: Record<string, string> = { seq_back: 'before_seq', seq_forward: 'after_seq' };
const cursors = ['offset', 'before_seq', 'after_seq'];
const cursorSets = Array.from({ length: 8 }, (_, bits) => cursors.filter((_, at) => (bits >> at) & 1));

function judged(type: string | undefined, given: string[]) {
  const needs = needed[type ?? ''];
  const forbidden = given.filter((name) => (name === 'offset' ? type === 'latest' : name !== needs));
  const missing = needs !== undefined && !given.includes(needs) && needs;
  return { forbidden, missing, isPlain: !missing && forbidden.length === 0 && !(needs && given.includes('offset')) };
}

const cursorRequired = onHistory(
  'history/cursor-required',
  'seq_back needs before_seq, and seq_forward needs after_seq.',
);
const cursor = maybe(fc.integer({ min: 0, max: 9 }));

export const mixCursors = command({
  id: 'history/cursor-forbidden',
  promise: "A mode refuses another mode's cursor, and latest refuses offset too.",
  operation,
  also: [cursorRequired],
  given: { slot, type, offset: cursor, before_seq: cursor, after_seq: cursor },
  async check(t, { slot, type, ...query }, { [slot]: conversation }) {
    const { forbidden, missing, isPlain } = judged(type, Object.keys(query));
    if (!conversation || isPlain) return;
    const [request, about] = [conversation.history({ type, ...query }), 'cursors'];
    const mode = `the ${type ?? 'default'} mode`;
    const sent = Object.entries(query).flatMap(([name, value]) => (forbidden.includes(name) ? `${name}=${value}` : []));
    // 0 is the default offset, so a server may be unable to tell that it was sent.
    const rule = sent.join() === 'offset=0' ? 'requests/doubtful-refused' : undefined;
    await t.part('cursors', async () => {
      if (missing) await refuses(t, request, `${mode} without ${missing}`, { rule: cursorRequired, about });
      else if (sent.length === 0) await call(t, request, { about });
      else if (!rule || t.failures(mixCursors) === 0)
        await refuses(t, request, `${mode} with ${sent.join(' and ')}`, { rule, about });
    });
  },
});

/** Each mode with each set of cursors. A lone forbidden one is also sent as 0, which is easily taken for none. */
export const cursorMixes = ([undefined, 'history', 'latest', 'seq_back', 'seq_forward'] as const).flatMap((type) =>
  cursorSets.flatMap((given) => {
    const { forbidden, missing } = judged(type, given);
    const mix = { type, ...Object.fromEntries(given.map((name) => [name, 1])) };
    const isLone = !missing && forbidden.length === 1 && given.length === (needed[type ?? ''] ? 2 : 1);
    return isLone ? [mix, { ...mix, [forbidden.join()]: 0 }] : [mix];
  }),
);

const defaultSize = rule({
  id: 'history/default-size',
  promise: 'Without a limit, a page of a longer history holds 20 messages.',
  operation,
  also: [readPage],
  async check(t) {
    const place = await filled(t, defaultLimit + 4);
    const { value: whole, show } = await readWhole(t, place);
    show();
    if (whole.length === 0) t.skip('History shows none of the messages that were sent.');
    const [after_seq, before_seq] = [sequences(whole).at(0), sequences(whole).at(-1)];
    const sizeOf = async (query: Window['query']) => ({ messages: (await readHistory(t, place, query)).rows.length });
    for (const mode of [{}, { type: 'latest' }, { type: 'seq_back', before_seq }, { type: 'seq_forward', after_seq }]) {
      await t.part(mode.type ?? 'history', async () => {
        const { value: full } = await t.aside(() => sizeOf({ ...mode, limit: defaultLimit }));
        t.expect.soft(await sizeOf(mode), 'The page has another size.').toEqual(full);
      });
    }
    await t.part('larger', async () => {
      const limit = defaultLimit + 2;
      const { rows, total_count: count } = await readHistory(t, place, { limit });
      const holds = rows.length > defaultLimit || Math.max(whole.length, count ?? 0) < limit;
      t.verify(holds, `A limit of ${limit} gave only ${rows.length} messages.`, { rule: readPage });
    });
  },
});

/** A server may be unable to tell 0 from none, but it can tell -1. */
const zeroLimit = rule({
  id: 'paging/zero-limit-refused',
  promise: 'A limit of 0 is refused, and not taken for none.',
  severity: 'warning',
  splitFrom: ['domus/requests/invalid-refused'],
  pointer: '#/components/parameters/Limit',
  perOperation: true,
  also: ['requests/valid-accepted', 'requests/invalid-refused'],
  async check(t) {
    const { id } = await restingChat(t);
    for (const limit of [1, 0, -1]) {
      const place = placeOf(limit > 0 ? { about: 'minimum' } : { about: 'bounds', invalid: true }, id);
      const details = { rule: limit < 0 ? 'requests/invalid-refused' : undefined, cause: 'bounds' };
      const what = `a request whose query.limit was ${limit}`;
      for (const read of [listing(place.as, { limit }), place.history({ limit }), place.rounds(limit)]) {
        await t.part(`${read[0]} ${limit}`, () =>
          limit > 0 ? succeed<Operation>(t, read) : refuses(t, read, what, details),
        );
      }
    }
  },
});

export const pagingRules = [defaultSize, zeroLimit];
