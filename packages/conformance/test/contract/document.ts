import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Contract } from '../../src/contract/contract.ts';
import { loadContract } from '../../src/contract/load.ts';

/** Saves a file for one test, and gives its path. */
export function saved(name: string, content: string | Uint8Array): string {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export function documentFile(parts: object): string {
  const version = 'swagger' in parts ? {} : { openapi: '3.1.0' };
  return saved('openapi.json', JSON.stringify({ ...version, info: { title: 'Pets', version: '2.1' }, ...parts }));
}

export const contractFrom = (parts: object): Promise<Contract> => loadContract([documentFile(parts)]);

export const json = (schema: object) => ({ description: '', content: { 'application/json': { schema } } });

export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
