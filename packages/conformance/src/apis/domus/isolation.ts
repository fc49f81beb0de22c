import { randomUUID } from 'node:crypto';
import type { Rule } from '../../engine/rule.ts';
import { requests } from '../../engine/shared-rules.ts';
import { type Caller, claimingUser, inFamily, inSecondFamily, owner, relative, secondTenant } from './callers.ts';
import { strangeFamily } from './credentials.ts';
import { ask } from './envelope.ts';
import { findListed, readRounds, showsNothing } from './reads.ts';
import * as make from './requests.ts';
import { auth, isolation, lists } from './rules.ts';
import { mentions, round, said } from './segments.ts';
import { newChat, restingChat } from './things.ts';
import type { DomusScenario, DomusTrial, Request } from './types.ts';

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

const reach: DomusScenario = {
  id: 'isolation/intruders',
  rules: [...intruders.map(({ rule }) => rule), lists.scoped],
  async run(t) {
    if (!t.target.tenants[1] && !t.tenant().secondFamilyId && !t.tenant().relativeToken) t.tenant(1);
    const { id, turn, mark } = await newChat(t);
    const own = { id, as: owner };
    const { turn_id: spoken } = await ask(t, make.adding(own, round(mark)));
    const before = await t.trail.aside(() => readRounds(t, own));
    const uses: Record<string, (place: make.Place) => Request> = {
      history: (place) => make.readingHistory(place, { type: 'latest' }),
      messages: make.readingRounds,
      title: make.titling,
      suggestions: (place) => make.suggesting(place, turn),
      send: (place) => make.sending(place, [make.textBlock('Intruding')]),
      add: (place) => make.adding(place, round('Intruding')),
      update: (place) => make.appending(place, spoken, said('assistant', 'Intruding')),
    };
    const open = new Set<string>();
    const attempt = (label: string, { who, rule }: Intruder, run: () => Promise<boolean>): Promise<void> =>
      t.probe(`${label} by ${who}`, async () => open.has(label) || (await run()) || open.add(label), [rule]);

    for (const intruder of intruders) {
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
    if (open.size > 0) return;

    await t.probe('unchanged', async () => {
      const message = 'Requests from others were refused, and yet the messages have changed.';
      t.check(requests.refusalChangesNothing, !mentions(await readRounds(t, own), 'Intruding'), {
        message,
        operation: 'addVoiceAgentMessagesLLMF',
      });
    });
    for (const { who, rule, caller } of intruders.slice(0, 3)) {
      await t.probe(`takeover by ${who}`, async () => {
        // Each tenant may have ids of its own, so this may succeed, as long as the two conversations stay apart.
        const theirs = { id, as: caller(t) };
        const { ok } = await t.call(
          ...make.amended(make.adding(theirs, round('Taking'), { is_new: true }), { about: 'takeover' }),
        );
        const after = await ask(t, make.readingRounds(own, make.maxLimit));
        const leaked = ok && mentions(await ask(t, make.readingRounds(theirs)), mark);
        const apart = !leaked && !mentions(after, 'Taking') && after.messages.length >= before.value.length;
        const message = `With is_new, ${who} got into the conversation.`;
        const cause = rule === requests.foreignIdRefused ? 'conversation' : undefined;
        if (!t.check(rule, apart, { message, operation: 'addVoiceAgentMessagesLLMF', cause })) open.add('takeover');
      }, [rule]);
      if (open.size > 0) return;
    }
  },
};

/** A request that names no conversation has only the headers to say whose the new one is. */
const creations: DomusScenario = {
  id: 'isolation/creations',
  rules: [auth.membership, auth.familyRequired, auth.ownUser],
  async run(t) {
    const start = (id: string, as: Caller): Request => make.adding({ id, as }, round(t.mark()), { is_new: true });
    const families: [string, Rule, string | null][] = [
      ["others' family", auth.membership, strangeFamily(t)],
      ['no family', auth.familyRequired, null],
    ];
    for (const [what, rule, family] of families) {
      const as = inFamily(family);
      for (const request of [make.sending({ as }, [make.textBlock(t.mark())]), start(randomUUID(), as)]) {
        await t.probe(`${request[0]} with ${what}`, async () =>
          t.refused(rule, await t.call(...make.amended(request, { about: 'credentials' })), `a request with ${what}`),
        );
      }
    }

    for (const [what, user] of Object.entries({ 'no X-User-ID': null, 'an unknown X-User-ID': randomUUID() })) {
      const as = claimingUser(user);
      await t.probe(`read with ${what}`, async () => {
        if (!(await t.call(...make.amended(make.listing(as, { limit: 1 }), { about: 'credentials' }))).ok)
          return t.pass(auth.ownUser);
        const { id } = await restingChat(t);
        const { rows, searched } = await findListed(t, id, as);
        const isOwn = rows.length > 0 || !searched || (await findListed(t, id, owner)).rows.length === 0;
        t.check(auth.ownUser, isOwn, {
          message: `With ${what}, the list is not that of the token's user.`,
          mustRepeat: true,
        });
      });
      await t.probe(`write with ${what}`, async () => {
        const id = randomUUID();
        if (!(await t.call(...make.amended(start(id, as), { about: 'credentials' }))).ok) return t.pass(auth.ownUser);
        const read = await t.call(...make.readingRounds({ id, as: owner }));
        const message = `With ${what}, the new conversation is not that of the token's user.`;
        t.check(auth.ownUser, read.ok && !showsNothing(read), { message, operation: 'addVoiceAgentMessagesLLMF' });
      });
    }
  },
};

export const isolationScenarios = [reach, creations];
