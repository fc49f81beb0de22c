import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { startServer } from '@turnwise/server';
import Database from 'better-sqlite3';
import { stringify } from 'yaml';
import { callersOf, ok, SECRET } from '../../durability/support/callers.ts';
import { fixture } from '../fixtures.ts';
import { signsOfWorld } from '../world.ts';

const TEXT = "Quote ', nul \u0000, emoji 💬, שלום";

const options = { secret: SECRET, world: fixture('world.yaml'), log: false, outbound: { allowPublic: false } };

const save = (name: string, value: unknown) => writeFileSync(fixture(name), `${JSON.stringify(value, null, 2)}\n`);

/** Stores several things of each kind, some of them changed or removed again, and gives the reads that show them. */
async function fill({ soat, elva, velents, domus }: ReturnType<typeof callersOf>) {
  const reads = {
    soat: ['/conversations', '/conversations?limit=1&offset=1', '/conversations?actor_id=ada', '/chats'],
    elva: [] as string[],
    velents: ['/Support/Tickets'],
    domus: ['/chat/conversation/list', '/chat/conversation/list?limit=1&offset=1'],
  };
  for (const round of [1, 2, 3]) {
    const text = `${round}: ${TEXT}`;
    const soatId = await soat.open({ name: text });
    const conversation = `/conversations/${soatId}`;
    await ok(soat.add(soatId, text, { actor_id: 'ada', metadata: { camelCase: [round] } }));
    const { document_id } = await ok(soat.add(soatId, 'To be removed'));
    await ok(soat.add(soatId, 'My order', { position: 0 }));
    await ok(soat.call('POST', `${conversation}/generate`, { agent_id: 'clerk' }));
    await ok(soat.call('DELETE', `${conversation}/messages/${document_id}`));
    await ok(soat.call('PUT', `${conversation}/tags`, { topic: text }));
    const chat = await ok(soat.call('POST', '/chats', { ai_provider_id: 'canned', system_message: text }));

    const elvaId = await elva.open({ metadata: { plan: text }, customSystemMessage: 'Be brief.' });
    await ok(elva.send(elvaId, '/call opening_hours'));
    await ok(elva.call('POST', `/${elvaId}/manual`, { message: text, username: 'Ada' }));
    reads.elva.push(`/${elvaId}`, `/${elvaId}?include=all`);

    const ticket = await velents.open(text);
    await ok(velents.call('POST', `/Conversation/${ticket.conversation_id}/Send`, { message: 'Any news?' }));
    reads.velents.push(`/Support/Tickets/${ticket.public_id}`, `/Conversation/${ticket.conversation_id}/history`);

    const { conversation_id: domusId } = (await ok(domus.send(text))).data;
    await ok(domus.send('/call weather', { conversation_id: domusId }));
    await ok(domus.add('By voice', domusId));
    reads.domus.push(`/chat/conversation/${domusId}/history`, `/voice-agent/get-messages?conversation-id=${domusId}`);

    if (round === 2) await ok(soat.call('DELETE', conversation));
    else
      reads.soat.push(`/chats/${chat.id}`, ...['', '/messages', '/tags', '/actors'].map((part) => conversation + part));
    if (round === 3) await ok(soat.call('PATCH', conversation, { status: 'closed' }));
    if (round === 3) await ok(elva.call('POST', `/${elvaId}/end`));
  }
  return reads;
}

/** The server's config as a user would keep it: the address in a variable, and a setting of each kind. */
function asKept({ apis, formatVersion }: any, origin: string): string {
  for (const api of Object.values<any>(apis)) api.headers = { 'X-Team': 'quality' };
  const limits = { requests: 1400, seconds: 300, requestsPerSecond: 5000, concurrency: 4, modelTurns: 500 };
  const config = {
    formatVersion,
    apis,
    limits: { ...limits, timeoutMs: 30_000, responseBytes: 8_000_000, readOnly: false },
    listeners: { webhook: { host: '127.0.0.1' } },
  };
  return stringify(config, { lineWidth: 0 }).replaceAll(origin, '${TURNWISE_FIXTURE_URL}');
}

/** Makes a database of each kind with the release's server, each with its config and what the release read from it. */
export async function makeStores(start: typeof startServer, scratch: string, postgres: string): Promise<void> {
  const file = join(scratch, 'fixture.db');
  for (const [name, db] of Object.entries({ sqlite: file, postgres })) {
    const server = await start({ ...options, db, fixtures: true });
    const callers = callersOf(server.config);
    const answers = [];
    for (const [api, paths] of Object.entries(await fill(callers))) {
      for (const path of paths) answers.push({ api, path, body: await ok(callers[api as 'soat'].call('GET', path)) });
    }
    save(`${name}.json`, { madeAt: new Date(), origin: server.url, answers });
    writeFileSync(fixture(`${name}.config.yaml`), asKept(structuredClone(server.config), server.url));
    await server.close();
  }

  const database = new Database(file);
  database.prepare('vacuum into ?').run(fixture('sqlite.db'));
  database.close();
  const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', postgres], { encoding: 'utf8' });
  // Comments, session settings and psql's own commands differ between versions of PostgreSQL.
  writeFileSync(fixture('postgres.sql'), dump.replace(/^(--.*|\\.*|SET .*|)\n/gm, ''));

  const server = await start({ ...options, db: 'memory', fixtures: true });
  save('world.json', await signsOfWorld(server));
  await server.close();
}
