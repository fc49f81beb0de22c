import { resolve } from 'node:path';
import { UserError } from '@turnwise/files';
import { apiNames, isBuiltIn, toApiName, toName } from '../config/api-names.ts';
import { configFromEnv, genericTenants } from '../config/config-from-env.ts';
import { loadConfig, withPemText } from '../config/load-config.ts';
import type { ApiEntry, Config, LimitsConfig, NetworkConfig } from '../config/schema.ts';
import type { GenericTenant } from '../config/target-schema.ts';
import type { Blueprint } from '../packs/compile.ts';
import type { Pack } from '../packs/pack.ts';
import { blueprintOf, type Description, loadPacks } from './blueprint.ts';
import { exclusionOf } from './exclusion.ts';
import type { Connection } from './sessions.ts';

/** What the flags, or the options of `check()`, say about the APIs to check. Each wins over the config. */
export interface Choices {
  config?: string | object;
  apis?: string[];
  url?: string;
  spec?: string[];
  packs?: (string | Pack)[];
  name?: string;
  write?: boolean;
  include?: string[];
  exclude?: string[];
  disposable?: boolean;
  /** Fields of the first tenant, where there is no config. */
  tenant?: Record<string, string>;
  headers?: Record<string, string>;
  otherHeaders?: Record<string, string>;
  network?: NetworkConfig;
  limits?: LimitsConfig;
  strict?: boolean;
}

export interface Chosen {
  /** It has an entry for each API that has a URL. */
  config: Config;
  blueprints: Blueprint[];
}

/** Whether the choices describe an API of their own, and not built-in ones. */
export function isNewApi({ apis, spec }: Choices, packs: Pack[]): boolean {
  return !apis?.length && (Boolean(spec?.length) || packs.some((pack) => pack.spec || !isBuiltIn(pack.name)));
}

/**
 * Reads the config, the packs and the documents that the choices name. No URL is needed: without one, and without a
 * config, there are only blueprints.
 */
export async function resolveChoices(choices: Choices, connection: Connection = {}): Promise<Chosen> {
  const packs = await loadPacks(choices.packs);
  const name = choices.name === undefined ? undefined : toName(choices.name);
  const apis = choices.apis?.length ? choices.apis : undefined;
  if (name !== undefined && apis) throw new UserError('--name and --api both name the API. Give one of them.');
  const isNew = isNewApi(choices, packs) || (choices.config === undefined && isOwnName(apis, packs));
  const base = await baseConfig({ ...choices, apis, name }, packs, isNew);
  const settings = await withSettings(base, choices);
  const surroundings = { ...settings, ...connection };

  if (isNew && Object.keys(base.apis).length === 0) {
    const tenants = genericTenants(name, choices.tenant);
    const entry = withChoices({ url: choices.url, generic: true, tenants }, choices, packs);
    const blueprint = await blueprintOf(name ?? apis?.[0], { ...entry, ...filtersOf(choices) }, surroundings);
    // The variables that hold its credentials are named after it, and its name may be known only now.
    const named = withChoices({ ...entry, tenants: genericTenants(blueprint.name, choices.tenant) }, choices, []);
    return { config: withEntries(settings, [[blueprint.name, named]]), blueprints: [blueprint] };
  }

  const known: [string, Description | undefined][] =
    choices.config === undefined && choices.url === undefined
      ? builtInNames(apis, packs).map((api) => [api, {}])
      : Object.entries(base.apis);
  const names = known.map(([api]) => api);
  refuseStrays(choices, packs, names);
  const entries = known.map(([api, entry]): [string, Description] => {
    const own = packs.filter((pack) => pack.name === api || !names.includes(pack.name));
    return [api, withChoices({ ...entry, ...(!isBuiltIn(api) && { generic: true }) }, choices, own)];
  });
  const blueprints: Blueprint[] = [];
  for (const [api, entry] of entries) blueprints.push(await blueprintOf(api, entry, surroundings));
  return { config: withEntries(settings, entries), blueprints: filtered(blueprints, choices) };
}

/** `--api` may name the API that a pack describes. */
function isOwnName(apis: string[] | undefined, packs: Pack[]): boolean {
  return apis?.length === 1 && packs.some(({ name }) => name === apis[0] && !isBuiltIn(name));
}

/** The built-in APIs that are meant where there is no config: those named, or else those of the packs, or else all. */
export function builtInNames(apis: string[] | undefined, packs: Pack[]) {
  const names = [...new Set(apis?.length ? apis : packs.map(({ name }) => name))].map(toApiName);
  return names.length > 0 ? names : [...apiNames];
}

async function baseConfig(choices: Choices, packs: Pack[], isNew: boolean): Promise<Config> {
  const { config, apis, url, name } = choices;
  if (config !== undefined) return loadConfig(config, { apis, url, name, mayLackApis: isNew });
  if (isNew) return { apis: {} };
  if (name !== undefined) throw new UserError('--name goes with --spec. For a built-in API, give --api.');
  if (url === undefined) return { apis: {} };
  const [api, another] = builtInNames(apis, packs);
  if (!api || another)
    throw new UserError(`--url needs exactly one --api: ${apiNames.join(', ')}. For any other API, give --spec FILE.`);
  return configFromEnv(api, url, choices.tenant ?? {});
}

function refuseStrays({ spec, apis, otherHeaders }: Choices, packs: Pack[], names: string[]): void {
  const [only = ''] = names.length === 1 ? names : [];
  if (spec?.length && (!only || (isBuiltIn(only) && !apis?.length))) {
    throw new UserError(
      `--spec is the document of one API. Say which with --api (${names.join(', ')}), or give --name for another.`,
    );
  }
  // Any pack may describe the one API that is known by its document, since that has whatever name it is given.
  const stray = packs.find(({ name }) => !names.includes(name) && (!only || isBuiltIn(only) || isBuiltIn(name)));
  if (stray) {
    throw new UserError(
      `A pack is for ${stray.name}, and the run is of ${names.join(', ')}. Change the pack's name, or leave it out.`,
    );
  }
  const builtIn = names.find(isBuiltIn);
  if (builtIn && otherHeaders && Object.keys(otherHeaders).length > 0) {
    throw new UserError(
      `--other-header is for an API that is not built in. Give a second tenant of ${builtIn} as apis.${builtIn}.tenants[1] in a config, or in TURNWISE_${builtIn.toUpperCase()}_2_… variables.`,
    );
  }
}

function withSettings(config: Config, { network, limits, strict }: Choices): Promise<Config> {
  const merged = {
    ...config,
    network: { ...config.network, ...defined(network) },
    limits: { ...config.limits, ...defined(limits) },
    ...defined({ strict }),
  };
  return withPemText(merged, '.');
}

function withChoices(entry: Description, choices: Choices, packs: Pack[]): Description {
  const { write, disposable, headers = {}, otherHeaders = {} } = choices;
  const [first = {}, second, ...rest]: GenericTenant[] = entry.tenants ?? [];
  const hasOther = Object.keys(otherHeaders).length > 0;
  const other = hasOther ? { ...second, headers: { ...second?.headers, ...otherHeaders } } : second;
  const spec = choices.spec?.map((source) => (/^https?:\/\//i.test(source) ? source : resolve(source)));
  return {
    ...entry,
    ...defined({ write, disposable, spec: spec?.length ? spec : undefined }),
    packs: [...(entry.packs ?? []), ...packs],
    headers: { ...entry.headers, ...headers },
    tenants: other ? [first, other, ...rest] : [first],
  };
}

const filtersOf = ({ include, exclude }: Choices) => ({ include, exclude });

/** The flags narrow what the config leaves. They apply to all the APIs together, and may leave out a whole one. */
function filtered(blueprints: Blueprint[], choices: Choices): Blueprint[] {
  if (!choices.include?.length && !choices.exclude?.length) return blueprints;
  const contracts = blueprints.map(({ contract }) => contract);
  const isExcluded = exclusionOf(contracts, choices);
  const left = blueprints
    .map((one): Blueprint => ({ ...one, excluded: (operation) => one.excluded(operation) || isExcluded(operation) }))
    .filter(({ contract, excluded }) => ![...contract.operations.values()].every(excluded));
  if (left.length === 0) throw new UserError("--include and --exclude leave none of the config's operations to check.");
  return left;
}

function withEntries(config: Config, entries: [string, Description][]): Config {
  const placed = entries.flatMap(([name, { packs: _loaded, url, tenants = [{}], ...rest }]): [string, ApiEntry][] =>
    url === undefined ? [] : [[name, { ...rest, url, tenants }]],
  );
  return { ...config, apis: Object.fromEntries(placed) };
}

function defined<T extends object>(values: T | undefined): Partial<T> {
  return Object.fromEntries(Object.entries(values ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
}
