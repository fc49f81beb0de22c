import { randomUUID } from 'node:crypto';
import { unsignedToken } from '../../derived/credentials.ts';
import type { Credential } from '../../engine/api.ts';
import { inFamily } from './callers.ts';
import { auth } from './rules.ts';
import type { Domus, DomusTrial } from './types.ts';

/** One operation of chat and one of voice, which may stand behind different middleware. */
const oneOfEach = ({ id }: { id: string }): boolean =>
  id === 'listChatConversations' || id === 'getOrCreateVoiceConversationID';

/** A family that the user does not belong to: a real one, if the config has one. */
export function strangeFamily(t: DomusTrial): string {
  const { userId, familyId } = t.tenant();
  const other = t.target.tenants[1];
  return other && other.userId !== userId && other.familyId !== familyId ? other.familyId : randomUUID();
}

export const credentials: Credential<Domus>[] = [
  { label: 'no family', rule: auth.familyRequired, outcome: [], call: () => inFamily(null) },
  { label: "others' family", rule: auth.membership, outcome: [], call: (t) => inFamily(strangeFamily(t)) },
  {
    label: 'an unknown family',
    rule: auth.membership,
    outcome: [],
    appliesTo: oneOfEach,
    call: () => inFamily(randomUUID()),
  },
  {
    label: 'a malformed family',
    rule: auth.membership,
    outcome: [],
    appliesTo: oneOfEach,
    call: () => inFamily('not-a-uuid'),
  },
  {
    label: 'an expired token',
    rule: auth.expiredRefused,
    outcome: [],
    call: (t) => ({ token: t.fixture('expiredToken') }),
  },
  {
    label: 'an unsigned token',
    rule: auth.unsignedRefused,
    outcome: [],
    appliesTo: oneOfEach,
    call: (t) => ({ token: unsignedToken(t, t.fixture('token')) }),
  },
];
