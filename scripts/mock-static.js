// Starts Prism on one API's reference bundle: canned examples, with no state.
import { spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SUFFIX = '.reference.json';
const bundles = new URL('../specs/generated/', import.meta.url);
const apis = readdirSync(bundles).flatMap((file) => (file.endsWith(SUFFIX) ? [file.slice(0, -SUFFIX.length)] : []));
const usage = `npm run mock:static -- [${apis.join('|')}] [--port N] [other options of "prism mock"]`;

const args = process.argv.slice(2).flatMap((arg) => (arg.startsWith('--api=') ? ['--api', arg.slice(6)] : [arg]));
if (args.includes('--help')) {
  console.log(`Usage: ${usage}`);
  process.exit(0);
}
const flagAt = args.indexOf('--api');
const isNamed = args.length > 0 && !args[0].startsWith('-');
const api = flagAt >= 0 ? (args.splice(flagAt, 2)[1] ?? '') : isNamed ? args.shift() : 'elva';
if (!apis.includes(api)) {
  console.error(`There is no API "${api}". Run: ${usage}`);
  process.exit(2);
}

// Prism ignores a server's base path, so it moves into the paths.
const { servers, paths, ...rest } = JSON.parse(readFileSync(new URL(api + SUFFIX, bundles), 'utf8'));
const base = new URL(servers?.[0]?.url ?? '/', 'http://localhost').pathname.replace(/\/$/, '');
const fullPaths = Object.fromEntries(Object.entries(paths).map(([path, item]) => [base + path, item]));
const folder = mkdtempSync(join(tmpdir(), 'turnwise-static-'));
const file = join(folder, `${api}.json`);
writeFileSync(file, JSON.stringify({ ...rest, paths: fullPaths }));

console.error(`Serving the examples of ${api}. For another API, run: ${usage}`);
const command = createRequire(import.meta.url).resolve('@stoplight/prism-cli/dist/index.js');
const prism = spawn(process.execPath, [command, 'mock', file, ...args], { stdio: 'inherit' });
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => prism.kill(signal));
prism.on('exit', (status) => {
  rmSync(folder, { recursive: true });
  process.exitCode = status ? 2 : 0;
});
