import { fork } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ServerOptions } from '@turnwise/server';
import { build } from 'esbuild';
import { onTestFinished } from 'vitest';
import { tempFolder } from '../../../packages/server/test/support/temp-folder.ts';
import { BASE_OPTIONS } from './server.ts';

const beside = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Resolves to a way of starting real processes. They run one bundle of the sources, which starts quickly. */
export async function serverProcesses(options: ServerOptions) {
  const folder = tempFolder();
  symlinkSync(beside('../../../node_modules'), join(folder, 'node_modules'), 'junction');
  await build({
    entryPoints: [beside('./child.ts')],
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    format: 'esm',
    conditions: ['turnwise-source'],
    mainFields: ['module', 'main'],
    external: ['better-sqlite3', 'selfsigned', '@ai-sdk/openai-compatible', 'undici'],
    banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
    logLevel: 'error',
  });

  return async () => {
    const child = fork(join(folder, 'child.mjs'), [JSON.stringify({ ...BASE_OPTIONS, ...options })], { execArgv: [] });
    const exit = once(child, 'exit');
    const kill = async () => void (child.kill('SIGKILL') && (await exit));
    onTestFinished(kill);
    const ended = exit.then(([code]) => Promise.reject(new Error(`The server ended with ${code}.`)));
    const [config] = await Promise.race([once(child, 'message'), ended]);
    return { config, kill };
  };
}
