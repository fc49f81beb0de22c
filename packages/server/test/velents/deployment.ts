import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { type ServerOptions, startServer } from '../../src/index.ts';
import { client } from '../support/client.ts';
import { localServer } from '../support/local-server.ts';
import { tempFolder } from '../support/temp-folder.ts';

export const TICKETS = '/Company/Support/Tickets';
export const DISPATCH = '/Integration/Agent/Dispatch';
export const BATCH = '/Integration/Agent/Batch';
export const PHONE = '+12025550143';
export const STORES = ['memory', 'SQLite'];

export const dbFor = (store: string) => (store === 'memory' ? store : join(tempFolder(), 'test.db'));
export const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

export function worldFile(...tenants: object[]): string {
  const path = join(tempFolder(), 'world.json');
  writeFileSync(path, JSON.stringify({ velents: { tenants } }));
  return path;
}

/** A Velents server for one test. Its webhooks reach nothing but 127.0.0.1. */
export async function velentsDeployment(options: ServerOptions = {}) {
  const logged: any[] = [];
  const note = (fields: object, message: string) => void logged.push({ ...fields, message });
  const outbound = { allow: ['127.0.0.1'], allowPublic: false };
  const server = await startServer({ apis: ['velents'], outbound, log: { warn: note, error: note }, ...options });
  onTestFinished(() => server.close());
  const config = server.config.apis.velents as any;
  const [one, two] = config.tenants;
  const as = (token?: string) => client(config.url, token);
  const [agent, support, other] = [as(one.agentToken), as(one.supportToken), as(two.supportToken)];
  const dispatch = (webhook?: object, values?: object) =>
    agent('POST', DISPATCH, { channel_id: 2, phone: PHONE, values, webhook });
  return { server, config, one, two, as, agent, support, other, dispatch, logged };
}

/** A webhook receiver. `answer` gives the status for a delivery, or nothing to leave it hanging. */
export async function receiver(answer: (event: any, url: string) => number | undefined = () => 200) {
  const accepted: any[] = [];
  const server = await localServer((response, { body, url }) => {
    const status = answer(JSON.parse(body), url);
    if (status === 200) accepted.push(JSON.parse(body));
    if (status) response.writeHead(status).end();
  });
  const types = (id?: number) =>
    accepted.filter((event) => !id || event.conversation.id === id).map(({ event }) => event.type);
  const ended = (count = 1) =>
    eventually(() => {
      if (types().filter((type) => type === 'onEnded').length < count) throw new Error(`Only got: ${types()}`);
    });
  return { ...server, accepted, types, ended };
}
