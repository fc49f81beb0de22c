import { anyApi, type Ids } from '@turnwise/domain';
import { accessToken, domus, records } from '@turnwise/domain/domus';
import type { AdminApi, Tenancy } from '../../admin/admin-api.ts';
import { agentActions } from '../../admin/agents.ts';
import { providerActions } from '../../admin/providers.ts';
import { tenantActions } from '../../admin/tenants.ts';
import { type UserKind, userActions } from '../../admin/users.ts';
import { recordPiece, refuseFields } from '../../admin/world-piece.ts';

const { families, providers, agents, members, canonical, ownerKey } = records;
const tenancy: Tenancy = { api: anyApi(domus), worldKey: 'families', tenants: families, providers };
const newId = (ids: Ids): string => ids.uuid();

const userKind: UserKind = {
  newId,
  canonical: (id) => canonical(id.trim()),
  memberships: async (db) =>
    (await db.all(members)).flatMap(({ userId: id, tenantId, nickname, role, birthday, location }) =>
      id === undefined ? [] : [{ id, tenantId, nickname, role, birthday, location }],
    ),
  async join(db, { id, tenantId }, request) {
    refuseFields(request, 'a user, whose id is given by --id', 'userId');
    const named = { ...request, flags: { ...request.flags, userId: '--id' } };
    const fields = { nickname: 'Member', ...request.fields, userId: id };
    await (await recordPiece(db, named, tenancy, { key: 'members', tenantId }, fields)).store(db);
  },
  leave: (db, { id, tenantId }) => db.delete(members, ownerKey({ familyId: tenantId, userId: id })),
  token: accessToken,
};

export const admin: AdminApi = {
  tenants: tenantActions(tenancy, newId),
  users: userActions(tenancy, userKind),
  agents: agentActions(tenancy, agents, { key: 'assistant', alone: true }),
  providers: providerActions(tenancy, records, newId),
};
