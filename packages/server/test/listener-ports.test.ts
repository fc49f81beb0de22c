import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serveCommand } from '../src/commands/serve-command.ts';
import type { ServerOptions } from '../src/server-options.ts';
import { startServer } from '../src/start-server.ts';

async function listenersWith(options: ServerOptions) {
  const { config, close } = await startServer({ apis: ['elva'], listeners: true, log: false, ...options });
  await close();
  return config.listeners;
}

test('the config has the ports that were given, and a store keeps to them', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-ports-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const db = join(folder, 'store.db');
  const first = await listenersWith({ db, listenerPorts: { webhook: 4101, model: 4103 } });
  expect(first).toMatchObject({ webhook: { port: 4101 }, model: { port: 4103 }, tool: { port: expect.any(Number) } });
  expect(await listenersWith({ db, listenerPorts: { model: 4103 } })).toEqual(first);
  await expect(listenersWith({ db, listenerPorts: { model: 4104 } })).rejects.toThrow('model listener on port 4103');
});

test.each([
  [{ webhook: 4101, tool: 4101 }, 'both the webhook listener and the tool listener'],
  [{ model: 70_000 }, 'from 1 to 65535'],
  [{ modle: 4103 }, 'Did you mean "model"?'],
])('%j is refused', async (listenerPorts, message) => {
  await expect(listenersWith({ listenerPorts: listenerPorts as object })).rejects.toThrow(message);
});

test('the flag may be repeated or hold a list', () => {
  const command = serveCommand();
  command.parseOptions(['--listener-port', 'webhook=4101,tool=4102', '--listener-port', 'model=4103']);
  expect(command.opts().listenerPort).toEqual({ webhook: 4101, tool: 4102, model: 4103 });
});
