import { existsSync } from 'node:fs';
import { UserError } from '@turnwise/files';
import { isBuiltIn } from '../config/api-names.ts';
import type { Config, LimitsConfig } from '../config/schema.ts';
import type { Api } from '../engine/api.ts';
import type { Blueprint } from '../packs/compile.ts';
import { printable } from '../report/wording.ts';
import { apiOf, loadPacks } from '../run/blueprint.ts';
import { builtInNames, type Choices, isNewApi, resolveChoices } from '../run/choices.ts';
import { DEFAULT_CONFIG, type Host, type TargetFlags } from './target-flags.ts';

export interface Target {
  config: Config;
  apis: Api[];
  embedded: boolean;
}

type Flags = TargetFlags & { api?: string[]; limits?: LimitsConfig; strict?: boolean };

/** The APIs that the flags describe, for a command that sends nothing to them. With no flag, the built-in ones. */
export async function blueprintsOf(flags: Flags): Promise<Blueprint[]> {
  const { blueprints } = await resolveChoices(choicesOf(flags));
  return blueprints;
}

/** The one API that a recording is judged by. `--url` only picks among the recorded hosts, so it needs no credential. */
export async function recordedApi(flags: Flags): Promise<Api> {
  const [blueprint, another] = await blueprintsOf({ ...flags, url: undefined });
  if (!blueprint || another) throw new UserError('--har is judged by one API. Name it with --api NAME or --spec FILE.');
  return apiOf(blueprint);
}

/** Calls `use` with the target that the flags name. With none, that is the reference server, for as long as it takes. */
export async function withTarget<T>(flags: Flags, host: Host, use: (target: Target) => Promise<T>): Promise<T> {
  const given = choicesOf(flags);
  const { config: file, url } = flags;
  const packs = await loadPacks(given.packs);
  if (file === undefined && url === undefined && isNewApi(given, packs))
    throw new UserError("Say where the API is, with --url URL. The document's own servers are never called unasked.");
  if (Object.keys(given.tenant ?? {}).length > 0 && (file !== undefined || url === undefined)) {
    throw new UserError('--token and --tenant go with --url and no --config. A config holds its own credentials.');
  }
  const run = async (choices: Choices, embedded = false): Promise<T> => {
    const { config, blueprints } = await resolveChoices({ ...choices, packs });
    return use({ config, apis: blueprints.map(apiOf), embedded });
  };

  if (file !== undefined || url !== undefined) return run(given);
  if (!host.startReference)
    throw new UserError(
      'Name what to check: --config FILE, or --api NAME with --url URL, or --spec FILE with --url URL.',
    );
  const apis = builtInNames(flags.api, packs);
  const unused = existsSync(DEFAULT_CONFIG) ? ` To use your config, add --config ${DEFAULT_CONFIG}.` : '';
  process.stderr.write(`Checking the reference server, started in memory.${unused}\n`);
  const server = await host.startReference(apis);
  try {
    // A company's proxy, which the environment may name, cannot reach a server on this machine.
    const network = flags.proxy === undefined ? { ...given.network, noProxy: '*' } : given.network;
    return await run({ ...given, config: server.config, apis, network }, true);
  } finally {
    await server.close();
  }
}

/** The flags that select the API of an earlier run. Its report or journal is never trusted to name a document or a pack. */
export function flagsFor(
  name: string,
  { generic, spec }: { generic?: boolean; spec?: boolean },
  flags: TargetFlags,
): Pick<Flags, 'api' | 'name'> {
  if (spec && !generic && !flags.spec && !flags.pack && flags.config === undefined)
    throw new UserError(
      `That run judged ${printable(name)} by another version. Give its --spec again, or its --config.`,
    );
  if (!generic) return { api: [name], name: undefined };
  if (flags.spec || flags.pack) return { api: undefined, name };
  if (flags.config !== undefined && !isBuiltIn(name)) return { api: [name], name: undefined };
  throw new UserError(
    `${printable(name)} is not a built-in API. Give the --spec or --pack that its run had, or a --config that has it.`,
  );
}

export function choicesOf(flags: Flags): Choices {
  const { config, url, spec, name, write, include, exclude, disposable, limits, strict, token, ca, proxy } = flags;
  return {
    ...{ config, url, spec, name, write, include, exclude, disposable, limits, strict },
    apis: flags.api,
    packs: flags.pack,
    tenant: { ...pairs(flags.tenant, '=', '--tenant'), ...(token !== undefined && { token }) },
    headers: pairs(flags.header, ':', '--header'),
    otherHeaders: pairs(flags.otherHeader, ':', '--other-header'),
    network: { ca, proxy },
  };
}

/** Not a parser for commander, which would quote a malformed value, secret and all. */
function pairs(values: string[] | undefined, separator: string, flag: string): Record<string, string> {
  return Object.fromEntries(
    (values ?? []).map((value) => {
      const [, name, rest = ''] = new RegExp(`^\\s*([\\w.-]+)\\s*${separator}(.*)$`, 's').exec(value) ?? [];
      if (!name) throw new UserError(`Write ${flag} as "name${separator}value".`);
      return [name, rest.trim()];
    }),
  );
}
