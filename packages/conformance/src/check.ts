import { validateData } from '@turnwise/files';
import { z } from 'zod';
import { readBaseline } from './baseline/file.ts';
import { toApiName } from './config/api-names.ts';
import { loadConfig } from './config/load-config.ts';
import type { ApiName, Config } from './config/schema.ts';
import { claimReports, reportFailure, writeReports } from './report/files.ts';
import { finishReport } from './report/finish.ts';
import type { Report } from './report/report.ts';
import { type RunOptions, runCheck } from './run/check.ts';
import { apisWith, selectionOf } from './selection.ts';

export interface CheckOptions extends RunOptions {
  /** A config, or the path of a JSON or YAML file that holds one. */
  config: Config | string;
  /** Replaces the config's URL. It needs a config with one API, or one name in `apis`. */
  url?: string;
  /** The path of a baseline file, whose findings do not fail the run. */
  baseline?: string;
  /** The ids of the operations to judge. Default: all. */
  operations?: string[];
  /** A folder for the reports, and for the journal that `turnwise clean` reads. Default: nothing is written. */
  out?: string;
}

const callable = z.custom((value) => typeof value === 'function', 'This must be a function.');

const optionsSchema = z.strictObject({
  url: z.string().optional(),
  apis: z.array(z.string().transform((name): ApiName => toApiName(name))).optional(),
  seed: z.number().int().min(0).optional(),
  runs: z.number().int().min(0).optional(),
  rules: z.array(z.string()).optional(),
  operations: z.array(z.string()).optional(),
  baseline: z.string().optional(),
  out: z.string().optional(),
  config: z.custom((value) => value, 'This is missing. Give a config, or the path of one.'),
  fetch: callable.optional(),
  onProgress: callable.optional(),
  signal: z.unknown().optional(),
});

/**
 * Checks a deployment, and resolves to the report whatever its verdict.
 * Rejects only if the run cannot start: a bad config, a refused credential, nothing at the URL.
 */
export async function check(options: CheckOptions): Promise<Report> {
  const { fetch, signal, onProgress } = options;
  const valid = validateData(options, 'check()', { schema: optionsSchema, env: false });
  const { url, seed, runs, rules, operations, out } = valid;
  if (out !== undefined) await claimReports(out);
  try {
    const config = await loadConfig(options.config, { apis: valid.apis, url });
    const baseline = valid.baseline === undefined ? undefined : await readBaseline(valid.baseline);
    const apis = apisWith(operations, config);
    const run = { apis, seed, runs, rules, operations, out, fetch, signal, onProgress };
    const report = finishReport({ ...(await runCheck(config, run)), selection: selectionOf(valid) }, baseline);
    if (out !== undefined) await writeReports(report, out);
    return report;
  } catch (error) {
    await reportFailure(error, out);
    throw error;
  }
}
