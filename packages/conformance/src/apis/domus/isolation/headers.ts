import { randomUUID } from 'node:crypto';
import type { Rule } from '../../../engine/rule.ts';
import { type Caller, claimingUser, inFamily, owner } from '../callers.ts';
import { strangeFamily } from '../credentials.ts';
import { findListed, showsNothing } from '../reads.ts';
import * as make from '../requests.ts';
import { auth } from '../rules.ts';
import { round } from '../segments.ts';
import { restingChat } from '../things.ts';
import type { DomusScenario, Request } from '../types.ts';

/** A request that names no conversation has only the headers to say whose the new one is. */
export const headerScenario: DomusScenario = {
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
