import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const SCRIPT = fileURLToPath(new URL('../../scripts/mock-static.js', import.meta.url));

test("Prism serves canned examples under the vendor's full paths", { timeout: 120_000 }, async () => {
  const child = spawn(process.execPath, [SCRIPT, 'domus', '--port', '0']);
  const exit = once(child, 'exit');
  onTestFinished(async () => void (child.kill() && (await exit)));
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  const url = () => /listening on (http:\/\/127\.0\.0\.1:\d+)\D/.exec(output)?.[1];
  await expect.poll(url, { timeout: 100_000 }).toBeDefined();

  const id = '6f1c2f0e-8a3b-4c57-9d21-0b7e5a4c3d10';
  const headers = { authorization: 'Bearer any', 'x-user-id': id, 'x-family-id': id };
  const response = await fetch(`${url()}/api/v1/chat/conversation/list`, { headers });
  expect(await response.json()).toMatchObject({ code: 0, data: { conversations: [{}] } });
});

test('an unknown API is refused, with the names that there are', () => {
  const { status, stderr } = spawnSync(process.execPath, [SCRIPT, '--api', 'soap'], { encoding: 'utf8' });
  expect([status, stderr]).toEqual([2, expect.stringContaining('[domus|elva|soat|velents]')]);
});
