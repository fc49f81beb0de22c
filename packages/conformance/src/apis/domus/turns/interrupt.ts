import { randomUUID } from 'node:crypto';
import type { Rule } from '../../../engine/rule.ts';
import { requests } from '../../../engine/shared-rules.ts';
import { type Caller, inFamily, overheard, relative, secondTenant } from '../callers.ts';
import { strangeFamily } from '../credentials.ts';
import { activeTurn, readHistory } from '../reads.ts';
import { amended, interrupting, sending, suggesting, textBlock } from '../requests.ts';
import { auth, isolation, turns } from '../rules.ts';
import { mentions } from '../segments.ts';
import { newVoice, restingChat } from '../things.ts';
import type { DomusScenario, DomusTrial, Request } from '../types.ts';
import { type Started, stage, withActiveTurn } from './active-turn.ts';
import { eventually } from './eventually.ts';
import { hasSuggestions } from './stream.ts';

const operation = 'interruptChatTurn';
/** How many turns are started in the hope of catching one while it is active. */
const maxTries = 3;
/** How long a target may take to pass an interrupt on to whatever runs the turn. */
const stopMs = 2000;

/** False if the turn was over already. */
async function interrupt(t: DomusTrial, started: Started): Promise<boolean> {
  const { place, turn, held } = started;
  const { ok, status } = await t.call(...interrupting(place, turn));
  const active = (await activeTurn(t, place)) === turn;
  if (!ok && !held && !active) return false;
  await t.through(['turn', 'active', operation, 'interrupted'], async () => {
    const message = ok
      ? 'The turn is still shown as active.'
      : `Interrupting an active turn was refused with ${status}.`;
    if (!t.check(turns.interruptStops, ok && !active, { message, mustRepeat: true })) t.stop();
    await checkStopped(t, started);
  });
  await checkInterrupted(t, started);
  return true;
}

async function checkStopped(t: DomusTrial, { place, messageId, held }: Started): Promise<void> {
  const hungUp = await held?.script.until((prompts) => prompts.some(({ aborted }) => aborted), stopMs);
  held?.script.release();
  const wentOn = (rows: { contents: unknown }[]): boolean =>
    held !== undefined && rows.some(({ contents }) => mentions(contents, held.ending));
  const { rows } = await eventually(
    t,
    held && !hungUp ? 500 : 0,
    () => readHistory(t, place),
    (page) => wentOn(page.rows),
  );
  const stopped =
    t.check(turns.interruptStops, !wentOn(rows), { message: 'The turn went on, and its whole reply was stored.' }) &&
    t.check(
      turns.interruptStops,
      rows.some(({ id }) => id === messageId) || !rows.some((row) => mentions(row.contents, place.mark)),
      {
        message: "The turn's message is gone from history.",
        expected: messageId,
      },
    );
  if (!stopped) t.stop();
}

async function checkInterrupted(t: DomusTrial, { place, turn, held }: Started): Promise<void> {
  await t.probe('again', () =>
    t.through(['turn', 'interrupted', operation], async () => {
      t.refused(turns.interruptNeedsActive, await t.call(...interrupting(place, turn)), 'an interrupted turn');
    }),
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
    const { ok, status } = await eventually(t, stopMs, next, (answer) => answer.ok);
    const message = `The conversation takes no further message: the send was refused with ${status}.`;
    t.check(turns.interruptStops, ok, { message, mustRepeat: true });
  });
}

const stops: DomusScenario = {
  id: 'turns/interrupt',
  rules: [turns.interruptStops, turns.interruptNeedsActive, turns.suggestionsNeedCompleted],
  async run(t) {
    const place = await stage(t);
    for (let tries = 0; tries < maxTries; tries++) {
      if (await withActiveTurn(t, place, (started) => interrupt(t, started))) return;
    }
    t.skip(
      'Each stream-mode turn was over before it could be interrupted. Set apis.domus.tenants[0].listenerFamilyId.',
    );
  },
};

interface Attempt {
  what: string;
  /** The rule that demands a refusal. Without one, the request may succeed, but not on the active turn. */
  rule?: Rule;
  cause?: string;
  request(t: DomusTrial, started: Started, other: string): Request;
}

const by =
  (who: (t: DomusTrial, as: Caller) => Caller): Attempt['request'] =>
  (t, { place, turn }) =>
    interrupting({ id: place.id, as: who(t, place.as) }, turn);

const attempts: Attempt[] = [
  { what: "another tenant's turn", rule: requests.foreignIdRefused, cause: 'conversation', request: by(secondTenant) },
  {
    what: 'a request with no credentials',
    rule: requests.credentialsRequired,
    request: by((_, as) => ({ headers: { ...as.headers, authorization: null } })),
  },
  {
    what: "another conversation's turn",
    rule: isolation.wrongParent,
    request: (_, { place, turn }, other) => interrupting({ ...place, id: other }, turn),
  },
  { what: 'the completed turn before it', request: (_, { place }) => interrupting(place, place.turn) },
  {
    what: 'an unknown turn',
    rule: requests.unknownIdRefused,
    cause: 'turn',
    request: (_, { place }) => interrupting(place, randomUUID()),
  },
  {
    what: 'the active turn in the path and another in the body',
    request: (_, { place, turn }) => amended(interrupting(place, place.turn), { path: { id: turn } }),
  },
  { what: "a request with others' family", rule: auth.membership, request: by((t) => inFamily(strangeFamily(t))) },
  { what: 'a request with no family', rule: auth.familyRequired, request: by(() => inFamily(null)) },
  { what: "another member's turn", rule: isolation.relative, request: by(relative) },
];

/** On a turn that is over, a guard that is missing would hide behind the refusal to interrupt it. */
const guards: DomusScenario = {
  id: 'turns/interrupt-guards',
  rules: [turns.interruptOnlyNamed, isolation.wrongParent],
  async run(t) {
    const place = await stage(t);
    const other = place.as.headers ? await newVoice(t, place.as) : await restingChat(t);
    await withActiveTurn(t, place, async (started) => {
      const { turn, held } = started;
      const shows = held && (await t.trail.aside(() => activeTurn(t, place))).value === turn;
      let alive = true;
      for (const { what, rule, cause, request } of attempts) {
        await t.probe(what, async () => {
          if (!alive) return;
          const answer = await t.call(...request(t, started, other.id));
          if (rule) alive = t.refused(rule, answer, what, [], cause);
          if (!alive || !held) return;
          const stopped = shows ? (await activeTurn(t, place)) !== turn : held.script.prompts.some((p) => p.aborted);
          alive = t.check(turns.interruptOnlyNamed, !stopped, { message: `Interrupting ${what} stopped the turn.` });
        });
      }
    });
    // Only a held turn shows that it went on, so without one this names the setting that is lacking.
    overheard(t);
  },
};

export const interruptScenarios = [stops, guards];
