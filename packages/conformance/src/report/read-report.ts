import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readDataFile } from '@turnwise/files';
import { z } from 'zod';
import type { Report } from './report.ts';

const names = z.array(z.string()).optional();
const gaps = z.array(z.looseObject({ cause: z.string(), remedy: z.string(), rules: z.array(z.string()) })).optional();

const occurrence = z.looseObject({
  operation: z.string(),
  message: z.string(),
  steps: z.array(z.looseObject({ made: z.array(z.looseObject({ id: z.string() })).optional() })),
  recipe: z.looseObject({ scenario: z.string(), seed: z.number() }),
});

const rule = z.looseObject({
  id: z.string(),
  status: z.enum(['passed', 'failed', 'warned', 'skipped', 'undecided']),
  reason: z.string().optional(),
});

const operation = z.looseObject({ id: z.string(), responses: z.array(z.looseObject({ seen: z.number() })) });

const api = z.looseObject({
  url: z.string(),
  rules: z.looseObject({ list: z.array(rule) }),
  operations: z.looseObject({ list: z.array(operation) }),
  gaps,
  incomplete: z.string().optional(),
});

/** The part of a report that `replay` and `diff` rely on. */
const readable = z.looseObject({
  formatVersion: z.literal(1),
  apis: z.record(z.string(), api),
  gaps,
  selection: z.looseObject({ apis: names, rules: names, operations: names }).optional(),
  findings: z.array(
    occurrence.extend({
      id: z.string(),
      api: z.string(),
      rule: z.string(),
      severity: z.enum(['error', 'warning']),
      repeats: z.enum(['always', 'intermittent', 'unconfirmed']),
      also: z.array(occurrence),
      operations: names,
      rules: names,
      blocks: names,
      aliases: names,
    }),
  ),
});

/** The report.json that a path names: the file itself, or its folder. */
export function reportFile(path: string): string {
  return existsSync(path) && statSync(path).isDirectory() ? join(path, 'report.json') : path;
}

export async function readReport(path: string): Promise<Report> {
  const options = { kind: 'report', schema: readable, env: false as const, maxBytes: 128 * 2 ** 20 };
  return (await readDataFile(reportFile(path), options)) as unknown as Report;
}
