import type { RuleResponse } from '../../packs/authoring.ts';
import { mentions, round, said } from './contents.ts';
import { asks, readHistory } from './history.ts';
import { findListed } from './list.ts';
import { type Place, placeOf, type Request, resultOf } from './requests.ts';
import { readRounds } from './rounds.ts';
import { type Context, rule } from './rule.ts';
import { newChat, newVoice } from './things.ts';

/** The writes of a burst, each with a mark of its own. */
type Burst = { place: Place; marks: string[] };

function burst<P extends Place>(t: Context, place: P, size: number, write: (place: P, text: string) => Request) {
  const marks = Array.from({ length: size }, t.unique);
  return [{ place, marks }, marks.map((mark) => write(place, mark))] as [Burst, Request[]];
}

function hasOwnTurns(answers: RuleResponse[]): boolean {
  const turns = answers.filter(({ ok }) => ok).map((answer) => resultOf(answer, 'turn_id'));
  return new Set(turns).size === turns.length;
}

/** Each acknowledged write has its `size` messages side by side, and a refused one has none. */
async function stored(t: Context, { place, marks }: Burst, answers: RuleResponse[], size: number) {
  const rows = await readRounds(t, place);
  const received = marks.map((mark) => rows.flatMap((row, at) => (mentions(row, mark) ? [at] : [])));
  const isWhole = (found: number[]): boolean => found.length === size && found.at(-1) === (found[0] ?? 0) + size - 1;
  const holds = received.every((found, at) => (answers[at]?.ok ? isWhole(found) : found.length === 0));
  const expected = answers.map(({ ok }) => (ok ? `${size} in a row` : 'none'));
  const message = 'The model messages fit no order of the writes. These are the places of each.';
  return { holds, message, expected, received };
}

const adds = rule({
  id: 'concurrency/writes',
  promise: 'Writes that are acknowledged at the same time all take effect, as if in some order.',
  harm: 'data',
  pointer: '#/paths',
  perOperation: true,
  also: ['requests/concurrent-accepted'],
  check: (t) =>
    t.race({
      prepare: async () => burst(t, await newVoice(t), 4, ({ adding }, text) => adding(round(text))),
      async outcome(writes, answers) {
        const outcome = await stored(t, writes, answers, 2);
        await t.aside(() => readHistory(t, writes.place));
        return hasOwnTurns(answers) ? outcome : { holds: false, message: 'Two of the writes got the same turn.' };
      },
    }),
});

const updates = (t: Context) =>
  t.race({
    prepare: async () =>
      burst(t, await newVoice(t), 4, ({ appending, turn }, text) => appending(turn, said('assistant', text))),
    outcome: (writes, answers) => stored(t, writes, answers, 1),
  });

/** All but the first may be refused, since the conversation then exists. */
const creates = (t: Context) =>
  t.race({
    mayRefuse: true,
    prepare: async () => burst(t, placeOf(), 3, ({ adding }, text) => adding(round(text), { is_new: true })),
    async outcome(writes, answers) {
      if (answers.every(({ ok }) => !ok)) return { holds: false, message: 'None of the writes was accepted.' };
      const outcome = await stored(t, writes, answers, 2);
      const { rows } = (await t.aside(() => findListed(t, writes.place))).value;
      return rows.length > 1 ? { holds: false, message: 'The conversation was created twice.' } : outcome;
    },
  });

/** A conversation may take one turn at a time, and refuse the others. */
const sends = (t: Context) =>
  t.race({
    mayRefuse: true,
    prepare: async () => burst(t, await newChat(t), 3, ({ sending }, text) => sending(text)),
    async outcome({ place, marks }, answers) {
      const { rows } = await readHistory(t, place);
      const expected = answers.map((one) => ({
        stored: Number(one.ok),
        sequence: resultOf(one, 'ui_message_sequence'),
      }));
      const received = answers.map((answer, at) => {
        const named = rows.find(({ id }) => id === resultOf(answer, 'ui_message_id'));
        return { stored: rows.filter(asks(marks[at] ?? '')).length, sequence: named && Number(named.sequence) };
      });
      const holds = JSON.stringify(expected) === JSON.stringify(received) && hasOwnTurns(answers);
      return { holds, message: 'The turns, ids and sequences fit no order of the sends.', expected, received };
    },
  });

export const concurrencyRules = [
  adds,
  rule({ id: 'concurrency/updates', of: adds, also: adds.also, check: updates }),
  rule({ id: 'concurrency/creates', of: adds, check: creates }),
  rule({ id: 'concurrency/sends', of: adds, check: sends }),
];
