import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { Pool } from 'undici';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../bench/free-port.ts';
import { tempFolder } from '../../packages/server/test/support/temp-folder.ts';
import { ok } from '../durability/support/callers.ts';
import { freshDb, queryDb } from '../durability/support/databases.ts';
import { heldModel } from '../durability/support/held-model.ts';
import { eventually, serverOn } from '../durability/support/server.ts';

const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
const installed = spawnSync('nginx', ['-v'], { env }).status === 0;
const guide = readFileSync(new URL('../../docs/operating.md', import.meta.url), 'utf8');

/** nginx with the guide's settings, on a port of its own, and a client for it. */
async function nginxBefore(url: string) {
  const folder = tempFolder();
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'localhost' }], {
    keyType: 'ec',
    algorithm: 'sha256',
  });
  writeFileSync(join(folder, 'cert.pem'), cert);
  writeFileSync(join(folder, 'key.pem'), key);
  const port = await freePort();
  const site = /```nginx\n(.*?)```/s
    .exec(guide)![1]!
    .replace('127.0.0.1:4010', new URL(url).host)
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replaceAll('/etc/turnwise', folder);
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${folder}/${use};`);
  const user = process.getuid?.() === 0 ? 'user root;' : '';
  const config = `${user} daemon off; pid ${folder}/pid; events {} http { access_log off; ${paths.join(' ')} ${site} }`;
  writeFileSync(join(folder, 'nginx.conf'), config);
  const nginx = spawn('nginx', ['-c', join(folder, 'nginx.conf'), '-e', join(folder, 'log')], { env, stdio: 'ignore' });
  const exited = once(nginx, 'exit');
  const origin = `https://localhost:${port}`;
  const pool = new Pool(origin, { connect: { ca: cert, autoSelectFamily: true } });
  onTestFinished(async () => {
    await pool.destroy();
    nginx.kill();
    await exited;
  });
  const call = (path: string, token = '', body?: object, more = {}) =>
    pool.request({
      path,
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json', ...more },
      body: body && JSON.stringify(body),
    });
  await eventually(async () => expect(await (await call('/readyz')).body.json()).toEqual({ status: 'ready' }));
  return { origin, call };
}

test.skipIf(!installed)("behind the guide's nginx settings, streams, links and long answers work", async (context) => {
  const db = await freshDb('SQLite', context);
  const { url, config, soat, velents, withModel } = await serverOn(db, { listeners: true });
  const model = await heldModel(config.listeners!.model);
  const { origin, call } = await nginxBefore(url);

  // The first words arrive while the model is still holding back the rest.
  const turn = `/elva/api/v1/conversations/${await withModel.elva.open()}/messages`;
  const stream = call(turn, withModel.elva.tenant.token, { message: 'Hi', stream: true });
  const answer = await model.next();
  let events = '';
  for await (const chunk of (await stream).body) {
    if (!events.includes('Half') && `${events}${chunk}`.includes('Half')) answer.finish();
    events += chunk;
  }
  expect(events).toContain('"type":"done"');

  const forged = { 'x-forwarded-host': 'elsewhere.example', 'x-forwarded-prefix': '/elsewhere' };
  const tickets = await call('/velents/Company/Support/Tickets', velents.tenant.supportToken, undefined, forged);
  expect(((await tickets.body.json()) as any).links.first).toBe(`${origin}/velents/Company/Support/Tickets?page=1`);
  expect((await call('/metrics')).statusCode).toBe(404);

  const id = await soat.open();
  const messages = `/soat/api/v1/conversations/${id}/messages`;
  const large = await call(messages, soat.tenant.token, { message: 'x'.repeat(3_900_000), role: 'user' });
  expect([large.statusCode, (await large.body.text()).length > 3_900_000]).toEqual([201, true]);
  await ok(soat.add(id, 'Last'));
  const page = async () => (await call(messages, soat.tenant.token)).body.text();
  expect(JSON.parse(await page()).data[1].content).toBe('Last');

  // An answer that breaks after its start must not look complete.
  await queryDb(db, `update messages set data = '{' where data like '%"Last"%'`);
  await expect(page()).rejects.toThrow();
});
