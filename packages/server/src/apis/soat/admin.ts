import { anyApi, type Ids, signJwt } from '@turnwise/domain';
import { records, soat } from '@turnwise/domain/soat';
import type { AdminApi, Tenancy } from '../../admin/admin-api.ts';
import { agentActions } from '../../admin/agents.ts';
import { keyActions } from '../../admin/keys.ts';
import { providerActions } from '../../admin/providers.ts';
import { recordActions } from '../../admin/record-actions.ts';
import { tenantActions } from '../../admin/tenants.ts';
import { type UserKind, userActions } from '../../admin/users.ts';
import { refuseFields } from '../../admin/world-piece.ts';

const { projects, credentials, providers, agents, actors, documents, users, newKey } = records;
const tenancy: Tenancy = { api: anyApi(soat), worldKey: 'projects', tenants: projects, providers };
const newId = (prefix: Parameters<typeof records.newId>[1]) => (ids: Ids) => records.newId(ids, prefix);

const userKind: UserKind = {
  newId: newId('usr'),
  canonical: (id) => id.trim(),
  memberships: async (db) =>
    (await db.all(users)).flatMap(({ id, projectIds }) => projectIds.map((tenantId) => ({ id, tenantId }))),
  async join(db, { id, tenantId }, request) {
    refuseFields(request, 'soat', ...Object.keys(request.fields));
    await db.put(users, { id, projectIds: [...((await db.get(users, id))?.projectIds ?? []), tenantId] });
  },
  async leave(db, { id, tenantId }) {
    const projectIds = (await db.get(users, id))?.projectIds.filter((other) => other !== tenantId) ?? [];
    await (projectIds.length > 0 ? db.put(users, { id, projectIds }) : db.delete(users, id));
  },
  token: (keys, sub, expiresAt) => signJwt(keys, { aud: 'soat', sub, exp: expiresAt / 1000 }),
};

export const admin: AdminApi = {
  tenants: tenantActions(tenancy, newId('proj')),
  keys: keyActions(tenancy, { collection: credentials, key: 'keys', newToken: newKey }),
  users: userActions(tenancy, userKind),
  agents: agentActions(tenancy, agents, { key: 'agents', newId: newId('agt') }),
  providers: providerActions(tenancy, records, newId('aip')),
  documents: recordActions(tenancy, {
    noun: 'document',
    key: 'documents',
    collection: documents,
    newId: newId('doc'),
    fieldsOf: ({ content }) => ({ content }),
  }),
  actors: recordActions(tenancy, {
    noun: 'actor',
    key: 'actors',
    collection: actors,
    newId: newId('act'),
    fieldsOf: ({ name, type, externalId }) => ({ name, type, externalId }),
  }),
};
