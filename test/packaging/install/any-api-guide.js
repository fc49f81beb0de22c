import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/workspaces.js';
import { freePort } from './generate-guide.js';

const BLOCK = /<!-- trial: any-api -->\n```sh\n([\s\S]*?)^```$/gm;

/** Runs the worked example of docs/any-api.md in a project that has only @turnwise/conformance. */
export async function checkAnyApi(project) {
  cpSync(join(root, 'examples/boards'), join(project.folder, 'examples/boards'), { recursive: true });
  const port = await freePort();
  const page = readFileSync(join(root, 'docs/any-api.md'), 'utf8').replaceAll('4500', port);
  const [server, ...checks] = [...page.matchAll(BLOCK)].map(([, code]) => code);
  const lines = [
    'set -e',
    server,
    `trap 'kill $!' EXIT`,
    `until curl -so /dev/null http://127.0.0.1:${port}; do kill -0 $!; sleep 0.2; done`,
    ...checks.map((code) => code.replace('npx turnwise ', 'npx --no -- turnwise-conformance ')),
  ];
  const output = await project.run(['bash', '-c', lines.join('\n')]);
  assert.equal(output.match(/^Passed/gm)?.length, 2, output);
  assert.match(output, /--write would add/);
  const { apis } = JSON.parse(readFileSync(join(project.folder, 'turnwise-report/report.json'), 'utf8'));
  const [{ operations }] = Object.values(apis);
  assert.ok(operations.covered > operations.total / 2, `Only ${operations.covered} operations were reached.`);
}
