import type { PackRule, RuleRef } from '../../packs/authoring.ts';
import { asUser, type Caller, inFamily, relative, secondFamily, secondTenant } from './callers.ts';
import { completed } from './chat.ts';
import { mentions, round, said, words } from './contents.ts';
import { ownUser } from './credentials.ts';
import { findListed, onList } from './list.ts';
import { command, slot } from './model.ts';
import { ask, call, listing, maxLimit, type Place, placeOf, type Request, refuses, showsNothing } from './requests.ts';
import { readRounds } from './rounds.ts';
import { type Context, rule } from './rule.ts';
import { newChat, newVoice } from './things.ts';

const foreign = 'isolation/foreign-id-refused';
const everywhere = { pointer: '#/paths', perOperation: true };

const scoped = onList('list/scoped', "The list has no conversation of another user's or of another family.", {
  harm: 'leak',
});
export const otherMember = rule({
  ...everywhere,
  id: 'isolation/other-member',
  promise: 'A conversation cannot be reached by another member of the family.',
  harm: 'leak',
  severity: 'warning',
  splitFrom: ['domus/voice/recent-or-new'],
});

/** Those of the first `count` that the config has the fixtures for. The others' rules are skipped, and name what they lack. */
async function intruders(t: Context, count?: number) {
  const asOwner = (as: Caller): Caller => inFamily(t.fixture('familyId'), asUser(t.fixture('userId'), as));
  // The furthest from the owner comes first. What lets one in lets the later ones in too, and is one fault.
  const all: [string, RuleRef, (t: Context) => Caller][] = [
    ['another tenant', foreign, secondTenant],
    ["the user's other family", otherFamily, secondFamily],
    ['another member', otherMember, relative],
    ["another tenant with the owner's headers", ownUser, () => asOwner(secondTenant(t))],
    ["another member with the owner's X-User-ID", ownUser, () => asOwner(relative(t))],
  ];
  const present: { who: string; rule: RuleRef; as: Caller }[] = [];
  for (const [who, rule, caller] of all.slice(0, count)) {
    await t.attempt(() => present.push({ who, rule, as: caller(t) }), rule === foreign ? [rule, scoped] : [rule]);
  }
  return present;
}

const otherFamily: PackRule = rule({
  ...everywhere,
  id: 'isolation/other-family',
  promise: "A conversation cannot be reached from the same user's other family.",
  harm: 'leak',
  also: [foreign, otherMember, ownUser, scoped],
  async check(t) {
    const present = await intruders(t);
    if (present.length === 0) return;
    const own = await newChat(t);
    const { turn_id: spoken } = await ask(t, own.adding(round(own.mark)));
    const uses = (place: Place): Record<string, Request> => ({
      history: place.history({ type: 'latest' }),
      messages: place.rounds(),
      title: place.titling(),
      suggestions: place.suggesting(own.turn),
      send: place.sending(words(t, 'Intruding send')),
      add: place.adding(round(words(t, 'Intruding add'))),
      update: place.appending(spoken, said('assistant', words(t, 'Intruding update'))),
    });
    const open = new Set<string>();
    for (const { who, rule, as } of present) {
      const attempt = (label: string, isShut: () => Promise<boolean>): Promise<void> =>
        t.part(`${label} by ${who}`, async () => open.has(label) || (await isShut()) || open.add(label), [rule]);
      for (const [label, request] of Object.entries(uses(placeOf(as, own.id)))) {
        await attempt(label, async () => {
          const answer = await call(t, request, { about: 'foreign-conversation' });
          if (answer.ok && showsNothing(answer)) return t.verify(true, { rule });
          const cause = rule === foreign ? (label === 'suggestions' ? 'turn' : 'conversation') : undefined;
          return t.expect.soft(answer, `a request from ${who}`, { rule, cause }).toBeRefused();
        });
      }
      await attempt('list', async () => {
        const isHonest = rule !== ownUser;
        if (!isHonest && !(await call(t, listing(as, { limit: 1 }))).ok) return true;
        const [received] = (await findListed(t, placeOf(as, own.id))).rows;
        return t.verify(!received, `The list of ${who} has the conversation.`, {
          rule: isHonest ? scoped : rule,
          received,
        });
      });
    }
    await t.part('unchanged', async () => {
      const rows = await readRounds(t, own);
      for (const label of ['send', 'add', 'update'].filter((write) => !open.has(write))) {
        const details = { rule: 'requests/refusal-changes-nothing', operation: uses(own)[label]?.[0] };
        const isKept = mentions(rows, `Intruding ${label}`);
        t.verify(!isKept, "Another's write was refused, and yet it is among the messages.", details);
      }
    });
  },
});

/** Each tenant may have ids of its own, so is_new may succeed with another's, as long as the two stay apart. */
const takeover = rule({
  id: 'isolation/takeover',
  of: otherFamily,
  also: [foreign, otherMember],
  async check(t) {
    const present = await intruders(t, 3);
    if (present.length === 0) return;
    const own = await newVoice(t);
    const { value: before } = await t.aside(() => readRounds(t, own));
    let apart = true;
    for (const { who, rule, as } of present) {
      await t.part(who, async () => {
        if (!apart) return;
        const theirs = placeOf(as, own.id);
        const request = theirs.adding(round(words(t, 'Taking')), { is_new: true });
        const { ok, operation } = await call(t, request, { about: 'takeover' });
        const { messages } = await ask(t, own.rounds(maxLimit));
        const kept = !mentions(messages, 'Taking') && messages.length >= before.length;
        apart = kept && !(ok && mentions((await call(t, theirs.rounds())).body, own.mark));
        const cause = rule === foreign ? 'conversation' : undefined;
        t.verify(apart, `With is_new, ${who} got into the conversation.`, { rule, operation, cause });
      });
    }
  },
});

/** Names this conversation's turns with the other one's id. */
export const misplace = command({
  ...everywhere,
  id: 'isolation/wrong-conversation',
  promise: 'A turn cannot be reached through another conversation.',
  harm: 'access',
  given: { slot },
  async check(t, { slot }, { [slot]: conversation, [1 - slot]: other }) {
    if (!conversation || !other) return;
    const [[typed], [spoken]] = [completed(conversation), conversation.voice];
    const requests: Request[] = typed ? [other.suggesting(typed.id), other.interrupting(typed.id)] : [];
    if (spoken) requests.push(other.appending(spoken.id, said('assistant', 'Misplaced')));
    const before = t.failures(misplace);
    for (const request of requests) {
      await t.part(request[0], () =>
        refuses(t, request, "another conversation's turn", { about: 'wrong-conversation' }),
      );
    }
    if (t.failures(misplace) > before) t.stop();
  },
});

export const isolationRules = [otherFamily, takeover, ownUser];
