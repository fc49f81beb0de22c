import { like, optional } from '../../../engine/expectation.ts';
import { type Caller, inSecondFamily, owner, relative, secondTenant } from '../callers.ts';
import { ask } from '../envelope.ts';
import { timezone } from '../requests.ts';
import { voice } from '../rules.ts';
import { mentions } from '../segments.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';

const operation = 'buildVoiceAgentContext';

/** Callers who ask about themselves, with their user and family. */
const subjects: Record<string, (t: DomusTrial) => [as: Caller, user: string, family: string]> = {
  own: (t) => [owner, t.fixture('userId'), t.fixture('familyId')],
  'second family': (t) => [inSecondFamily(t), t.fixture('userId'), t.fixture('secondFamilyId')],
  relative: (t) => [relative(t), t.fixture('relativeUserId'), t.fixture('familyId')],
  'second tenant': (t) => [secondTenant(t), t.fixture('userId', 1), t.fixture('familyId', 1)],
};

export const contextScenario: DomusScenario = {
  id: 'voice/agent-context',
  rules: [voice.context, voice.contextHasUser],
  async run(t) {
    for (const [label, subject] of Object.entries(subjects)) {
      await t.probe(label, async () => {
        const [as, user, family] = subject(t);
        const body = { user_id: user, family_id: family, timezone };
        const { family_info: info } = (await ask(t, [operation, { ...as, body }])).environment;
        if (!t.check(voice.contextHasUser, info !== undefined, { message: 'The context has no family_info.' }))
          return t.pass(voice.context);
        const named = like({ family_id: optional(family.toLowerCase()) });
        const received = { family_id: info?.family_id?.toLowerCase() };
        if (!t.same(voice.context, named, received, 'The context describes another family.')) return;

        const members = info?.roles?.flatMap(({ user_id }) => user_id?.toLowerCase() ?? []) ?? [];
        t.check(voice.contextHasUser, members.length === 0 || members.includes(user.toLowerCase()), {
          message: "The user has none of the family's roles.",
          expected: user,
          received: members,
        });
        const strangers = t.target.tenants.filter(({ userId, familyId }) => userId !== user && familyId !== family);
        const leaked = label === 'second tenant' && strangers.some(({ userId }) => mentions(info, userId));
        t.check(voice.context, !leaked, { message: "The family has another tenant's user.", received: members });
      });
    }
    await t.probe('unknown time zone', () => {
      // Only the send's time zone is said to be checked, so this one may be taken or refused.
      const body = { user_id: t.fixture('userId'), family_id: t.fixture('familyId'), timezone: 'Mars/Olympus_Mons' };
      return t.call(operation, { body, about: 'timezone' });
    });
  },
};
