import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { type ServerOptions, startServer } from '../../src/index.ts';
import { client } from '../support/client.ts';
import { tempFolder } from '../support/temp-folder.ts';

export const KEY = `be_${'0123456789abcdef'.repeat(4)}`;
export const AGENT = '3f1c2a9e-5b7d-4c11-9e42-7a6b8c0d1e2f';

/** A world file with one company, whose agent answers through `engine`. */
export function worldFile(engine: object, company = {}) {
  const tools = [{ name: 'hours', result: 'Nine to five.' }];
  const agents = [{ id: AGENT, instructions: 'Be brief.', providerId: 'model', tools }];
  const companies = [{ id: 'shop', keys: [{ token: KEY }], providers: [{ id: 'model', engine }], agents, ...company }];
  const path = join(tempFolder(), 'world.json');
  writeFileSync(path, JSON.stringify({ elva: { companies } }));
  return path;
}

/** An Elva server for one test. Names resolve to loopback, so no tool call can leave this machine. */
export async function elvaServer(options: ServerOptions = {}) {
  const outbound = { allowPublic: false, resolve: async () => ['127.0.0.1'], ...options.outbound };
  const server = await startServer({ apis: ['elva'], log: false, ...options, outbound });
  onTestFinished(() => server.close());
  const [one, two] = (server.config.apis.elva as any).tenants;
  const [token, agentId] = options.world ? [KEY, AGENT] : [one.token, one.agentId];
  const base = `${server.urls.elva}/api/v1/conversations`;
  const as = (token?: string) => client(base, token);
  const call = as(token);

  async function open(body = {}) {
    const { conversationId: id } = (await call('POST', '', { agentId, ...body })).body;
    return {
      id,
      send: (message: string, more = {}, signal?: AbortSignal) =>
        call('POST', `/${id}/messages`, { message, ...more }, {}, signal),
      stream: async (message: string, more = {}) =>
        (await call('POST', `/${id}/messages`, { message, ...more, stream: true })).events.map((data) =>
          JSON.parse(data),
        ),
      /** Resolves once the turn has begun, with ways to leave it or read it to its end. */
      async begin(message: string) {
        const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
        const body = JSON.stringify({ message, stream: true });
        const response = await fetch(`${base}/${id}/messages`, { method: 'POST', headers, body });
        return { leave: () => response.body!.cancel(), text: () => response.text() };
      },
      history: async (query = '') =>
        (await call('GET', `/${id}${query}`)).body.messages.map(({ role, content }: any) => `${role}: ${content}`),
    };
  }
  return { server, one, two, as, call, open };
}

export const STORES = [
  ['memory', () => 'memory'],
  ['SQLite', () => join(tempFolder(), 'elva.db')],
] as const;
