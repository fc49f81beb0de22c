import { randomUUID } from 'node:crypto';
import { valueAt } from '../../contract/json.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { race } from '../../engine/race.ts';
import { requests } from '../../engine/shared-rules.ts';
import type { Problem } from '../../engine/violation.ts';
import { owner } from './callers.ts';
import { asks } from './model/check-history.ts';
import { findListed, readHistory, readRounds } from './reads.ts';
import { adding, appending, type Place, sending, textBlock } from './requests.ts';
import { state } from './rules.ts';
import { mentions, round, said } from './segments.ts';
import { newChat, newVoice } from './things.ts';
import type { DomusScenario, DomusTrial, Request } from './types.ts';

type Outcome = Problem & { holds: boolean };

/** The writes of a burst, each with a mark of its own. */
interface Burst {
  place: Place;
  marks: string[];
}

function burst(t: DomusTrial, place: Place, size: number, write: (mark: string) => Request): [Burst, Request[]] {
  const marks = Array.from({ length: size }, () => t.mark());
  return [{ place, marks }, marks.map(write)];
}

const result = ({ body }: Exchange, field: string): unknown => valueAt(body, ['data', field]);

function hasOwnTurns(answers: Exchange[]): boolean {
  const acknowledged = answers.filter(({ ok }) => ok);
  return new Set(acknowledged.map((answer) => result(answer, 'turn_id'))).size === acknowledged.length;
}

/** Each acknowledged write has its `size` messages side by side, and a refused one has none. */
async function stored(t: DomusTrial, { place, marks }: Burst, answers: Exchange[], size: number): Promise<Outcome> {
  const rows = await readRounds(t, place);
  const places = marks.map((mark) => rows.flatMap((row, at) => (mentions(row, mark) ? [at] : [])));
  const isWhole = (found: number[]): boolean => found.length === size && found.at(-1) === (found[0] ?? 0) + size - 1;
  return {
    holds: places.every((found, at) => (answers[at]?.ok ? isWhole(found) : found.length === 0)),
    message: 'The model messages fit no order of the writes. These are the places of each.',
    expected: answers.map(({ ok }) => (ok ? `${size} in a row` : 'none')),
    received: places,
  };
}

const adds: DomusScenario = {
  id: 'concurrency/adds',
  rules: [state.concurrent, requests.concurrentAccepted],
  run: (t) =>
    race(
      t,
      state.concurrent,
      async () => {
        const place = await newVoice(t);
        return burst(t, place, 4, (mark) => adding(place, round(mark)));
      },
      async (writes, answers) => {
        const outcome = await stored(t, writes, answers, 2);
        await t.trail.aside(() => readHistory(t, writes.place));
        return hasOwnTurns(answers) ? outcome : { holds: false, message: 'Two of the writes got the same turn.' };
      },
    ),
};

const updates: DomusScenario = {
  id: 'concurrency/updates',
  rules: [state.concurrent, requests.concurrentAccepted],
  run: (t) =>
    race(
      t,
      state.concurrent,
      async () => {
        const place = await newVoice(t);
        return burst(t, place, 4, (mark) => appending(place, place.turn, said('assistant', mark)));
      },
      (writes, answers) => stored(t, writes, answers, 1),
    ),
};

/** All but the first may be refused, since the conversation then exists. */
const creates: DomusScenario = {
  id: 'concurrency/creates',
  rules: [state.concurrent],
  run: (t) =>
    race(
      t,
      state.concurrent,
      async () => {
        const place = { id: randomUUID(), as: owner };
        return burst(t, place, 3, (mark) => adding(place, round(mark), { is_new: true, title: mark }));
      },
      async (writes, answers) => {
        if (answers.every(({ ok }) => !ok)) return { holds: false, message: 'None of the writes was accepted.' };
        const outcome = await stored(t, writes, answers, 2);
        const { value: listed } = await t.trail.aside(() => findListed(t, writes.place.id, owner));
        return listed.rows.length > 1 ? { holds: false, message: 'The conversation was created twice.' } : outcome;
      },
      true,
    ),
};

/** A conversation may take one turn at a time, and refuse the others. */
const sends: DomusScenario = {
  id: 'concurrency/sends',
  rules: [state.concurrent],
  run: (t) =>
    race(
      t,
      state.concurrent,
      async () => {
        const place = await newChat(t);
        return burst(t, place, 3, (mark) => sending(place, [textBlock(`${mark} Say hello.`)]));
      },
      async ({ place, marks }, answers) => {
        const { rows } = await readHistory(t, place);
        const expected = answers.map((answer) => ({
          stored: answer.ok ? 1 : 0,
          sequence: result(answer, 'ui_message_sequence'),
        }));
        const received = answers.map((answer, at) => {
          const named = rows.find(({ id }) => id === result(answer, 'ui_message_id'));
          return { stored: rows.filter(asks(marks[at] ?? '')).length, sequence: named && Number(named.sequence) };
        });
        const holds = JSON.stringify(expected) === JSON.stringify(received) && hasOwnTurns(answers);
        return { holds, message: 'The turns, ids and sequences fit no order of the sends.', expected, received };
      },
      true,
    ),
};

export const concurrencyScenarios = [adds, updates, creates, sends];
