import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { driftCommand } from '../../src/cli/drift.ts';
import { contractDocument } from '../../src/contract/documents.ts';
import { Document } from '../../src/drift/document.ts';
import { findDrift } from '../../src/drift/find-drift.ts';

export const contract = (api: string): any => contractDocument(api);

/** Compares two documents as if `before` had been the vendor's last version. */
export function driftBetween(before: unknown, after: unknown) {
  const ours = [new Document('contract', before)];
  const { record } = findDrift(ours, [new Document('vendor.json', before)], {});
  return findDrift(ours, [new Document('vendor.json', after)], record).drift;
}

/** Compares two documents as `--from` and `--to` do. */
export function driftFromTo(before: unknown, after: unknown) {
  return findDrift([new Document('old.json', before)], [new Document('new.json', after)]).drift;
}

export function driftAfter(api: string, edit: (document: any) => unknown) {
  const edited = contract(api);
  edit(edited);
  return driftBetween(contract(api), edited);
}

export const lines = (changes: { subject: string; change: string }[]) =>
  changes.map(({ subject, change }) => `${subject}: ${change}`);

/** Writes files to a folder that lasts for the test, and returns their paths. */
export function save(files: Record<string, unknown>): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-drift-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return Object.entries(files).map(([name, content]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
    return path;
  });
}

export async function runDrift(...args: string[]) {
  let output = '';
  const write = vi.spyOn(process.stdout, 'write').mockImplementation((text) => {
    output += text;
    return true;
  });
  try {
    await driftCommand().parseAsync(args, { from: 'user' });
    return { output: stripVTControlCharacters(output), raw: output, exitCode: process.exitCode ?? 0 };
  } finally {
    write.mockRestore();
    process.exitCode = undefined;
  }
}
