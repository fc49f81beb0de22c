import { existsSync } from 'node:fs';
import { readDataFile, UserError, writeFileAtomic } from '@turnwise/files';
import { stringify } from 'yaml';
import { type Baseline, baselineSchema } from './schema.ts';

/** Reads a baseline. One that is about to be rewritten need not exist, and keeps its `${NAME}` as written. */
export async function readBaseline(path: string, toRewrite = false): Promise<Baseline> {
  if (!existsSync(path)) {
    if (toRewrite) return { findings: [] };
    throw new UserError(`There is no baseline file ${path}. Check the path, or add --write-baseline to make it.`);
  }
  return readDataFile(path, { kind: 'baseline', schema: baselineSchema, env: toRewrite ? false : undefined });
}

export function writeBaseline(path: string, baseline: Baseline): Promise<void> {
  const isYaml = /\.ya?ml$/i.test(path);
  return writeFileAtomic(path, isYaml ? stringify(baseline) : `${JSON.stringify(baseline, null, 2)}\n`);
}
