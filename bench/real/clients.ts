// Generates a client from a real server's own document, compiles it under `strict`, and runs a program with it
// against that server.
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { RealServer } from './servers.ts';
import type { Subject } from './subjects.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** A project outside the checkout, in which `turnwise` is the build. */
function createProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-real-client-'));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/turnwise'));
  symlinkSync(join(root, 'node_modules/@types'), join(folder, 'node_modules/@types'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

async function tryClient(name: string, { url, spec, authorization }: RealServer, cwd: string): Promise<void> {
  async function node(...args: string[]): Promise<void> {
    const { stdout, stderr } = await promisify(execFile)(process.execPath, args, { cwd });
    process.stdout.write((stderr + stdout).replace(/^(?=.)/gm, '  '));
  }
  const source = ['--spec', spec, '--header', `Authorization: ${authorization}`];
  await node(join(root, 'bin/turnwise.js'), 'generate', ...source, '--out', 'api', '--name', name);
  copyFileSync(new URL(`programs/${name}.ts`, import.meta.url), join(cwd, 'main.ts'));
  const options = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node', '--outDir', 'out'];
  await node(join(root, 'node_modules/typescript/bin/tsc'), ...options, 'main.ts', 'api/server.ts', 'api/validator.ts');
  console.log('  compiles under strict');
  await node('out/main.js', url, authorization);
}

/** Resolves to whether the client worked. */
export async function tryGeneratedClient({ name, start }: Subject): Promise<boolean> {
  console.log(`\nA client generated for ${name}`);
  const server = await start();
  const folder = createProject();
  try {
    await tryClient(name, server, folder);
    rmSync(folder, { recursive: true });
    return true;
  } catch (error) {
    const { stdout = '', stderr = String(error) } = error as { stdout?: string; stderr?: string };
    console.log(`✗ ${name} failed. Its project is kept in ${folder}\n${stdout}${stderr}`);
    return false;
  } finally {
    await server.stop();
  }
}
