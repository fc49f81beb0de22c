import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { serveCommand } from '../../src/cli.ts';
import { domusUser } from '../domus/deployment.ts';
import { elvaServer, worldFile } from '../elva/deployment.ts';
import { client } from '../support/client.ts';
import { localServer } from '../support/local-server.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { deployment, eventually } from './deployment.ts';

const MAIN = fileURLToPath(new URL('../../../cli/src/main.ts', import.meta.url));

/** A model that says "Late", once it is told to finish. */
async function heldModel(address: { port: number }) {
  const waiting: ServerResponse[] = [];
  const chunk = JSON.stringify({ choices: [{ index: 0, delta: { content: 'Late' }, finish_reason: 'stop' }] });
  const { requests } = await localServer((response) => waiting.push(response), address);
  return { requests, finish: () => waiting[0]!.end(`data: ${chunk}\n\ndata: [DONE]\n\n`) };
}

test('on SIGTERM the command takes no new caller, finishes its stream, writes its log and exits 0', async () => {
  const config = join(tempFolder(), 'config.json');
  const env = { TURNWISE_API: 'soat', TURNWISE_DB: 'memory', TURNWISE_PORT: '0', TURNWISE_HOST: '' };
  const args = ['--import=tsx', '--conditions=turnwise-source', MAIN, 'serve', '--write-config', config];
  const child = spawn(process.execPath, [...args, '--drain-seconds', '600'], { env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const log: Buffer[] = [];
  child.stderr.on('data', (chunk) => log.push(chunk));
  await expect.poll(() => existsSync(config) || log.join(''), { timeout: 90_000 }).toBe(true);
  const { apis, listeners } = JSON.parse(readFileSync(config, 'utf8'));
  const { url, tenants } = apis.soat;

  const model = await heldModel(listeners.model);
  const request = {
    ai_provider_id: tenants[0].listenerProviderId,
    messages: [{ role: 'user', content: 'Hi' }],
    stream: true,
  };
  const answer = client(url, tenants[0].token)('POST', '/api/v1/chats/completions', request);
  // A browser opens connections on which it never sends.
  const silent = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  await once(silent, 'connect');
  await eventually(() => expect(model.requests).toHaveLength(1));

  const exit = once(child, 'close');
  child.kill('SIGTERM');
  await eventually(() => expect(fetch(`${url}/healthz`)).rejects.toThrow());
  model.finish();
  expect((await answer).text).toMatch(/Late.*\[DONE\]/s);
  expect(await exit).toEqual([0, null]);
  expect(JSON.parse(log.join(''))).toMatchObject({ msg: 'request', operation: 'createChatCompletion', status: 200 });
}, 180_000);

test('a turn that outlasts the drain is cut, and leaves its conversation and its credit free', async () => {
  const world = worldFile(
    { kind: 'scripted', script: [{ when: 'wait', steps: [{ delayMs: 600_000 }] }] },
    { credits: 1 },
  );
  const warnings: string[] = [];
  const note = (_fields: object, message: string) => void warnings.push(message);
  const options = { world, db: join(tempFolder(), 'a.db'), drainSeconds: 0.05, log: { warn: note, error: note } };
  const first = await elvaServer(options);
  const conversation = await first.open();
  const stream = await conversation.begin('wait');
  await first.server.close();
  await expect(stream.text()).rejects.toThrow();
  expect(warnings).toEqual([expect.stringContaining('time to drain ran out')]);

  const { call } = await elvaServer(options);
  expect((await call('POST', `/${conversation.id}/messages`, { message: 'Hi' })).status).toBe(200);
});

test('a turn in the background is finished before the server stops', async () => {
  const db = join(tempFolder(), 'a.db');
  const first = await deployment({ apis: ['domus'], db, listeners: true, drainSeconds: 600 });
  const caller = { ...first.tenant('domus'), familyId: first.tenant('domus').listenerFamilyId };
  const model = await heldModel(first.server.config.listeners!.model);
  const { conversation_id } = await domusUser(first.server, caller).send('Hi', { stream_enabled: true });
  await eventually(() => expect(model.requests).toHaveLength(1));
  setTimeout(model.finish, 200);
  await first.server.close();

  const second = await deployment({ apis: ['domus'], db });
  const { messages } = await domusUser(second.server, caller).history(conversation_id);
  expect(messages[1]).toMatchObject({ status: 'completed', contents: [{ content: 'Late' }] });
  expect(model.requests).toHaveLength(1);
});

test('every flag of serve has its environment variable, and its row in the manual', () => {
  const manual = readFileSync(new URL('../../../../docs/server.md', import.meta.url), 'utf8');
  for (const { long, envVar } of serveCommand().options) {
    expect(envVar).toBe(`TURNWISE_${long!.slice(2).toUpperCase().replaceAll('-', '_')}`);
    expect(manual).toContain(`| \`${long} `);
  }
});
