import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readBundle } from '@turnwise/specs';
import { onTestFinished } from 'vitest';

const PRISM = createRequire(import.meta.url).resolve('@stoplight/prism-cli/dist/index.js');

/** Puts Prism's validating proxy in front of an API for one test, and gives its URL. */
export async function startPrism(api: string, upstream: string): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'turnwise-prism-'));
  const file = join(folder, `${api}.json`);
  await writeFile(file, JSON.stringify(documentForPrism(api)));

  const prism = spawn(process.execPath, [PRISM, 'proxy', file, upstream, '--errors', '--port', '0'], {
    env: { ...process.env, NO_PROXY: '127.0.0.1' },
  });
  const exit = once(prism, 'exit');
  onTestFinished(async () => {
    prism.kill();
    await exit;
    await rm(folder, { recursive: true });
  });

  return new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer) => {
      output += chunk;
      const url = output.match(/listening on (http:\/\/127\.0\.0\.1:\d+)\D/)?.[1];
      if (url) resolve(url);
    };
    prism.stdout.on('data', read);
    prism.stderr.on('data', read);
    exit.then(() => reject(new Error(`Prism stopped:\n${output}`)));
  });
}

/** Prism ignores a server's base path, and takes a stream for one body. The SDK's validator checks the events. */
function documentForPrism(api: string) {
  const { servers, paths, ...rest } = readBundle(api, 'reference');
  const base = servers![0]!.url.replace(/\/$/, '');
  const prefixed = Object.fromEntries(Object.entries(paths).map(([path, item]) => [base + path, item]));
  return JSON.parse(JSON.stringify({ ...rest, paths: prefixed }), (key, value) =>
    key === 'text/event-stream' ? { schema: { type: 'string' } } : value,
  );
}
