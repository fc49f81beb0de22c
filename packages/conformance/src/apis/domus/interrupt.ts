import { randomUUID } from 'node:crypto';
import type { Details } from '../../packs/authoring.ts';
import { awaitEnd, eventually, hasSuggestions, type Started, stage, withActiveTurn } from './active-turn.ts';
import { type Caller, inFamily, joined, owner, relative, secondTenant, strangeFamily } from './callers.ts';
import { completed } from './chat.ts';
import { mentions } from './contents.ts';
import { familyRequired, membership } from './credentials.ts';
import { answersTo, asks, readHistory } from './history.ts';
import { misplace, otherMember } from './isolation.ts';
import { activeIn } from './list.ts';
import { command, nothingElse, slot } from './model.ts';
import { call, placeOf, type Request, refuses } from './requests.ts';
import { type Context, insist, rule } from './rule.ts';
import { completedOnly } from './stream.ts';
import { newVoice, restingChat } from './things.ts';

const operation = 'interruptChatTurn';
/** How many turns are started in the hope of catching one while it is active. */
const maxTries = 3;
/** How long a target may take to pass an interrupt on to whatever runs the turn, and then to store what it had said. */
const [stopMs, flushMs] = [3000, 500];

/** Ends the check unless the turn has stopped, since all that follows is about an interrupted one. */
const assertStopped = (t: Context, holds: boolean, message: string) => insist(t, holds, message, { mustRepeat: true });

/** False if the turn was over already. */
async function interrupt(t: Context, started: Started, listTells: boolean): Promise<boolean> {
  const { place, turn, held } = started;
  const isGone = async (): Promise<boolean> => !listTells || (await activeIn(t, place)) !== turn;
  const { ok, summary } = await call(t, place.interrupting(turn));
  const lingers = !(await t.aside(isGone)).value;
  if (!ok && !held && !lingers) return false;
  await t.through(['turn', 'active', operation, 'interrupted'], async () => {
    assertStopped(t, ok, `Interrupting an active turn was refused with ${summary}.`);
    if (lingers) {
      assertStopped(t, await eventually(t, stopMs, isGone, Boolean), 'The turn is still active.');
      const wentOn = !held && hasSuggestions(await call(t, place.suggesting(turn)));
      assertStopped(t, !wentOn, 'The turn went on to its end, and has suggestions.');
    }
    await checkSilent(t, started);
  });
  // Whether a second interrupt is refused or changes nothing is open.
  await t.part('again', () => t.through(['turn', 'interrupted', operation], () => call(t, place.interrupting(turn))));
  await t.part('suggestions', async () => {
    // If a completed turn can be interrupted too, this one may have been completed.
    if (!held && (await t.aside(() => call(t, place.interrupting(place.turn)))).value.ok) return;
    await t.through(['turn', 'interrupted', 'getChatTurnSuggestions'], async () => {
      const given = hasSuggestions(await call(t, place.suggesting(turn)));
      t.verify(!given, 'An interrupted turn was given suggestions.', completedOnly, { mustRepeat: true });
    });
  });
  await t.part('next turn', async () => {
    const send = () => call(t, place.sending('Say hello.'));
    const next = await eventually(t, stopMs, send, (answer) => answer.ok);
    assertStopped(t, next.ok, `The conversation takes no further message: the send was refused with ${next.summary}.`);
  });
  return true;
}

/** A held turn must never say its ending. Any other must say no more than it has. */
async function checkSilent(t: Context, { place, mark, held }: Started): Promise<void> {
  const read = async () => (await readHistory(t, place)).rows;
  const reply = async () => JSON.stringify(answersTo(await read(), mark).map(({ contents }) => contents));
  if (held) {
    const hungUp = await held.script.until((prompts) => prompts.some(({ aborted }) => aborted), stopMs);
    held.script.release();
    const hasEnding = async () => mentions(await reply(), held.ending);
    const wentOn = await eventually(t, hungUp ? 0 : flushMs, hasEnding, Boolean);
    assertStopped(t, !wentOn, 'The turn went on, and its whole reply was stored.');
  } else {
    const [first, later] = [await t.sleep(flushMs).then(reply), await t.sleep(3 * flushMs).then(reply)];
    assertStopped(t, first === later, 'The turn went on: its reply changed after it had stopped.');
  }
  const { value: rows, show } = await t.aside(read);
  // A history that has lost the earlier turn too is not the interrupt's fault.
  const kept = rows.some(asks(mark)) || !rows.some(asks(place.mark));
  if (!kept) show();
  assertStopped(t, kept, "The turn's message is gone from history.");
}

export const stops = rule({
  id: 'interrupt/stops-active-turn',
  promise: 'Interrupt stops the active turn that its body names.',
  operation,
  fleeting: true,
  also: [completedOnly],
  async check(t) {
    const place = await stage(t);
    // A list that shows a completed turn as active breaks its own rule, and says nothing about an interrupt.
    const listTells = (await t.aside(() => activeIn(t, place))).value !== place.turn;
    for (let tries = 0; tries < maxTries; tries++) {
      if (await withActiveTurn(t, place, (started) => interrupt(t, started, listTells))) return;
    }
    t.skip(
      'Each stream-mode turn was over before it could be interrupted. Set apis.domus.tenants[0].listenerFamilyId.',
    );
  },
});

/** Each with the rule that demands its refusal. Without one, it may succeed, but not on the active turn. */
function attempts(t: Context, { place, turn }: Started, other: string): [string, () => Request, Details?][] {
  const by = (as: Caller, id = place.id) => placeOf(as, id).interrupting(turn);
  const anonymous = joined(place.as, { headers: { authorization: null } });
  return [
    [
      "another tenant's turn",
      () => by(secondTenant(t)),
      { rule: 'isolation/foreign-id-refused', cause: 'conversation' },
    ],
    ["another conversation's turn", () => by(place.as, other), { rule: misplace }],
    ['an unknown turn', () => place.interrupting(randomUUID()), { rule: 'ids/unknown-refused', cause: 'turn' }],
    ['a request with no credentials', () => by(anonymous), { rule: 'auth/required' }],
    ["a request with others' family", () => by(strangeFamily(t)), { rule: membership }],
    ['a request with no family', () => by(inFamily(null)), { rule: familyRequired }],
    ['the completed turn before it', () => place.interrupting(place.turn)],
    ['the active turn in the path and another in the body', () => place.interrupting(place.turn, turn)],
    // It is last, since a server may let it stop the turn.
    ["another member's turn", () => by(relative(t)), { rule: otherMember }],
  ];
}

/** A turn that nobody holds ends by itself too. It was stopped if it is refused suggestions where the one before has some. */
async function wasStopped(t: Context, { place, turn }: Started): Promise<boolean> {
  if (!(await awaitEnd(t, place, turn))) return false;
  const { value: control } = await t.aside(() => call(t, place.suggesting(place.turn)));
  return hasSuggestions(control) && !(await call(t, place.suggesting(turn))).ok;
}

/** On a turn that is over, a guard that is missing would hide behind the refusal to interrupt it. */
const stopsNoOther = rule({
  id: 'interrupt/stops-no-other',
  promise: 'A turn goes on after an interrupt that was refused or that named another turn.',
  operation,
  fleeting: true,
  also: [misplace],
  async check(t) {
    const place = await stage(t);
    const other = await (place.as === owner ? restingChat(t) : newVoice(t, place.as));
    await withActiveTurn(t, place, async (started) => {
      const { turn, held } = started;
      const shows = (await t.aside(() => activeIn(t, place))).value === turn;
      async function stopped(accepted: boolean): Promise<boolean> {
        if (!held) return shows && accepted && wasStopped(t, started);
        return shows ? (await activeIn(t, place)) !== turn : held.script.prompts.some(({ aborted }) => aborted);
      }
      let alive = true;
      for (const [what, request, guard] of attempts(t, started, other.id)) {
        const attempt = async (): Promise<void> => {
          const answer = await call(t, request());
          alive = !guard || t.expect.soft(answer, what, guard).toBeRefused();
          alive &&= t.verify(!(await stopped(answer.ok)), `Interrupting ${what} stopped the turn.`, {
            mustRepeat: !held,
          });
        };
        await t.part(what, () => alive && attempt(), [guard?.rule ?? stopsNoOther]);
      }
    });
  },
});

export const interruptLate = command({
  id: 'interrupt/needs-active-turn',
  promise: 'Interrupting a completed turn is an error.',
  operation,
  severity: 'warning',
  fleeting: true,
  also: [nothingElse],
  given: { slot },
  async check(t, { slot }, { [slot]: conversation }) {
    const turn = completed(conversation).at(-1);
    if (!conversation || !turn) return;
    const read = async () =>
      (await readHistory(t, conversation)).rows.map(({ role, status, contents }) => ({ role, status, contents }));
    await t.through(['turn', 'completed', operation], async () => {
      const before = await read();
      await refuses(t, conversation.interrupting(turn.id), 'a completed turn');
      const details = { rule: nothingElse, operation, cause: 'interrupt', mustRepeat: true };
      t.expect.soft(await read(), 'Interrupting a completed turn changed its messages.', details).toEqual(before);
    });
  },
});

export const interruptRules = [stops, stopsNoOther];
