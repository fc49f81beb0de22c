import {
  type Collection,
  type Credential,
  hashToken,
  type Ids,
  isoTime,
  type Reader,
  type Writer,
} from '@turnwise/domain';
import { UserError } from '@turnwise/files';
import { type Action, type AdminRequest, change, type Row, type Tenancy } from './admin-api.ts';
import { findTenant, listOwned } from './tenants.ts';
import { recordPiece } from './world-piece.ts';

// The start of a key's hash. It names the key, and opens nothing.
const ID_LENGTH = 16;

export interface KeyKind {
  collection: Collection<Credential>;
  /** The key of a tenant's list of keys in the world file. */
  key: string;
  newToken(ids: Ids, tenantId: string): string;
  /** Changes a key that has just been stored, or refuses it. */
  onCreate?(db: Writer, key: Credential): Promise<void>;
}

const show = ({ id, tenantId, hint, revoked, createdAt, ...rest }: Credential): Row => ({
  id: id.slice(0, ID_LENGTH),
  tenantId,
  endsWith: hint,
  revoked,
  createdAt: isoTime(createdAt),
  ...rest,
});

export function keyActions(
  tenancy: Tenancy,
  { collection, key, newToken, onCreate }: KeyKind,
): Record<'list' | 'create' | 'revoke', Action> {
  async function find(db: Reader, { args: [id], fields: { token } }: AdminRequest): Promise<Credential> {
    if ((id === undefined) === (token === undefined)) {
      throw new UserError('Name the key in one way: by its id, or with --token-env NAME or --token-stdin.');
    }
    const hash = hashToken(id ?? String(token));
    const found = (await db.all(collection)).find((each) => each.id === hash || each.id.slice(0, ID_LENGTH) === id);
    // What was typed is not quoted, since it may be a key.
    if (!found) throw new UserError(`There is no such key. See: turnwise admin keys list --api ${tenancy.api.name}`);
    return found;
  }

  return {
    list: (request) => request.store.read(async (db) => (await listOwned(db, tenancy, request, collection)).map(show)),

    create: (request) =>
      change(request, async (db) => {
        const { id: tenantId } = await findTenant(db, tenancy, request);
        const made = 'token' in request.fields ? undefined : newToken(request.ids, tenantId);
        const piece = await recordPiece(db, request, tenancy, { key, tenantId }, { token: made, ...request.fields });
        const id = hashToken(String(piece.fields.token));
        if (await db.get(collection, id)) throw new UserError('This key is in use, or was revoked. Give a new one.');
        await piece.store(db);
        await onCreate?.(db, (await db.get(collection, id)) as Credential);
        return { ...show((await db.get(collection, id)) as Credential), token: made };
      }),

    revoke: (request) =>
      change(request, async (db) => {
        const revoked = { ...(await find(db, request)), revoked: true };
        await db.put(collection, revoked);
        return show(revoked);
      }),
  };
}
