import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { buildBundles } from '../scripts/build-bundles.ts';
import { specsFolder } from '../scripts/bundles.ts';

function copyOfElva(edits: Record<string, [from: string, to: string]> = {}) {
  const root = mkdtempSync(join(tmpdir(), 'turnwise-specs-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  cpSync(join(specsFolder, 'elva'), join(root, 'elva'), { recursive: true });
  for (const [name, [from, to]] of Object.entries(edits)) {
    const file = join(root, 'elva', name);
    writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
  }
  return root;
}

describe('buildBundles', () => {
  it('puts the overlay in the reference bundle alone', () => {
    const root = copyOfElva();
    buildBundles(root, ['elva']);
    const usageIn = (file: string) =>
      JSON.parse(readFileSync(join(root, 'generated', file), 'utf8')).components.schemas.Usage;
    expect(readdirSync(join(root, 'generated'))).toEqual(['elva.contract.json', 'elva.reference.json']);
    expect(usageIn('elva.contract.json').required).toBeUndefined();
    expect(usageIn('elva.reference.json').required).toContain('totalTokens');
  });

  it.each<[string, Record<string, [string, string]>, RegExp]>([
    [
      'an overlay action that matches nothing',
      { 'overlay.yaml': ['schemas.Usage', 'schemas.Usge'] },
      /overlay\.yaml: Action \d+: \$\.components\.schemas\.Usge matches nothing/,
    ],
    [
      'an example that breaks its schema',
      { 'paths/manual.yaml': ['username: Noor', 'username: 7'] },
      /no-invalid-media-type-examples/,
    ],
    [
      'an overlay that requires a field which does not exist',
      { 'overlay.yaml': ['[promptTokens,', '[promtTokens,'] },
      /no-required-schema-properties-undefined/,
    ],
  ])('fails on %s, and writes nothing', (_name, edits, message) => {
    const root = copyOfElva(edits);
    expect(() => buildBundles(root, ['elva'])).toThrow(message);
    expect(readdirSync(join(root, 'generated'))).toEqual([]);
  });
});
