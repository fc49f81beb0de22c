import { type Collection, isoTime, type Owned, ofTenant, type Reader, type Tenant } from '@turnwise/domain';
import { UserError } from '@turnwise/files';
import { type Actions, type AdminRequest, change, type NewId, type Row, type Tenancy } from './admin-api.ts';
import { tenantPiece } from './world-piece.ts';

const show = ({ createdAt, ...tenant }: Tenant): Row => ({ ...tenant, createdAt: isoTime(createdAt) });

export function tenantActions(tenancy: Tenancy, newId: NewId): Actions {
  const { tenants } = tenancy;
  return {
    list: ({ store }) => store.read(async (db) => (await db.all(tenants)).map(show)),
    create: (request) =>
      change(request, async (db) => {
        const piece = tenantPiece(request, tenancy, { id: await newId(request.ids, db), ...request.fields });
        const id = String(piece.fields.id);
        if (await db.get(tenants, id)) throw new UserError(`The tenant "${id}" exists already. Give another --id.`);
        await piece.store(db);
        return show((await db.get(tenants, id)) as Tenant);
      }),
  };
}

/** The tenant that `--tenant` names, by its id or its name. */
export async function findTenant(db: Reader, { api, tenants }: Tenancy, { tenant = '' }: AdminRequest) {
  const byId = await findRecord(db, tenants, tenant);
  if (byId) return byId;
  const [named, another] = (await db.all(tenants)).filter(({ name }) => name === tenant);
  if (named && !another) return named;
  const problem = named ? `Several tenants are named "${tenant}", so give an id` : `There is no tenant "${tenant}"`;
  throw new UserError(`${problem}. See: turnwise admin tenants list --api ${api.name}`);
}

/** The records of the tenant that `--tenant` names, or else of all tenants. */
export async function listOwned<T extends Owned>(
  db: Reader,
  tenancy: Tenancy,
  request: AdminRequest,
  collection: Collection<T>,
): Promise<T[]> {
  if (request.tenant === undefined) return db.all(collection);
  return db.find(collection, { keys: [ofTenant((await findTenant(db, tenancy, request)).id)] });
}

/** UUIDs are stored in lower case, and may be typed in either. */
export async function findRecord<T extends { id: string }>(db: Reader, collection: Collection<T>, id: string) {
  const isUuid = /^[0-9a-f-]{36}$/i.test(id);
  return (await db.get(collection, id)) ?? (isUuid ? db.get(collection, id.toLowerCase()) : undefined);
}
