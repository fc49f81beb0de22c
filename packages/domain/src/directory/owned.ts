import type { Collection, Reader } from '../ports/store.ts';

/** A record that belongs to one tenant. */
export interface Owned {
  id: string;
  tenantId: string;
  createdAt: number;
}

/** The key under which an owned collection lists a tenant's records. */
export const ofTenant = (tenantId: string): string => `tenant/${tenantId}`;

/** A collection that can be listed by tenant, and by any further keys. */
export function ownedCollection<T extends Owned>(name: string, more: Omit<Collection<T>, 'name'> = {}): Collection<T> {
  return { ...more, name, keys: (record) => [ofTenant(record.tenantId), ...(more.keys?.(record) ?? [])] };
}

/** A record, if it belongs to one of these tenants. Another tenant's looks like none at all. */
export async function getOwned<T extends Owned>(
  db: Reader,
  collection: Collection<T>,
  id: string,
  tenantIds: string[],
): Promise<T | undefined> {
  const record = await db.get(collection, id);
  return record && tenantIds.includes(record.tenantId) ? record : undefined;
}
