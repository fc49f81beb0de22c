// Generates a client from each real server's own document, compiles it under `strict`, and runs a program with it
// against that server. Arguments pick servers by name.
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { type RealServer, startGitea, startPrefect } from './servers.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const servers = { gitea: startGitea, prefect: startPrefect };
const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !(name in servers));
if (unknown) throw new Error(`There is no server "${unknown}". Name gitea, prefect or none.`);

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

// The servers are stopped on exit, which a signal would skip.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(2));

for (const [name, start] of Object.entries(servers)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  console.log(name);
  const server = await start();
  const folder = createProject();
  try {
    await tryClient(name, server, folder);
    rmSync(folder, { recursive: true });
  } catch (error) {
    const { stdout = '', stderr = String(error) } = error as { stdout?: string; stderr?: string };
    console.log(`✗ ${name} failed. Its project is kept in ${folder}\n${stdout}${stderr}`);
    process.exitCode = 1;
  } finally {
    await server.stop();
  }
}
