import { ofTenant } from '../../directory/owned.ts';
import type { AgentFamilyRole } from '../../generated/domus/types.gen.ts';
import { type Handler, requireMember } from './caller.ts';
import { recentConversation } from './conversations.ts';
import { success } from './protocol.ts';
import { canonical, families, type Member, members } from './records.ts';
import { requireTimezone } from './timezone.ts';

const DEFAULT_LOCALE = 'en-US';

export const buildVoiceAgentContext: Handler<'buildVoiceAgentContext'> = ({ body }, { store, caller, clock }) => {
  requireTimezone(body.timezone, { in: 'body', field: ['timezone'] });
  const familyId = canonical(body.family_id);
  const subject = { familyId, userId: canonical(body.user_id) };
  return store.read(async (db) => {
    await requireMember(db, { ...caller, familyId }, 'You do not belong to the family that "family_id" names.');
    const { brief, location } = await requireMember(db, subject, 'The user in "user_id" is not in this family.');
    const family = await db.get(families, familyId);
    const roles = (await db.find(members, { keys: [ofTenant(familyId)] })).map(showRole);
    // Relatives share their plans, but not their conversations.
    const recent = subject.userId === caller.userId ? await recentConversation(db, subject, clock.now()) : undefined;
    return success({
      environment: {
        family_info: {
          family_id: familyId,
          name: family?.name,
          roles,
          location: family?.location ?? '',
          locale: family?.locale ?? DEFAULT_LOCALE,
        },
        user_brief: { task: null, calendar: null, shopping: null, ...brief, user_current_location: location ?? '' },
        chat_info: { conversation_id: recent?.id, turn_id: recent?.activeTurnId },
      },
    });
  });
};

const showRole = ({ roleId, role, nickname, userId, birthday }: Member): AgentFamilyRole => ({
  family_role_id: roleId,
  role_name: role ?? null,
  role_nickname: nickname,
  user_id: userId ?? null,
  birthday: birthday ? `${birthday}T00:00:00Z` : null,
});
