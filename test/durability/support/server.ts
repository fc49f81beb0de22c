import { type ServerOptions, startServer } from '@turnwise/server';
import { onTestFinished, vi } from 'vitest';
import { records as elva, readCredits } from '../../../packages/domain/src/apis/elva/index.ts';
import { hashToken } from '../../../packages/domain/src/directory/credential.ts';
import { openStore } from '../../../packages/server/src/store/open-store.ts';
import { callersOf, SECRET } from './callers.ts';

/** Webhooks and tools reach nothing but 127.0.0.1. */
export const BASE_OPTIONS = { secret: SECRET, log: false, outbound: { allow: ['127.0.0.1'], allowPublic: false } };

export const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 90_000, interval: 50 });

/** A server in this process, for one test. Several share nothing but their database. */
export async function serverOn(db: string, options: ServerOptions = {}) {
  const server = await startServer({ ...BASE_OPTIONS, db, ...options });
  onTestFinished(() => server.close());
  return { ...server, ...callersOf(server.config), withModel: callersOf(server.config, { withModel: true }) };
}

/** The store behind a server, for what no operation shows. */
export async function storeOf(db: string) {
  const store = await openStore(db);
  onTestFinished(() => store.close());
  const keyOf = async (token: string) => (await store.read((db) => db.get(elva.credentials, hashToken(token))))!;
  const credits = async (token: string) => {
    const { tenantId } = await keyOf(token);
    return store.read((db) => readCredits(db, tenantId));
  };
  return { store, keyOf, credits };
}
