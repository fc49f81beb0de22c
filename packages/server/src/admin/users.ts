import { isoTime, type Keys, type Reader, type Writer } from '@turnwise/domain';
import { UserError } from '@turnwise/files';
import { type Actions, type AdminRequest, change, type NewId, type Row, type Tenancy } from './admin-api.ts';
import { findTenant } from './tenants.ts';

const DEFAULT_DAYS = 30;
const DAY_MS = 24 * 3600 * 1000;

/** One user in one tenant. */
export interface Membership extends Row {
  id: string;
  tenantId: string;
}

/** Users, who sign in with a JWT and may belong to several tenants. */
export interface UserKind {
  newId: NewId;
  /** An id as it is stored. */
  canonical(id: string): string;
  memberships(db: Reader): Promise<Membership[]>;
  join(db: Writer, membership: Membership, request: AdminRequest): Promise<void>;
  leave(db: Writer, membership: Membership): Promise<void>;
  /** `expiresAt` is in milliseconds. */
  token(keys: Keys, id: string, expiresAt: number): string;
}

export function userActions(tenancy: Tenancy, kind: UserKind): Actions {
  const membershipsOf = async (db: Reader, id: string) => (await kind.memberships(db)).filter((user) => user.id === id);

  async function findUser(db: Reader, { args: [typed = ''] }: AdminRequest): Promise<string> {
    const id = kind.canonical(typed);
    if ((await membershipsOf(db, id)).length > 0) return id;
    throw new UserError(`There is no user "${typed}". See: turnwise admin users list --api ${tenancy.api.name}`);
  }

  async function join(db: Writer, request: AdminRequest, id: string): Promise<Row> {
    const { id: tenantId } = await findTenant(db, tenancy, request);
    const inTenant = async () => (await membershipsOf(db, id)).find((user) => user.tenantId === tenantId);
    if (await inTenant()) throw new UserError(`The user "${id}" is in this tenant already.`);
    const { id: _id, days: _days, ...fields } = request.fields;
    await kind.join(db, { id, tenantId }, { ...request, fields });
    return (await inTenant()) as Row;
  }

  function tokenFor({ keys, clock, fields: { days = DEFAULT_DAYS } }: AdminRequest, id: string): Row {
    const expiresAt = Math.ceil((clock.now() + Number(days) * DAY_MS) / 1000) * 1000;
    return { expiresAt: isoTime(expiresAt), token: kind.token(keys, id, expiresAt) };
  }

  return {
    list: (request) =>
      request.store.read(async (db) => {
        const tenant = request.tenant === undefined ? undefined : await findTenant(db, tenancy, request);
        return (await kind.memberships(db)).filter(({ tenantId }) => !tenant || tenantId === tenant.id);
      }),

    create: (request) =>
      change(request, async (db) => {
        const id = kind.canonical(String(request.fields.id ?? (await kind.newId(request.ids, db))));
        if (id === '') throw new UserError('--id is blank. Give an id, or leave it out.');
        if ((await membershipsOf(db, id)).length > 0) {
          throw new UserError(`The user "${id}" exists already. For another tenant: turnwise admin users add`);
        }
        return { ...(await join(db, request, id)), ...tokenFor(request, id) };
      }),

    add: (request) => change(request, async (db) => join(db, request, await findUser(db, request))),

    remove: (request) =>
      change(request, async (db) => {
        const membership = { id: await findUser(db, request), tenantId: (await findTenant(db, tenancy, request)).id };
        if (!(await membershipsOf(db, membership.id)).some(({ tenantId }) => tenantId === membership.tenantId)) {
          throw new UserError(`The user "${membership.id}" is not in this tenant.`);
        }
        await kind.leave(db, membership);
        return { ...membership, removed: true };
      }),

    async token(request) {
      const id = await request.store.read((db) => findUser(db, request));
      return { id, ...tokenFor(request, id) };
    },
  };
}
