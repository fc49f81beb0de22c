import { afterAll } from 'vitest';
import { startServer } from '../../src/index.ts';
import { client } from '../support/client.ts';

/** A SOAT server for one test file, with a client for each of its two tenants. */
export async function soatDeployment() {
  const server = await startServer({ apis: ['soat'], listeners: true, log: false });
  afterAll(() => server.close());
  const [one, two] = (server.config.apis.soat as any).tenants;
  const as = (token?: string) => client(`${server.url}/soat/api/v1`, token);
  const call = as(one.token);
  const conversation = async (body = {}) => `/conversations/${(await call('POST', '/conversations', body)).body.id}`;
  return { one, two, as, call, other: as(two.token), conversation, listeners: server.config.listeners! };
}
