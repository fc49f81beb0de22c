import { isDeepStrictEqual } from 'node:util';
import { type ServerOptions, startServer } from '@turnwise/server';
import { Agent } from 'undici';
import type { Layer } from '../fault.ts';
import { forward } from '../proxy.ts';
import type { Route } from '../routes.ts';
import { replicate } from './replication.ts';

/** A GET that writes, which no deployment would send to a replica. */
const WRITING_READS = ['getOrCreateVoiceConversationID'];

export interface ReplicaOptions {
  /** How the primary was started. Its `db` is a SQLite file. */
  primary: ServerOptions & { db: string };
  routes: Route[];
  lagMs: number;
  acted(): void;
}

/** A second server on a copy of the database that lags, and the layer that sends it the reads. */
export async function startReplica({ primary, routes, lagMs, acted }: ReplicaOptions) {
  const db = `${primary.db}.replica`;
  const stopReplicating = await replicate(primary.db, db, lagMs);
  const server = await startServer({ ...primary, db });
  const dispatcher = new Agent();

  const layer: Layer = async (request, next) => {
    // The primary sees every request, because a deployment has one rate limiter and not one for each database.
    const fresh = await next();
    if (request.method !== 'GET' || WRITING_READS.includes(request.operation) || fresh.status === 429) return fresh;
    const stale = await forward(request, { upstream: server.url, routes, dispatcher });
    if (stale.status === 429 || isDeepStrictEqual(stale.body, fresh.body)) return fresh;
    acted();
    return { ...stale, headers: fresh.headers };
  };

  return {
    layer,
    async close(): Promise<void> {
      await dispatcher.destroy();
      await server.close();
      stopReplicating();
    },
  };
}
