import { randomUUID } from 'node:crypto';
import type { Rule } from '../../../engine/rule.ts';
import { requests } from '../../../engine/shared-rules.ts';
import { type Caller, inFamily, relative, secondTenant } from '../callers.ts';
import { strangeFamily } from '../credentials.ts';
import { activeTurn } from '../reads.ts';
import { amended, interrupting, suggesting } from '../requests.ts';
import { auth, isolation, turns } from '../rules.ts';
import { newVoice, restingChat } from '../things.ts';
import type { DomusScenario, DomusTrial, Request } from '../types.ts';
import { awaitEnd, hasSuggestions, type Started, stage, withActiveTurn } from './active-turn.ts';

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
    what: "another conversation's turn",
    rule: isolation.wrongParent,
    request: (_, { place, turn }, other) => interrupting({ ...place, id: other }, turn),
  },
  {
    what: 'an unknown turn',
    rule: requests.unknownIdRefused,
    cause: 'turn',
    request: (_, { place }) => interrupting(place, randomUUID()),
  },
  {
    what: 'a request with no credentials',
    rule: requests.credentialsRequired,
    request: by((_, as) => ({ headers: { ...as.headers, authorization: null } })),
  },
  { what: "a request with others' family", rule: auth.membership, request: by((t) => inFamily(strangeFamily(t))) },
  { what: 'a request with no family', rule: auth.familyRequired, request: by(() => inFamily(null)) },
  { what: 'the completed turn before it', request: (_, { place }) => interrupting(place, place.turn) },
  {
    what: 'the active turn in the path and another in the body',
    request: (_, { place, turn }) => amended(interrupting(place, place.turn), { path: { id: turn } }),
  },
  // It is last, since a server may let it stop the turn.
  { what: "another member's turn", rule: isolation.relative, request: by(relative) },
];

/**
 * Whether a turn that nobody holds was stopped. It ends by itself too, so it is waited for: it was stopped if it is
 * refused suggestions where the completed turn before it has some.
 */
async function wasStopped(t: DomusTrial, { place, turn }: Started): Promise<boolean> {
  if (!(await t.trail.aside(() => awaitEnd(t, place, turn))).value) return false;
  const { value: control } = await t.trail.aside(() => t.call(...suggesting(place, place.turn)));
  return hasSuggestions(control) && !(await t.call(...suggesting(place, turn))).ok;
}

/** On a turn that is over, a guard that is missing would hide behind the refusal to interrupt it. */
export const guardScenario: DomusScenario = {
  id: 'turns/interrupt-guards',
  rules: [turns.interruptOnlyNamed, isolation.wrongParent],
  async run(t) {
    const place = await stage(t);
    const other = place.as.headers ? await newVoice(t, place.as) : await restingChat(t);
    await withActiveTurn(t, place, async (started) => {
      const { turn, held } = started;
      const shows = (await t.trail.aside(() => activeTurn(t, place))).value === turn;
      async function stopped(accepted: boolean): Promise<boolean> {
        if (!held) return shows && accepted && wasStopped(t, started);
        return shows ? (await activeTurn(t, place)) !== turn : held.script.prompts.some(({ aborted }) => aborted);
      }
      let alive = true;
      for (const { what, rule, cause, request } of attempts) {
        const attempt = async (): Promise<void> => {
          if (!alive) return;
          const answer = await t.call(...request(t, started, other.id));
          if (rule) alive = t.refused(rule, answer, what, [], cause);
          if (!alive) return;
          const problem = { message: `Interrupting ${what} stopped the turn.`, mustRepeat: !held };
          alive = t.check(turns.interruptOnlyNamed, !(await stopped(answer.ok)), problem);
        };
        await t.probe(what, attempt, [rule ?? turns.interruptOnlyNamed]);
      }
    });
  },
};
