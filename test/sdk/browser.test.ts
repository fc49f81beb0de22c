import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { startServer } from '@turnwise/server';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

// The same script runs in the page and in a worker.
const script = `
  import { createSoat } from '@turnwise/sdk/soat';
  import { validator } from '@turnwise/sdk/soat/validator';
  import { readBatchRows } from '@turnwise/sdk/velents/csv';

  globalThis.run = async ({ token, aiProviderId }) => {
    const soat = createSoat({ baseUrl: '/soat', token, validator });
    const messages = [{ role: 'user', content: 'Héllo 😀 from a browser' }];
    const stream = await soat.streamChatCompletion({ body: { ai_provider_id: aiProviderId, messages } });
    let chunks = 0;
    for await (const _ of stream) chunks++;
    const { name, status } = await soat.getChat({ path: { chat_id: 'none' } }).catch((error) => error);
    const { rows } = readBatchRows(new TextEncoder().encode('Phone;name\\n+1 202 555 0143;Zoë'));
    return { text: (await stream.final()).text, isInPieces: chunks > 1, error: { name, status }, rows };
  };
  onmessage = async ({ data }) => postMessage(await run(data).catch(String));
`;

/** Serves the page and the API from one origin, as an app's own proxy would. */
async function serveApp(upstream: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: script, resolveDir: import.meta.dirname },
    conditions: ['turnwise-source'],
    bundle: true,
    write: false,
  });
  const app = createServer((request, response) => {
    const { url, method, headers } = request;
    if (url === '/') return response.setHeader('content-type', 'text/html').end('<script src="/app.js"></script>');
    if (url === '/app.js') return response.setHeader('content-type', 'text/javascript').end(outputFiles[0]!.text);
    request.pipe(
      forward(upstream + url, { method, headers }, (answer) => {
        answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
      }),
    );
  });
  await once(app.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void app.close());
  return `http://127.0.0.1:${(app.address() as AddressInfo).port}`;
}

test('a streamed call with a relative baseUrl works in Chromium, in a page and in a worker', async ({ skip }) => {
  skip(!executablePath, 'There is no chromium on PATH.');
  const server = await startServer({ apis: ['soat'], log: false });
  onTestFinished(server.close);
  const appUrl = await serveApp(server.url);
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(appUrl);

  const results = await page.evaluate(
    async (tenant) => {
      const worker = new Worker('/app.js');
      const fromWorker = new Promise((resolve) => worker.addEventListener('message', ({ data }) => resolve(data)));
      worker.postMessage(tenant);
      return [await (globalThis as any).run(tenant), await fromWorker];
    },
    (server.config.apis.soat as any).tenants[0],
  );
  const expected = {
    text: expect.stringContaining('Héllo 😀 from a browser'),
    isInPieces: true,
    error: { name: 'ApiError', status: 404 },
    rows: [{ phone: '+12025550143', values: { name: 'Zoë' } }],
  };
  expect(results).toEqual([expected, expected]);
});
