import { onTestFinished, vi } from 'vitest';
import { type ServerOptions, startServer } from '../../src/index.ts';
import { client } from '../support/client.ts';

export const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

/** A server whose log is collected. No name resolves and no address is allowed, so it sends nothing anywhere. */
export async function deployment(options: ServerOptions = {}) {
  const logged: any[] = [];
  const note = (level: string) => (fields: object, msg: string) => void logged.push({ level, ...fields, msg });
  const log = { info: note('info'), warn: note('warn'), error: note('error') };
  const server = await startServer({ log, outbound: { allowPublic: false, resolve: async () => [] }, ...options });
  onTestFinished(() => server.close());
  const tenant = (api: string) => (server.config.apis[api] as any).tenants[0];
  const as = (api: string, token = tenant(api).token) => client(server.urls[api]!, token);
  return { server, logged, tenant, as, anyone: client(server.url) };
}
