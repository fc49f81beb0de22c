import { type Collection, isoTime, type Owned, type Reader, type Writer } from '@turnwise/domain';
import { UserError } from '@turnwise/files';
import {
  type Action,
  type AdminRequest,
  change,
  type Fields,
  type NewId,
  type Row,
  type Tenancy,
} from './admin-api.ts';
import { findRecord, findTenant, listOwned } from './tenants.ts';
import { type Place, recordPiece, refuseFields } from './world-piece.ts';

/** A kind of record that a tenant owns, such as an agent. */
export interface RecordKind<T extends Owned> extends Place {
  /** In the singular. */
  noun: string;
  collection: Collection<T>;
  /** Without it, a tenant has one such record, under its own id. */
  newId?: NewId;
  /** A record's settings but for its id, with its secrets. */
  fieldsOf(record: T, request: AdminRequest): Fields;
  /** What may be printed of those settings. Default: all. */
  show?(fields: Fields): Row;
  /** The settings with a command's changes. Default: each given field replaces the old one. */
  merge?(old: Fields, request: AdminRequest): Fields;
  /** Runs in the transaction that deletes a record, and may refuse. */
  onDelete?(db: Writer, record: T): Promise<void>;
}

export function recordActions<T extends Owned>(
  tenancy: Tenancy,
  kind: RecordKind<T>,
): Record<'list' | 'create' | 'update' | 'delete', Action> {
  const { noun, collection, newId, fieldsOf, show = (fields) => fields } = kind;
  const { merge = (old, { fields }) => ({ ...old, ...fields }) } = kind;

  const rowOf = (record: T, request: AdminRequest): Row => ({
    id: record.id,
    tenantId: record.tenantId,
    ...show(fieldsOf(record, request)),
    createdAt: isoTime(record.createdAt),
  });

  async function find(db: Reader, { args: [id = ''] }: AdminRequest): Promise<T> {
    const record = await findRecord(db, collection, id);
    if (record) return record;
    throw new UserError(`There is no ${noun} "${id}". See: turnwise admin ${noun}s list --api ${tenancy.api.name}`);
  }

  const pieceOf = (db: Reader, request: AdminRequest, tenantId: string, old: Fields) =>
    recordPiece(db, request, tenancy, { ...kind, tenantId }, merge(old, request));

  return {
    list: (request) =>
      request.store.read(async (db) => {
        const records = await listOwned(db, tenancy, request, collection);
        return records.map((record) => rowOf(record, request));
      }),

    create: (request) =>
      change(request, async (db) => {
        const tenant = await findTenant(db, tenancy, request);
        const piece = await pieceOf(db, request, tenant.id, newId ? { id: await newId(request.ids, db) } : {});
        const id = String(piece.fields.id ?? tenant.id);
        if (await db.get(collection, id)) {
          throw new UserError(`The ${noun} "${id}" exists already. To change it: turnwise admin ${noun}s update`);
        }
        await piece.store(db);
        return rowOf((await db.get(collection, id)) as T, request);
      }),

    update: (request) =>
      change(request, async (db) => {
        refuseFields(request, 'an update', 'id');
        if (Object.keys(request.fields).length === 0) throw new UserError('Nothing would change. Give a setting.');
        const old = await find(db, request);
        const fields = { ...(newId && { id: old.id }), ...fieldsOf(old, request) };
        await (await pieceOf(db, request, old.tenantId, fields)).store(db);
        // What only an API's own operations set, such as an actor's tags, is not among the settings.
        const cleared = Object.fromEntries(Object.keys(fields).map((name) => [name, undefined]));
        const updated: T = { ...old, ...cleared, ...(await find(db, request)), createdAt: old.createdAt };
        await db.put(collection, updated);
        return rowOf(updated, request);
      }),

    delete: (request) =>
      change(request, async (db) => {
        const record = await find(db, request);
        await kind.onDelete?.(db, record);
        await db.delete(collection, record.id);
        return { id: record.id, tenantId: record.tenantId, deleted: true };
      }),
  };
}
