import { anyApi, type Collection, type Identified, ofTenant, type Reader } from '@turnwise/domain';
import { records, velents } from '@turnwise/domain/velents';
import { UserError } from '@turnwise/files';
import { type Action, type Actions, type AdminApi, change, type NewId, type Tenancy } from '../../admin/admin-api.ts';
import { keyActions } from '../../admin/keys.ts';
import { recordActions } from '../../admin/record-actions.ts';
import { findTenant, tenantActions } from '../../admin/tenants.ts';
import { recordPiece, refuseFields } from '../../admin/world-piece.ts';
import { ticketActions } from './admin-tickets.ts';

const { tenants, credentials, agents, newAgentToken, newSupportToken } = records;
const tenancy: Tenancy = { api: anyApi(velents), worldKey: 'tenants', tenants };

function lowestUnused(records: { id: string | number }[]): number {
  const used = new Set(records.map(({ id }) => Number(id)));
  let id = 1;
  while (used.has(id)) id++;
  return id;
}

const nextIn =
  (collection: Collection<Identified>): NewId =>
  async (_ids, db) =>
    lowestUnused(await db.all(collection));

const keyKind = { collection: credentials, key: 'supportTokens' };
const supportKeys = keyActions(tenancy, { ...keyKind, newToken: newSupportToken });

/** With `--agent` the key is that agent's token, and otherwise a support token. */
const createKey: Action = (request) => {
  const { agentId, ...fields } = request.fields;
  if (agentId === undefined) return supportKeys.create(request);
  refuseFields(request, "an agent's token", 'abilities');
  const agentKeys = keyActions(tenancy, {
    ...keyKind,
    newToken: newAgentToken,
    async onCreate(db, key) {
      const agent = await db.get(agents, String(agentId));
      if (agent?.tenantId !== key.tenantId) {
        throw new UserError(`This tenant has no agent "${agentId}". See: turnwise admin agents list --api velents`);
      }
      await db.put(credentials, { ...key, abilities: undefined, agentId: agent.id });
    },
  });
  return agentKeys.create({ ...request, fields });
};

const agentActions = recordActions(tenancy, {
  noun: 'agent',
  key: 'agents',
  collection: agents,
  newId: nextIn(agents),
  fieldsOf: ({ name, channelIds, valueKeys, script }) => ({ name, channelIds, valueKeys, script }),
  merge(old, request) {
    refuseFields(request, 'an agent, which gets its token from "keys create --agent"', 'token');
    return { ...old, ...request.fields };
  },
  // Its number can be given to another agent, which its tokens must not open.
  async onDelete(db, { id, tenantId }) {
    for (const key of await db.find(credentials, { keys: [ofTenant(tenantId)] })) {
      if (key.agentId === id) await db.put(credentials, { ...key, revoked: true });
    }
  },
});

const allCategories = async (db: Reader) =>
  (await db.all(tenants)).flatMap(({ id: tenantId, categories }) =>
    categories.map(({ id, name }) => ({ id, tenantId, name })),
  );

const categoryActions: Actions = {
  list: (request) =>
    request.store.read(async (db) => {
      const tenant = request.tenant === undefined ? undefined : await findTenant(db, tenancy, request);
      return (await allCategories(db)).filter(({ tenantId }) => !tenant || tenantId === tenant.id);
    }),
  create: (request) =>
    change(request, async (db) => {
      const { id: tenantId } = await findTenant(db, tenancy, request);
      const id = lowestUnused(await allCategories(db));
      const piece = await recordPiece(db, request, tenancy, { key: 'categories', tenantId }, { ...request.fields, id });
      await piece.store(db);
      return { id, tenantId, name: piece.fields.name };
    }),
};

export const admin: AdminApi = {
  tenants: tenantActions(tenancy, nextIn(tenants)),
  keys: { ...supportKeys, create: createKey },
  agents: agentActions,
  categories: categoryActions,
  tickets: ticketActions(tenancy),
};
