import type { Rule } from '../../../engine/rule.ts';
import { requests } from '../../../engine/shared-rules.ts';
import { type Caller, claimingUser, inFamily, inSecondFamily, owner, relative, secondTenant } from '../callers.ts';
import { ask } from '../envelope.ts';
import { findListed, readRounds, showsNothing } from '../reads.ts';
import * as make from '../requests.ts';
import { auth, isolation, lists } from '../rules.ts';
import { mentions, round, said } from '../segments.ts';
import { newChat, newVoice } from '../things.ts';
import type { DomusScenario, DomusTrial, Request } from '../types.ts';

interface Intruder {
  who: string;
  rule: Rule;
  caller(t: DomusTrial): Caller;
}

const asOwner = (t: DomusTrial, as: Caller): Caller =>
  inFamily(t.fixture('familyId'), claimingUser(t.fixture('userId'), as));

/** The furthest from the owner comes first. What lets one in lets the later ones in too, and is one fault. */
const intruders: Intruder[] = [
  { who: 'another tenant', rule: requests.foreignIdRefused, caller: secondTenant },
  { who: "the user's other family", rule: isolation.family, caller: inSecondFamily },
  { who: 'another member', rule: isolation.relative, caller: relative },
  { who: "another tenant with the owner's headers", rule: auth.ownUser, caller: (t) => asOwner(t, secondTenant(t)) },
  { who: "another member with the owner's X-User-ID", rule: auth.ownUser, caller: (t) => asOwner(t, relative(t)) },
];

/** Those that the config has the fixtures for. The others' rules are skipped, each with the field that it lacks. */
async function available(t: DomusTrial, wanted: Intruder[]): Promise<Intruder[]> {
  const present: Intruder[] = [];
  for (const intruder of wanted) {
    const rules = intruder.rule === requests.foreignIdRefused ? [intruder.rule, lists.scoped] : [intruder.rule];
    if (!(await t.attempt(async () => intruder.caller(t), rules))) present.push(intruder);
  }
  return present;
}

const reach: DomusScenario = {
  id: 'isolation/intruders',
  rules: [...intruders.map(({ rule }) => rule), lists.scoped],
  async run(t) {
    const present = await available(t, intruders);
    if (present.length === 0) return;
    const { id, turn, mark } = await newChat(t);
    const own = { id, as: owner };
    const { turn_id: spoken } = await ask(t, make.adding(own, round(mark)));
    const uses: Record<string, (place: make.Place) => Request> = {
      history: (place) => make.readingHistory(place, { type: 'latest' }),
      messages: make.readingRounds,
      title: make.titling,
      suggestions: (place) => make.suggesting(place, turn),
      send: (place) => make.sending(place, [make.textBlock('Intruding send')]),
      add: (place) => make.adding(place, round('Intruding add')),
      update: (place) => make.appending(place, spoken, said('assistant', 'Intruding update')),
    };
    const open = new Set<string>();
    const attempt = (label: string, { who, rule }: Intruder, run: () => Promise<boolean>): Promise<void> =>
      t.probe(`${label} by ${who}`, async () => open.has(label) || (await run()) || open.add(label), [rule]);

    for (const intruder of present) {
      const { who, rule, caller } = intruder;
      const kindOf = (label: string): string | undefined =>
        rule === requests.foreignIdRefused ? (label === 'suggestions' ? 'turn' : 'conversation') : undefined;
      for (const [label, use] of Object.entries(uses)) {
        await attempt(label, intruder, async () => {
          const answer = await t.call(...make.amended(use({ id, as: caller(t) }), { about: 'foreign-conversation' }));
          if (!answer.ok || !showsNothing(answer))
            return t.refused(rule, answer, `a request from ${who}`, [], kindOf(label));
          t.pass(rule);
          return true;
        });
      }
      await attempt('list', intruder, async () => {
        const as = caller(t);
        const honest = rule !== auth.ownUser;
        if (!honest && !(await t.call(...make.listing(as, { limit: 1 }))).ok) return true;
        const { rows } = await findListed(t, id, as);
        const message = `The list of ${who} has the conversation.`;
        return t.check(honest ? lists.scoped : rule, rows.length === 0, { message, received: rows[0] });
      });
    }
    await t.probe('unchanged', async () => {
      const rows = await readRounds(t, own);
      for (const label of ['send', 'add', 'update'].filter((write) => !open.has(write))) {
        t.check(requests.refusalChangesNothing, !mentions(rows, `Intruding ${label}`), {
          message: "Another's write was refused, and yet it is among the messages.",
          operation: uses[label]?.(own)[0],
        });
      }
    });
  },
};

/** Each tenant may have ids of its own, so is_new may succeed with another's, as long as the two stay apart. */
const takeover: DomusScenario = {
  id: 'isolation/takeover',
  rules: intruders.slice(0, 3).map(({ rule }) => rule),
  async run(t) {
    const present = await available(t, intruders.slice(0, 3));
    if (present.length === 0) return;
    const own = await newVoice(t);
    const { value: before } = await t.trail.aside(() => readRounds(t, own));
    let apart = true;
    for (const { who, rule, caller } of present) {
      await t.probe(who, async () => {
        if (!apart) return;
        const theirs = { id: own.id, as: caller(t) };
        const [operation, call] = make.adding(theirs, round('Taking'), { is_new: true });
        const { ok } = await t.call(operation, { ...call, about: 'takeover' });
        const { messages } = await ask(t, make.readingRounds(own, make.maxLimit));
        const kept = !mentions(messages, 'Taking') && messages.length >= before.length;
        apart = kept && !(ok && mentions((await t.call(...make.readingRounds(theirs))).body, own.mark));
        const cause = rule === requests.foreignIdRefused ? 'conversation' : undefined;
        t.check(rule, apart, { message: `With is_new, ${who} got into the conversation.`, operation, cause });
      });
    }
  },
};

export const intruderScenarios = [reach, takeover];
