import { UserError, validateData } from '@turnwise/files';
import { z } from 'zod';
import { readBaseline } from './baseline/file.ts';
import { type ApiName, typedName } from './config/api-names.ts';
import type { Pack } from './packs/pack.ts';
import type { Config, Report } from './public-types.ts';
import { claimReports, reportFailure, writeReports } from './report/files.ts';
import { finishReport } from './report/finish.ts';
import { apiOf } from './run/blueprint.ts';
import { type RunOptions, runCheck } from './run/check.ts';
import { type Choices, resolveChoices } from './run/choices.ts';
import { selectionOf } from './selection.ts';

export interface CheckOptions<Name extends string = ApiName> extends RunOptions<Name> {
  /** A config, or the path of a JSON or YAML file that holds one. */
  config: Config<Name> | string;
  /** Default: every API in the config. */
  apis?: Name[];
  /** Replaces the config's URL. It needs a config with one API, or one name in `apis`. */
  url?: string;
  /** Packs, or their files. Each adds to the API of its name. */
  packs?: (string | Pack)[];
  /** Only the operations whose `METHOD /path/{template}` matches one of these regular expressions. */
  include?: string[];
  /** Operations that are never sent, by regular expression. */
  exclude?: string[];
  /** True makes warnings fail the run. */
  strict?: boolean;
  /** The path of a baseline file, whose findings do not fail the run. */
  baseline?: string;
  /** A folder for the reports, and for the journal that `turnwise clean` reads. Default: nothing is written. */
  out?: string;
}

/** The options for an API of any name. With `url`, and `spec` or a pack that has one, it needs no config. */
export interface SpecOptions extends Partial<CheckOptions<string>> {
  /** OpenAPI documents, as files or URLs. With a built-in API in `apis`, another version of its document. */
  spec?: string | string[];
  /** What reports call the API. Default: its pack's name, or else from the document's title. */
  name?: string;
  /** True lets the run send more than GET and HEAD. */
  write?: boolean;
  /** True lets the run exhaust quotas, create in bulk and change what it did not make. */
  disposable?: boolean;
  /** With no config: the credential for whichever security scheme an operation asks for. */
  token?: string;
  /** Headers for every request, such as a credential. */
  headers?: Record<string, string>;
  /** The headers of a second tenant, which turn on the isolation rules. */
  otherHeaders?: Record<string, string>;
}

const callable = z.custom((value) => typeof value === 'function', 'This must be a function.');
const texts = z.array(z.string()).optional();
const headers = z.record(z.string(), z.string()).optional();
const isPack = (value: unknown): boolean => typeof value === 'string' || typeof Object(value).name === 'string';

const optionsSchema = z
  .strictObject({
    url: z.string().optional(),
    apis: z.array(z.string().transform(typedName)).optional(),
    spec: z.union([z.string(), z.array(z.string())], 'This must be a file or a URL, or a list of them.').optional(),
    packs: z.array(z.custom(isPack, 'This must be a pack, or the path of one.')).optional(),
    name: z.string().optional(),
    write: z.boolean().optional(),
    disposable: z.boolean().optional(),
    token: z.string().optional(),
    headers,
    otherHeaders: headers,
    include: texts,
    exclude: texts,
    strict: z.boolean().optional(),
    seed: z.number().int().min(0).optional(),
    runs: z.number().int().min(0).optional(),
    rules: texts,
    operations: texts,
    baseline: z.string().optional(),
    out: z.string().optional(),
    config: z.unknown().optional(),
    fetch: callable.optional(),
    onProgress: callable.optional(),
    signal: z.unknown().optional(),
  })
  .refine(({ config, url, spec, packs, apis }) => config || (url && (spec || packs || apis)), {
    path: ['config'],
    error: 'This is missing. Give a config, or the path of one, or else spec and url.',
  });

/** Validation copies all that it is given, and a rule's arbitrary may be a cycle of objects. Packs have their own. */
function validated(options: SpecOptions | CheckOptions): z.infer<typeof optionsSchema> {
  const { packs } = (options ?? {}) as SpecOptions;
  const names = Array.isArray(packs) && { packs: packs.map((pack) => (isPack(pack) ? '' : pack)) };
  return validateData(names ? { ...options, ...names } : options, 'check()', { schema: optionsSchema, env: false });
}

/** The choices among the options. Throws a `UserError` if an option is wrong. */
export function choicesOf(options: SpecOptions): Choices {
  const { apis, write, disposable, strict } = validated(options);
  const { config, url, spec = [], packs, name, include, exclude, token, headers, otherHeaders } = options;
  if (token !== undefined && config) throw new UserError('check(): token goes with no config, which holds its own.');
  const given = { config, url, packs, name, include, exclude, headers, otherHeaders, apis, write, disposable, strict };
  return { ...given, spec: [spec].flat(), tenant: token === undefined ? {} : { token } };
}

/**
 * Checks a deployment, and resolves to the report whatever its verdict.
 * Rejects only if the run cannot start: a bad config, a refused credential, nothing at the URL.
 */
export function check(options: CheckOptions): Promise<Report>;
export function check(options: SpecOptions): Promise<Report<string>>;
// A call takes the first signature that fits, and `ReturnType` takes the last.
export function check(options: CheckOptions): Promise<Report>;
export async function check(options: SpecOptions | CheckOptions): Promise<Report<string> | Report> {
  const { fetch, signal, onProgress } = options as SpecOptions;
  const valid = validated(options);
  const { seed, runs, rules, operations, out } = valid;
  if (out !== undefined) await claimReports(out);
  try {
    const { config, blueprints } = await resolveChoices(choicesOf(options as SpecOptions), { fetch, signal });
    const apis = blueprints.map(apiOf);
    const baseline = valid.baseline === undefined ? undefined : await readBaseline(valid.baseline, apis);
    const found = await runCheck(config, apis, { seed, runs, rules, operations, out, fetch, signal, onProgress });
    const report = finishReport({ ...found, selection: selectionOf(valid) }, baseline);
    if (out !== undefined) await writeReports(report, out);
    return report;
  } catch (error) {
    await reportFailure(error, out);
    throw error;
  }
}
