import type { JsonObject } from '../../../contract/json.ts';
import { like, matches } from '../../../engine/expectation.ts';
import type { Rule } from '../../../engine/rule.ts';
import { owner } from '../callers.ts';
import { ask } from '../envelope.ts';
import { type HistoryPage, type Row, readHistory } from '../reads.ts';
import { defaultLimit, maxLimit, type Place, sending, textBlock } from '../requests.ts';
import { history } from '../rules.ts';
import { round } from '../segments.ts';
import { shown } from '../sequences.ts';
import { newVoice } from '../things.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';

interface Query extends JsonObject {
  type?: 'history' | 'latest' | 'seq_back' | 'seq_forward';
  limit?: number;
  offset?: number;
}

/** A page is cut from one end of the messages that its mode and cursor leave. */
interface Window {
  rule: Rule;
  query: Query;
  candidates: Row[];
  from: 'oldest' | 'newest';
}

const sequences = (rows: Row[]): unknown[] => rows.map(({ sequence }) => shown(sequence));
const contentOf = (rows: Row[]): unknown[] => rows.map(({ id, role, contents }) => ({ id, role, contents }));

/** A conversation at rest with at least `size` messages. Voice costs no model turn, but history need not show it. */
function filled(t: DomusTrial, size: number): Promise<Place> {
  return t.shared(`history of ${size}`, async () => {
    const rounds = (mark: string) =>
      Array.from({ length: Math.ceil(size / 2) }, (_, at) => round(`${mark} ${at}`)).flat();
    const place = await newVoice(t, owner, rounds);
    const { value: page } = await t.trail.aside(() => readHistory(t, place));
    // A read that loses a message is for the windows to find.
    for (let count = page.rows.length; count < size - 1; count += 2)
      await ask(t, sending(place, [textBlock('Say hello.')]));
    return place;
  });
}

/** All the messages. Two modes are asked, so that a fault in one is not laid to all the others. */
async function readWhole(t: DomusTrial, place: Place): Promise<Row[]> {
  const reads = [];
  for (const type of ['history', 'latest']) {
    reads.push(await t.trail.aside(() => readHistory(t, place, { type, limit: maxLimit })));
  }
  const [fullest] = reads.toSorted((a, b) => b.value.rows.length - a.value.rows.length);
  t.trail.cite(fullest?.exchanges ?? []);
  return fullest?.value.rows ?? [];
}

function checkWindow(t: DomusTrial, page: HistoryPage, { rule, query, candidates, from }: Window, total: number): void {
  const { type = 'history', limit = defaultLimit, offset = 0 } = query;
  const cut = (rows: Row[]): Row[] => rows.slice(offset, offset + limit);
  const expected = from === 'oldest' ? cut(candidates) : cut(candidates.toReversed()).reverse();
  if (!t.same(rule, sequences(expected), sequences(page.rows), 'The page has the messages of other sequences.')) return;
  t.same(rule, contentOf(expected), contentOf(page.rows), 'The page shows the messages otherwise than the whole does.');

  const stated = { limit, offset: type === 'history' && typeof page.offset === 'number' ? offset : undefined };
  t.same(history.stated, like(stated), page, 'The page states another window.');
  if (typeof page.total_count === 'number') {
    // With a cursor, the count may be of the messages beyond it.
    const wrong = {
      message: 'total_count is not the number of messages.',
      expected: total,
      received: page.total_count,
    };
    t.check(history.total, [total, candidates.length].includes(page.total_count), wrong);
  }
  if (typeof page.has_more === 'boolean') {
    const more = candidates.length > offset + limit;
    t.same(history.hasMore, like({ has_more: more }), page, `There are ${more ? 'more' : 'no more'} messages.`);
  }
}

/** Reads each window in a probe of its own. Its label names its place, since sequences differ from run to run. */
async function checkWindows(t: DomusTrial, place: Place, total: number, windows: Window[]): Promise<void> {
  for (const [at, window] of windows.entries()) {
    const { query, rule } = window;
    await t.probe(`${rule.id} ${at}`, async () =>
      checkWindow(t, await readHistory(t, place, query, rule), window, total),
    );
  }
}

/** Whether an offset counts from the oldest message or from the newest is open. */
async function offsetOrigin(t: DomusTrial, place: Place, whole: Row[]): Promise<Window['from']> {
  const { value: first } = await t.trail.aside(() => readHistory(t, place, { limit: 2 }));
  const isNewest = first.rows.some((row) => matches(contentOf([row]), contentOf(whole.slice(-1))));
  return isNewest && first.rows.length < whole.length ? 'newest' : 'oldest';
}

function cursorWindows(whole: Row[]): Window[] {
  const at = (index: number): bigint => (whole.at(index) as Row).sequence;
  const back = (cursor: bigint, limit?: number): Window => ({
    rule: history.back,
    query: { type: 'seq_back', before_seq: shown(cursor), limit },
    candidates: whole.filter(({ sequence }) => sequence < cursor),
    from: 'newest',
  });
  const forward = (cursor: bigint, limit?: number): Window => ({
    rule: history.forward,
    query: { type: 'seq_forward', after_seq: shown(cursor), limit },
    candidates: whole.filter(({ sequence }) => sequence > cursor),
    from: 'oldest',
  });
  return [
    ...[back(at(-1), 2), back(at(2), 2), back(at(1), 2), back(at(0), 2), back(at(-1) + 1n, 1), back(at(-1) + 1000n)],
    ...[forward(at(0), 2), forward(at(-3), 2), forward(at(-2), 2), forward(at(-1), 2), forward(at(1))],
    ...(at(0) > 0n ? [forward(0n, 3)] : []),
  ];
}

const windows: DomusScenario = {
  id: 'paging/history',
  rules: [
    ...[history.offset, history.latest, history.back, history.forward],
    ...[history.ordered, history.oldestFirst, history.stated, history.total, history.hasMore],
  ],
  async run(t) {
    const place = await filled(t, 6);
    const whole = await readWhole(t, place);
    const size = whole.length;
    if (size < 4) t.inapplicable('History shows too few of the messages that were sent.');
    const from = await offsetOrigin(t, place, whole);
    const offsets: Query[] = [
      { limit: 2 },
      { limit: 2, offset: 2 },
      { limit: 2, offset: size - 2 },
      { type: 'history', limit: 3, offset: size - 1 },
      { offset: 1 },
      { limit: 1, offset: 0 },
      { limit: 2, offset: size + 1 },
    ];
    const latest = [2, 1, size, undefined].map((limit): Query => ({ type: 'latest', limit }));
    await checkWindows(t, place, size, [
      ...offsets.map((query): Window => ({ rule: history.offset, query, candidates: whole, from })),
      ...latest.map((query): Window => ({ rule: history.latest, query, candidates: whole, from: 'newest' })),
      ...cursorWindows(whole),
    ]);
  },
};

const defaultSize: DomusScenario = {
  id: 'paging/history-size',
  rules: [history.defaultSize, history.offset],
  async run(t: DomusTrial) {
    const size = defaultLimit + 4;
    const place = await filled(t, size);
    const whole = await readWhole(t, place);
    const [first, last] = [whole.at(0), whole.at(-1)];
    if (!first || !last) t.inapplicable('History shows none of the messages that were sent.');
    const modes: Query[] = [
      {},
      { type: 'latest' },
      { type: 'seq_back', before_seq: shown(last.sequence) },
      { type: 'seq_forward', after_seq: shown(first.sequence) },
    ];
    for (const mode of modes) {
      await t.probe(mode.type ?? 'history', async () => {
        const { value: full } = await t.trail.aside(() => readHistory(t, place, { ...mode, limit: defaultLimit }));
        const { rows } = await readHistory(t, place, mode);
        t.same(
          history.defaultSize,
          { messages: full.rows.length },
          { messages: rows.length },
          'The page has another size.',
        );
      });
    }
    await t.probe('larger', async () => {
      const limit = defaultLimit + 2;
      const { rows, total_count: total } = await readHistory(t, place, { limit });
      const known = Math.max(whole.length, total ?? 0);
      const holds = rows.length > defaultLimit || known <= defaultLimit + 1;
      t.check(history.offset, holds, { message: `A limit of ${limit} gave only ${rows.length} messages.` });
    });
  },
};

export const historyScenarios = [windows, defaultSize];
