import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { bundlePath } from '@turnwise/specs';
import { onTestFinished, vi } from 'vitest';

const PRISM = createRequire(import.meta.url).resolve('@stoplight/prism-cli/dist/index.js');

/** Prism mocking an API's contract, for one test. Gives its URL. */
export async function startPrismMock(api: string): Promise<string> {
  const prism = spawn(process.execPath, [PRISM, 'mock', bundlePath(api, 'contract'), '--port', '0']);
  onTestFinished(() => void prism.kill());
  let output = '';
  prism.stdout.on('data', (chunk) => {
    if (output.length < 100_000) output += chunk;
  });
  prism.stderr.resume();
  return vi.waitUntil(() => output.match(/listening on (http:\/\/127\.0\.0\.1:\d+)\D/)?.[1], { timeout: 60_000 });
}
