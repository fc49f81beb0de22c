import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export function readManifest(folder) {
  return JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
}

/** Every workspace, with its folder relative to the root. */
export function workspaces() {
  return ['specs', ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}`)]
    .filter((folder) => existsSync(join(root, folder, 'package.json')))
    .map((folder) => ({ folder, manifest: readManifest(folder) }));
}

/** The workspaces that are packed and installed on their own. */
export function publicPackages() {
  return workspaces().filter(({ manifest }) => !manifest.private);
}

/** A package's subpaths and their targets, without `./cli`: that one is only how the command reaches a package. */
export function publicExports(manifest) {
  return Object.entries(manifest.exports).filter(([subpath]) => !['./cli', './package.json'].includes(subpath));
}
