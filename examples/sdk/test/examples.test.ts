import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startServer } from '@turnwise/server';
import { expect, onTestFinished, test } from 'vitest';

const cwd = fileURLToPath(new URL('..', import.meta.url));

test.each([
  ['elva', [/order 4417/, /\n\d+ tokens\n$/]],
  ['soat', [/^user: Can I return a book\?\nassistant: .+\n$/]],
  ['velents', [/^Row 3: .*spreadsheet/, /\+12025550143 ended after \d+/, /\+12025550145 ended after \d+/]],
  ['domus', [/^assistant: .*cook tonight/s, /\nTry: .+/]],
])('the %s example runs against the reference server', async (api, patterns) => {
  const server = await startServer({ apis: [api], log: false, timeScale: 60, outbound: { allow: ['127.0.0.1'] } });
  onTestFinished(server.close);
  const { url, tenants } = server.config.apis[api] as any;
  const { token, agentToken, agentId, userId, familyId } = tenants[0];
  const env = {
    ...process.env,
    BASE_URL: url,
    TOKEN: token,
    AGENT_TOKEN: agentToken,
    AGENT_ID: agentId,
    USER_ID: userId,
    FAMILY_ID: familyId,
    CSV_FILE: 'contacts.csv',
  };
  const args = ['--import=tsx', '--conditions=turnwise-source', `${api}.ts`];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, env, timeout: 50_000 });
  for (const pattern of patterns) expect(stdout).toMatch(pattern);
});
