import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { rootManifest } from '../../scripts/root-manifest.js';
import { publicPackages, readManifest, root, workspaces } from '../../scripts/workspaces.js';

const read = (...path: string[]) => readFileSync(join(root, ...path), 'utf8');

function builtFiles(folder: string): string[] {
  return readdirSync(join(root, folder, 'dist'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.c?[jt]s$/.test(file))
    .map((file) => read(folder, 'dist', file));
}

/** The packages that a build imports, in its code or in its types. */
function importedBy(folder: string): string[] {
  const names = builtFiles(folder)
    .flatMap((text) => ts.preProcessFile(text, true, true).importedFiles)
    .map(({ fileName }) => fileName)
    .filter((name) => /^[@\w]/.test(name) && !isBuiltin(name))
    .map((name) => name.match(/^(@[^/]+\/)?[^/]+/)![0]);
  return [...new Set(names)];
}

test('the root repeats the exports and the dependencies of the packages', () => {
  expect(readManifest('.'), 'Run "npm run refresh"').toEqual(rootManifest());
});

test('every workspace has the version of the root', () => {
  expect(new Set(workspaces().map(({ manifest }) => manifest.version))).toEqual(new Set([readManifest('.').version]));
});

test('the command imports no package by name, since the root installs none of ours', () => {
  expect(importedBy('packages/cli').filter((name) => !readManifest('.').dependencies[name])).toEqual([]);
});

test('an install goes on when the native module cannot be built', () => {
  expect(readManifest('.').dependencies).not.toHaveProperty('better-sqlite3');
  expect(readManifest('.').optionalDependencies).toHaveProperty('better-sqlite3');
});

describe.each(publicPackages())('$manifest.name', ({ folder, manifest }) => {
  const declared = Object.keys({
    ...manifest.dependencies,
    ...manifest.optionalDependencies,
    ...manifest.peerDependencies,
  });

  test('declares all that its build imports, and no workspace', () => {
    expect(importedBy(folder).filter((name) => !declared.includes(name))).toEqual([]);
    expect(declared.filter((name) => name.startsWith('@turnwise/'))).toEqual([]);
  });

  test('declares nothing that its build does not name', () => {
    const build = builtFiles(folder).join();
    const isNamed = (name: string) => new RegExp(`["'\`]${name.replace('@types/', '')}["'\`/]`).test(build);
    expect(declared.filter((name) => !isNamed(name))).toEqual([]);
  });

  test('has the licence, and a README whose links lead somewhere once it is installed', () => {
    expect(read(folder, 'LICENSE')).toBe(read('LICENSE'));
    expect(read(folder, 'README.md')).toContain(`# ${manifest.name}`);
    expect(read(folder, 'README.md')).not.toContain('](../');
  });
});
