import { existsSync } from 'node:fs';
import { UserError } from '@turnwise/files';
import { apiNames } from '../config/api-names.ts';
import { configFromEnv } from '../config/config-from-env.ts';
import { loadConfig, withPemText } from '../config/load-config.ts';
import type { ApiName, Config } from '../config/schema.ts';
import { isObject, valueAt, withValue } from '../contract/json.ts';
import { DEFAULT_CONFIG, type Host, type TargetFlags } from './target-flags.ts';

export interface Target {
  config: Config;
  embedded: boolean;
}

/** Calls `use` with the target that the flags name. With none, that is the reference server, for as long as it takes. */
export async function withTarget<T>(
  flags: TargetFlags,
  apis: ApiName[] | undefined,
  host: Host,
  use: (target: Target) => Promise<T>,
): Promise<T> {
  const { config: file, url, token, tenant = [] } = flags;
  const given = { ...pairs(tenant, '=', '--tenant'), ...(token !== undefined && { token }) };
  if (Object.keys(given).length > 0 && (file !== undefined || url === undefined)) {
    throw new UserError('--token and --tenant go with --url and no --config. A config holds its own credentials.');
  }
  const run = async (config: Config, embedded = false) => use({ config: await override(config, flags), embedded });

  if (file !== undefined) return run(await loadConfig(file, { apis, url }));
  if (url !== undefined) {
    const [api, another] = apis ?? [];
    if (!api || another) throw new UserError(`--url needs exactly one --api: ${apiNames.join(', ')}.`);
    return run(configFromEnv(api, url, given));
  }
  if (!host.startReference) throw new UserError('Name what to check: --config FILE, or --api NAME with --url URL.');
  const unused = existsSync(DEFAULT_CONFIG) ? ` To use your config, add --config ${DEFAULT_CONFIG}.` : '';
  process.stderr.write(`Checking the reference server, started in memory.${unused}\n`);
  const server = await host.startReference(apis);
  try {
    const config = await loadConfig(server.config, { apis });
    // A company's proxy, which the environment may name, cannot reach a server on this machine.
    const network = flags.proxy === undefined ? { ...config.network, noProxy: '*' } : config.network;
    return await run({ ...config, network }, true);
  } finally {
    await server.close();
  }
}

function override(config: Config, { header = [], ca, proxy, disposable }: TargetFlags): Promise<Config> {
  let result: unknown = config;
  const merge = (path: string[], values: object) => {
    const [current, set] = [valueAt(result, path), Object.entries(values).filter(([, value]) => value !== undefined)];
    if (set.length > 0)
      result = withValue(result, path, { ...(isObject(current) && current), ...Object.fromEntries(set) });
  };
  merge(['network'], { ca, proxy });
  for (const api of Object.keys(config.apis)) {
    merge(['apis', api], { disposable });
    merge(['apis', api, 'headers'], pairs(header, ':', '--header'));
  }
  return withPemText(result as Config, '.');
}

/** Not a parser for commander, which would quote a malformed value, secret and all. */
function pairs(values: string[], separator: string, flag: string): Record<string, string> {
  return Object.fromEntries(
    values.map((value) => {
      const [, name, rest = ''] = new RegExp(`^\\s*([\\w.-]+)\\s*${separator}(.*)$`, 's').exec(value) ?? [];
      if (!name) throw new UserError(`Write ${flag} as "name${separator}value".`);
      return [name, rest.trim()];
    }),
  );
}
