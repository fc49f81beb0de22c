import assert from 'node:assert/strict';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join, resolve } from 'node:path';
import { root } from '../../../scripts/workspaces.js';
import { run, scratch } from './project.js';

const BLOCK = /<!-- trial: generate -->\n(?:<!-- file: (\S+) -->\n)?```\w+\n([\s\S]*?)^```$/gm;
const DOCUMENTS = ['soat-conversations.yaml', 'soat-chats.yaml'];

/** Does what docs/generate.md says, as one shell session in an empty folder. */
export async function followGuide(tarball) {
  const folder = join(scratch, 'generate-guide');
  mkdirSync(folder);
  provideDocuments(folder);
  const port = await freePort();
  const page = readFileSync(join(root, 'docs/generate.md'), 'utf8').replaceAll('4020', port);

  // Job control gives the server a process group of its own, which is how `npx` is stopped with its children.
  const lines = ['set -emo pipefail', `trap '[ -z "$!" ] || kill -- -$!' EXIT`];
  for (const [, file, code] of page.matchAll(BLOCK)) {
    if (file) lines.push(`mkdir -p ${dirname(file)}`, `cat >${file} <<'END_OF_FILE'\n${code}END_OF_FILE`);
    else lines.push(code.replace('/path/to/turnwise-0.1.0.tgz', JSON.stringify(tarball)));
    // A reader sees when the server is up.
    if (/&$/m.test(code))
      lines.push(`until curl -so /dev/null http://127.0.0.1:${port}; do kill -0 $!; sleep 0.2; done`);
  }
  const output = await run(folder, ['bash', '-c', lines.join('\n')]);
  assert.match(output, /20 operations of soat/);
  assert.match(output, /^Passed/m);
  assert.match(output, /^Trip to Oslo\n404 No such conversation\.$/m);
}

/** The vendor's documents state no licence, so they are not in this repository. Our contract says the same on the wire. */
function provideDocuments(folder) {
  // biome-ignore lint/suspicious/noUndeclaredEnvVars: no turbo task runs a trial
  const vendor = process.env.TURNWISE_VENDOR_SPECS;
  if (vendor && existsSync(resolve(root, vendor))) {
    for (const name of DOCUMENTS) copyFileSync(resolve(root, vendor, name), join(folder, name));
    return;
  }
  console.log("The guide runs on our contract, since TURNWISE_VENDOR_SPECS names no folder of the vendors' documents.");
  const contract = JSON.parse(readFileSync(join(root, 'specs/generated/soat.contract.json'), 'utf8'));
  for (const name of DOCUMENTS) {
    const start = `/api/v1/${name.slice('soat-'.length, -'.yaml'.length)}`;
    const paths = Object.fromEntries(Object.entries(contract.paths).filter(([path]) => path.startsWith(start)));
    writeFileSync(join(folder, name), JSON.stringify({ ...contract, paths }));
  }
}

export function freePort() {
  return new Promise((done) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => done(port));
    });
  });
}
