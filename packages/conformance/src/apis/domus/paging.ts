import { like, matches, type PackRule, type RuleRef } from '../../packs/authoring.ts';
import { owner } from './callers.ts';
import { round } from './contents.ts';
import { oldestFirst, onHistory, ordered, readHistory, shown, total } from './history.ts';
import type { Row } from './model.ts';
import { ask, call, defaultLimit, listing, maxLimit, type Place, placeOf, refuses, succeed } from './requests.ts';
import { type Context, type Operation, rule } from './rule.ts';
import { newVoice, restingChat } from './things.ts';

const operation = 'getChatConversationHistory';

type Query = { type?: string; limit?: number; offset?: number; before_seq?: unknown; after_seq?: unknown };
/** A page is cut from one end of the messages that its mode and cursor leave. */
type Window = [rule: RuleRef, query: Query, candidates: Row[], from: 'oldest' | 'newest'];

const sequences = (rows: Row[]) => rows.map(({ sequence }) => shown(sequence));
const contentOf = (rows: Row[]) => rows.map(({ id, role, contents }) => ({ id, role, contents }));

/** A conversation at rest with at least `size` messages, and those. Voice costs no model turn, but history need not show it. */
async function filled(t: Context, size: number): Promise<[Place, Row[]]> {
  const place = await t.run.once(`history of ${size}`, async () => {
    const rounds = (mark: string) => Array.from({ length: size / 2 }, (_, at) => round(`${mark} ${at}`)).flat();
    const made = await newVoice(t, owner, rounds);
    const { rows } = (await t.aside(() => readHistory(t, made))).value;
    // A read that loses a message is for the windows to find.
    for (let count = rows.length; count < size - 1; count += 2) await ask(t, made.sending('Say hello.'));
    return made;
  });
  // Two modes are asked, so that a fault in one is not laid to all the others.
  const read = (type: string) => t.aside(async () => (await readHistory(t, place, { type, limit: maxLimit })).rows);
  const [plain, newest] = [await read('history'), await read('latest')];
  const fullest = newest.value.length > plain.value.length ? newest : plain;
  fullest.show();
  return [place, fullest.value];
}

const latest = onHistory('history/latest', 'The latest mode gives the newest messages.');
const back = onHistory('history/seq-back', 'The seq_back mode gives the messages just before before_seq.');
const forward = onHistory('history/seq-forward', 'The seq_forward mode gives the messages just after after_seq.');
const stated = onHistory('history/states-window', 'A page states its limit and offset.');
const hasMore = onHistory('history/has-more', 'has_more, where given, tells whether another page follows.');

async function checkWindow(t: Context, place: Place, size: number, [rule, query, candidates, from]: Window) {
  const { rows, ...page } = await readHistory(t, place, query, rule);
  const { type = 'history', limit = defaultLimit, offset = 0 } = query;
  const cut = (all: Row[]): Row[] => all.slice(offset, offset + limit);
  const expected = from === 'oldest' ? cut(candidates) : cut(candidates.toReversed()).reverse();
  const { soft } = t.expect;
  if (!soft(sequences(rows), 'The page has the messages of other sequences.', { rule }).toEqual(sequences(expected)))
    return;
  soft(contentOf(rows), 'The page shows the messages otherwise than the whole does.', { rule }).toEqual(
    contentOf(expected),
  );
  const hasOffset = type === 'history' && typeof page.offset === 'number';
  soft(page, 'The page states another window.', stated).toEqual(
    like({ limit, offset: hasOffset ? offset : undefined }),
  );
  const [{ total_count: count }, more] = [page, candidates.length > offset + limit];
  if (typeof count === 'number') {
    // With a cursor, the count may be of the messages beyond it.
    const counted = count === size || count === candidates.length;
    t.verify(counted, 'total_count is not the number of messages.', total, { expected: size, received: count });
  }
  if (typeof page.has_more === 'boolean')
    soft(page, `There are ${more ? '' : 'no '}more messages.`, hasMore).toMatchObject({ has_more: more });
}

function cursorWindows(whole: Row[]): Window[] {
  const at = (index: number): bigint => (whole.at(index) as Row).sequence;
  function before(cursor: bigint, limit?: number): Window {
    const candidates = whole.filter(({ sequence }) => sequence < cursor);
    return [back, { type: 'seq_back', before_seq: shown(cursor), limit }, candidates, 'newest'];
  }
  function after(cursor: bigint, limit?: number): Window {
    const candidates = whole.filter(({ sequence }) => sequence > cursor);
    return [forward, { type: 'seq_forward', after_seq: shown(cursor), limit }, candidates, 'oldest'];
  }
  return [
    ...[...[-1, 2, 1, 0].map((index) => before(at(index), 2)), before(at(-1) + 1n, 1), before(at(-1) + 1000n)],
    ...[...[0, -3, -2, -1].map((index) => after(at(index), 2)), after(at(1)), ...(at(0) > 0n ? [after(0n, 3)] : [])],
  ];
}

const offsetWindow: PackRule = rule({
  id: 'history/offset-window',
  promise: 'In the history mode, which is the default, limit and offset give pages that yield each message once.',
  operation,
  also: [latest, back, forward, ordered, oldestFirst, stated, total, hasMore],
  async check(t) {
    const [place, whole] = await filled(t, 6);
    const size = whole.length;
    if (size < 4) t.skip('History shows too few of the messages that were sent.');
    // Whether an offset counts from the oldest message or from the newest is open.
    const { rows: first } = (await t.aside(() => readHistory(t, place, { limit: 2 }))).value;
    const hasNewest = contentOf(first).some((row) => matches([row], contentOf(whole.slice(-1))));
    const from = hasNewest && first.length < size ? 'newest' : 'oldest';
    const offsets = [
      ...[undefined, 2, size - 2, size + 1].map((offset) => ({ limit: 2, offset })),
      ...[{ type: 'history', limit: 3, offset: size - 1 }, { offset: 1 }, { limit: 1, offset: 0 }],
    ];
    const windows = [
      ...offsets.map((query): Window => [offsetWindow, query, whole, from]),
      ...[2, 1, size, undefined].map((limit): Window => [latest, { type: 'latest', limit }, whole, 'newest']),
      ...cursorWindows(whole),
    ];
    // A label names the window's place, since sequences differ from run to run.
    for (const [at, window] of windows.entries())
      await t.part(`window ${at}`, () => checkWindow(t, place, size, window));
  },
});

const defaultSize = rule({
  id: 'history/default-size',
  promise: 'Without a limit, a page of a longer history holds 20 messages.',
  operation,
  also: [offsetWindow],
  async check(t) {
    const [place, whole] = await filled(t, defaultLimit + 4);
    if (whole.length === 0) t.skip('History shows none of the messages that were sent.');
    const [after_seq, before_seq] = [sequences(whole).at(0), sequences(whole).at(-1)];
    const sizeOf = async (query: Query) => ({ messages: (await readHistory(t, place, query)).rows.length });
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
      t.verify(holds, `A limit of ${limit} gave only ${rows.length} messages.`, { rule: offsetWindow });
    });
  },
});

const cursors = ['offset', 'before_seq', 'after_seq'];
const cursorSets = Array.from({ length: 2 ** cursors.length }, (_, bits) =>
  cursors.filter((_, at) => (bits >> at) & 1),
);

/** Each mode, and the cursor that it needs. Whether those with one take an offset too is open. */
const modes = [[], ['history'], ['latest'], ['seq_back', 'before_seq'], ['seq_forward', 'after_seq']];

const cursorRequired = onHistory(
  'history/cursor-required',
  'seq_back needs before_seq, and seq_forward needs after_seq.',
);
const cursorForbidden = rule({
  id: 'history/cursor-forbidden',
  promise: "A mode refuses another mode's cursor, and latest refuses offset too.",
  operation,
  also: [cursorRequired],
  async check(t) {
    const place = placeOf({ about: 'cursors' }, (await restingChat(t)).id);
    for (const [[type, needs], given] of modes.flatMap((mode) => cursorSets.map((set) => [mode, set] as const))) {
      const forbidden = given.filter((cursor) => (cursor === 'offset' ? type === 'latest' : cursor !== needs));
      const missing = needs !== undefined && !given.includes(needs);
      // The windows cover the valid ones.
      if (!missing && forbidden.length === 0 && !(needs && given.includes('offset'))) continue;
      // A lone forbidden cursor is also sent as 0, which is easily taken for none.
      const lone = !missing && forbidden.length === 1 && given.length === (needs ? 2 : 1);
      let refused = true;
      for (const value of lone ? [1, 0] : [1]) {
        const query = Object.fromEntries(given.map((cursor) => [cursor, forbidden.includes(cursor) ? value : 1]));
        const [request, mode] = [place.history({ type, ...query }), `the ${type ?? 'default'} mode`];
        // 0 is the default offset, so a server may be unable to tell that it was sent.
        const rule = value === 0 && forbidden[0] === 'offset' ? 'requests/doubtful-refused' : undefined;
        await t.part(`${type} ${given.join(' ')} ${value}`, async () => {
          const sent = forbidden.map((name) => `${name}=${value}`).join(' and ');
          if (missing) await refuses(t, request, `${mode} without ${needs}`, { rule: cursorRequired });
          else if (forbidden.length === 0) await call(t, request);
          else if (refused) refused = await refuses(t, request, `${mode} with ${sent}`, { rule });
        });
      }
    }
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
      for (const read of [listing(place.as, { limit }), place.history({ limit }), place.rounds(limit)]) {
        await t.part(`${read[0]} ${limit}`, () =>
          limit > 0
            ? succeed<Operation>(t, read)
            : refuses(t, read, `a request whose query.limit was ${limit}`, details),
        );
      }
    }
  },
});

export const pagingRules = [offsetWindow, defaultSize, cursorForbidden, zeroLimit];
