import { answersTo, asks } from '../model/check-history.ts';
import { activeTurn, readHistory } from '../reads.ts';
import { interrupting, sending, suggesting, textBlock } from '../requests.ts';
import { turns } from '../rules.ts';
import { mentions } from '../segments.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';
import { hasSuggestions, type Started, stage, withActiveTurn } from './active-turn.ts';
import { eventually } from './eventually.ts';

const operation = 'interruptChatTurn';
/** How many turns are started in the hope of catching one while it is active. */
const maxTries = 3;
/** How long a target may take to pass an interrupt on to whatever runs the turn. */
const stopMs = 3000;
/** How long it may then take to store what the turn had said. */
const flushMs = 500;

/** Ends the scenario unless the turn has stopped, since all that follows is about an interrupted one. */
function assertStopped(t: DomusTrial, holds: boolean, message: string): void {
  if (!t.check(turns.interruptStops, holds, { message, mustRepeat: true })) t.stop();
}

/** False if the turn was over already. */
async function interrupt(t: DomusTrial, started: Started, listTells: boolean): Promise<boolean> {
  const { place, turn, held } = started;
  const isActive = async (): Promise<boolean> => listTells && (await activeTurn(t, place)) === turn;
  const answer = await t.call(...interrupting(place, turn));
  const { ok } = answer;
  const { value: lingers } = await t.trail.aside(isActive);
  if (!ok && !held && !lingers) return false;
  await t.through(['turn', 'active', operation, 'interrupted'], async () => {
    assertStopped(t, ok, `Interrupting an active turn was refused with ${t.session.describe(answer)}.`);
    if (lingers) {
      assertStopped(t, !(await eventually(t, stopMs, isActive, (active) => !active)), 'The turn is still active.');
      const completed = !held && hasSuggestions(await t.call(...suggesting(place, turn)));
      assertStopped(t, !completed, 'The turn went on to its end, and has suggestions.');
    }
    await checkSilent(t, started);
  });
  await checkInterrupted(t, started);
  return true;
}

/** A held turn must never say its ending. Any other must say no more than it has. */
async function checkSilent(t: DomusTrial, { place, mark, held }: Started): Promise<void> {
  const read = async () => (await readHistory(t, place)).rows;
  const reply = async (): Promise<string> =>
    JSON.stringify(answersTo(await read(), mark).map(({ contents }) => contents));
  if (held) {
    const hungUp = await held.script.until((prompts) => prompts.some(({ aborted }) => aborted), stopMs);
    held.script.release();
    const last = await eventually(t, hungUp ? 0 : flushMs, reply, (said) => mentions(said, held.ending));
    assertStopped(t, !mentions(last, held.ending), 'The turn went on, and its whole reply was stored.');
  } else {
    await t.sleep(flushMs);
    const first = await reply();
    await t.sleep(3 * flushMs);
    assertStopped(t, first === (await reply()), 'The turn went on: its reply changed after it had stopped.');
  }
  const { value: rows, exchanges } = await t.trail.aside(read);
  // A history that has lost the earlier turn too is not the interrupt's fault.
  const kept = rows.some(asks(mark)) || !rows.some(asks(place.mark));
  if (!kept) t.trail.cite(exchanges);
  assertStopped(t, kept, "The turn's message is gone from history.");
}

async function checkInterrupted(t: DomusTrial, { place, turn, held }: Started): Promise<void> {
  // Whether a second interrupt is refused or changes nothing is open.
  await t.probe('again', () =>
    t.through(['turn', 'interrupted', operation], () => t.call(...interrupting(place, turn))),
  );
  await t.probe('suggestions', async () => {
    // If a completed turn can be interrupted too, this one may have been completed.
    if (!held && (await t.trail.aside(() => t.call(...interrupting(place, place.turn)))).value.ok) return;
    await t.through(['turn', 'interrupted', 'getChatTurnSuggestions'], async () => {
      const answer = await t.call(...suggesting(place, turn));
      const message = 'An interrupted turn was given suggestions.';
      t.check(turns.suggestionsNeedCompleted, !hasSuggestions(answer), { message, mustRepeat: true });
    });
  });
  await t.probe('next turn', async () => {
    const next = () => t.call(...sending(place, [textBlock('Say hello.')]));
    const sent = await eventually(t, stopMs, next, (answer) => answer.ok);
    assertStopped(
      t,
      sent.ok,
      `The conversation takes no further message: the send was refused with ${t.session.describe(sent)}.`,
    );
  });
}

export const interruptScenario: DomusScenario = {
  id: 'turns/interrupt',
  rules: [turns.interruptStops, turns.suggestionsNeedCompleted],
  async run(t) {
    const place = await stage(t);
    // A list that shows a completed turn as active breaks its own rule, and says nothing about an interrupt.
    const listTells = (await t.trail.aside(() => activeTurn(t, place))).value !== place.turn;
    for (let tries = 0; tries < maxTries; tries++) {
      if (await withActiveTurn(t, place, (started) => interrupt(t, started, listTells))) return;
    }
    t.skip(
      'Each stream-mode turn was over before it could be interrupted. Set apis.domus.tenants[0].listenerFamilyId.',
    );
  },
};
