import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { specsFolder } from './bundles.ts';
import type { JsonObject } from './json-object.ts';
import { applyOverlay } from './overlay.ts';
import { redocly } from './redocly.ts';

/**
 * Lints the named API folders under `root`, and writes their bundles to `root/generated`.
 * Nothing is written unless all of them pass, and a reader never sees half a file.
 */
export function buildBundles(root: string, names: readonly string[]): void {
  const output = join(root, 'generated');
  mkdirSync(output, { recursive: true });
  const staging = mkdtempSync(join(output, '.staging-'));
  try {
    // Redocly takes most of a second to start, so each of its two runs handles every API.
    const source = (api: string): string => join(root, api, 'openapi.yaml');
    const entries = names.map((api) => [api, { root: source(api), output: join(staging, `${api}.contract.json`) }]);
    const bundleConfig = join(staging, 'redocly.yaml');
    writeJson(bundleConfig, { apis: Object.fromEntries(entries) });
    redocly('bundle', bundleConfig, ['--component-renaming-conflicts-severity', 'error']);

    for (const api of names) {
      const contract = JSON.parse(readFileSync(join(staging, `${api}.contract.json`), 'utf8'));
      writeJson(join(staging, `${api}.reference.json`), withOverlay(contract, join(root, api, 'overlay.yaml')));
    }
    const references = names.map((api) => join(staging, `${api}.reference.json`));
    redocly('lint', join(specsFolder, 'redocly.yaml'), [...names.map(source), ...references]);

    for (const file of names.flatMap((api) => [`${api}.contract.json`, `${api}.reference.json`])) {
      renameSync(join(staging, file), join(output, file));
    }
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function withOverlay(contract: JsonObject, file: string): JsonObject {
  try {
    return applyOverlay(contract, parse(readFileSync(file, 'utf8')));
  } catch (cause) {
    throw new Error(`${file}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}

function writeJson(file: string, value: unknown): void {
  writeFileSync(file, `${JSON.stringify(value, null, 2)}\n`);
}
