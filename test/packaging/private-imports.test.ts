import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../../scripts/workspaces.js';

const REFUSED = [
  "import 'express-openapi-validator/dist/middlewares/index.js';",
  "export type { A } from '@scope/name/lib/a';",
  "import '../node_modules/name/a.js';",
  "await import('pg/lib/utils.js');",
  "require('name/src');",
];
const ALLOWED = ["import './lib/mine.ts';", "import 'msw/node';", "import '@scope/lib';", "import 'ajv/dist/2020.js';"];

test("lint refuses an import of a dependency's private files, and no other", () => {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { plugins } = JSON.parse(readFileSync(join(root, 'biome.json'), 'utf8'));
  for (const plugin of plugins) cpSync(join(root, plugin), join(folder, plugin));
  writeFileSync(join(folder, 'biome.json'), JSON.stringify({ plugins }));
  const lines = [...REFUSED, ...ALLOWED];
  writeFileSync(join(folder, 'imports.ts'), lines.join('\n'));

  const command = [join(root, 'node_modules/@biomejs/biome/bin/biome'), 'lint', '--colors=off', 'imports.ts'];
  const { stderr } = spawnSync(process.execPath, command, { cwd: folder, encoding: 'utf8' });
  expect([...stderr.matchAll(/imports\.ts:(\d+):\d+ plugin/g)].map(([, line]) => lines[Number(line) - 1])).toEqual(
    REFUSED,
  );
});
