import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import manifest from '../../packages/sdk/package.json' with { type: 'json' };

const cwd = fileURLToPath(new URL('../../packages/sdk', import.meta.url));
const run = (command: string, ...args: string[]) => promisify(execFile)(command, args, { cwd });
const entries = Object.keys(manifest.exports)
  .filter((subpath) => !subpath.endsWith('.json') && !subpath.startsWith('./runtime'))
  .map((subpath) => manifest.name + subpath.slice(1));

test.each([
  ['module', 'await import'],
  ['commonjs', 'require'],
])('the build loads as %s, and its entries share one error family', async (type, load) => {
  const script = `(async () => {
    const sdk = {};
    for (const entry of ${JSON.stringify(entries)}) Object.assign(sdk, ${load}(entry));
    const fetch = async () => Response.json({ error: 'No' }, { status: 403 });
    const error = await sdk.createSoat({ baseUrl: 'http://127.0.0.1', token: 't', fetch }).listChats().catch((e) => e);
    const { rows } = sdk.readBatchRows('phone\\n+1 202 555 0143');
    console.log(JSON.stringify([Object.keys(sdk).sort(), error instanceof sdk.ApiError, rows[0].phone]));
  })()`;
  // The flag makes require() as strict as it is in Jest and in older bundlers.
  const { stdout } = await run(
    process.execPath,
    '--no-experimental-require-module',
    `--input-type=${type}`,
    '-e',
    script,
  );
  const errors = ['Api', 'Connection', 'Contract', 'Stream', 'Timeout', 'Turnwise'].map((kind) => `${kind}Error`);
  const perApi = ['Domus', 'Elva', 'Soat', 'Velents'].flatMap((api) => [`create${api}`, `is${api}Error`]);
  const forChats = ['openConversation', 'createRelay', 'connectConversation', 'readStream', 'toNodeListener'];
  const names = [
    ...errors,
    ...perApi,
    ...forChats,
    'chatTransport',
    'toUIMessages',
    'readWebhook',
    'WebhookError',
    'parseWebhook',
    'readBatchRows',
    'validator',
  ].sort();
  expect(JSON.parse(stdout)).toEqual([names, true, '+12025550143']);
});
