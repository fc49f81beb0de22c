import type { AnyApi, Collection, Ids, Provider, Reader, Tenant, Writer } from '@turnwise/domain';
import type { StorePorts } from '../setup/store-ports.ts';

/** A record's settings, under the names that the world file gives them. */
export type Fields = Record<string, unknown>;

/** What a command prints. It holds a secret only where that secret has just been made. */
export type Row = Record<string, unknown>;

export interface AdminRequest extends StorePorts {
  /** The command's arguments. The first is the id of what it acts on. */
  args: string[];
  /** A tenant's id or name. */
  tenant?: string;
  fields: Fields;
  /** The flag that gave each field. The others came from `--file`. */
  flags: Record<string, string>;
}

export type Action = (request: AdminRequest) => Promise<Row | Row[]>;

/** The actions on one kind of record, by verb. */
export type Actions = Record<string, Action>;

/** What `turnwise admin` can do in one API, by noun. */
export type AdminApi = Record<string, Actions>;

export type NewId = (ids: Ids, db: Reader) => string | number | Promise<string | number>;

/** How an API keeps its tenants. */
export interface Tenancy {
  api: AnyApi;
  /** The key of the tenants' list in the API's section of a world file. */
  worldKey: string;
  tenants: Collection<Tenant>;
  providers?: Collection<Provider>;
}

/** Changes run one at a time, so that what one has checked still holds when it writes. */
export const change = <R>({ store }: AdminRequest, work: (db: Writer) => Promise<R>): Promise<R> =>
  store.write('admin', work);
