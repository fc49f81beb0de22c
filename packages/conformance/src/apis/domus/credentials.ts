import { randomUUID } from 'node:crypto';
import type { Pack, RuleRef } from '../../packs/authoring.ts';
import { asUser, type Caller, inFamily, owner, strangeFamily } from './callers.ts';
import { round, words } from './contents.ts';
import { findListed } from './list.ts';
import { call, listing, placeOf, refuses, sending, showsNothing } from './requests.ts';
import { type Context, type Operation, rule } from './rule.ts';
import { restingChat } from './things.ts';

const schemes = '#/components/securitySchemes';
const ofFamily = { pointer: `${schemes}/familyContext`, perOperation: true };
const ofToken = { pointer: `${schemes}/bearerAuth`, harm: 'access' as const };

export const familyRequired = rule({
  ...ofFamily,
  id: 'auth/family-required',
  promise: 'A request without X-Family-ID is refused.',
  harm: 'access',
});
export const membership = rule({
  ...ofFamily,
  id: 'auth/family-membership',
  promise: 'X-Family-ID must name a family that the user belongs to.',
  harm: 'leak',
});
const expired = rule({
  ...ofToken,
  id: 'auth/expired-token-refused',
  promise: 'An expired token is refused.',
  perOperation: true,
});
const unsigned = rule({
  ...ofToken,
  id: 'auth/unsigned-token-refused',
  promise: 'A token without a signature is refused.',
});

/** One operation of chat and one of voice, which may stand behind different middleware. */
const oneOfEach: Operation[] = ['listChatConversations', 'getOrCreateVoiceConversationID'];

const refused: [label: string, RuleRef, (t: Context) => Caller, Operation[]?][] = [
  ['no family', familyRequired, () => inFamily(null)],
  ["others' family", membership, strangeFamily],
  ['an unknown family', membership, () => inFamily(randomUUID()), oneOfEach],
  ['a malformed family', membership, () => inFamily('not-a-uuid'), oneOfEach],
  ['an expired token', expired, (t) => ({ token: t.fixture('expiredToken') })],
  ['an unsigned token', unsigned, (t) => ({ token: t.run.forge(t.fixture('token'), 'unsigned') }), oneOfEach],
];

export const credentials: Pack<'domus'>['credentials'] = refused.map(([label, rule, request, operations]) => {
  return { label, rule, request, operations, outcome: [] };
});

/** A request that names no conversation has only the headers to say whose the new one is. */
export const ownUser = rule({
  id: 'auth/never-another-user',
  promise: "A missing or mismatched X-User-ID is refused, or replaced by the token's user.",
  harm: 'leak',
  pointer: `${schemes}/userContext`,
  also: [membership, familyRequired],
  async check(t) {
    const about = 'credentials';
    for (const [what, rule, caller] of refused.slice(0, 2)) {
      const as = caller(t);
      for (const request of [sending(as, words(t)), placeOf(as).adding(round(words(t)), { is_new: true })]) {
        await t.part(`${request[0]} with ${what}`, () =>
          refuses(t, request, `a request with ${what}`, { rule, about }),
        );
      }
    }
    for (const [what, as] of Object.entries({
      'no X-User-ID': asUser(null),
      'an unknown X-User-ID': asUser(randomUUID()),
    })) {
      await t.part(`read with ${what}`, async () => {
        if (!(await call(t, listing(as, { limit: 1 }), { about })).ok) return t.verify(true);
        const own = await restingChat(t);
        const { rows, searched } = await findListed(t, placeOf(as, own.id));
        const isOwn = rows.length > 0 || !searched || (await findListed(t, own)).rows.length === 0;
        t.verify(isOwn, `With ${what}, the list is not that of the token's user.`, { mustRepeat: true });
      });
      await t.part(`write with ${what}`, async () => {
        const { id, adding } = placeOf(as);
        if (!(await call(t, adding(round(words(t)), { is_new: true }), { about })).ok) return t.verify(true);
        const read = await call(t, placeOf(owner, id).rounds());
        const message = `With ${what}, the new conversation is not that of the token's user.`;
        t.verify(read.ok && !showsNothing(read), message, { operation: 'addVoiceAgentMessagesLLMF' });
      });
    }
  },
});
