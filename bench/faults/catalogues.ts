import { existsSync } from 'node:fs';
import { apis } from '@turnwise/specs';
import type { Catalogue } from './fault.ts';

/** The catalogue of each API, from `catalogue/<api>.ts`. */
export async function loadCatalogues(only: readonly string[] = apis): Promise<Catalogue[]> {
  const files = only.map((api) => new URL(`catalogue/${api}.ts`, import.meta.url)).filter((file) => existsSync(file));
  return Promise.all(files.map(async (file) => (await import(file.href)).catalogue));
}
