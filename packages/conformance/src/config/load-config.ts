import { dirname, resolve } from 'node:path';
import { nearest, readDataFile, readTextFile, suggest, UserError, validateData } from '@turnwise/files';
import { z } from 'zod';
import { isObject, valueAt, withValue } from '../contract/json.ts';
import { apiNames, isBuiltIn, NAME } from './api-names.ts';
import { type EmptySettings, withEmptyNoted, withoutEmpty } from './empty-settings.ts';
import { type ApiEntry, type Config, configSchemaWith } from './schema.ts';
import { sourcesIn } from './token-source.ts';

/** Which part of a config to use. */
export interface Selection {
  /** Default: every API in the config. */
  apis?: string[];
  /** In place of `apis`: the one API that is not built in, which the config need not have. */
  name?: string;
  /** True if the API may be described elsewhere, so that the config can hold only settings. */
  mayLackApis?: boolean;
  /** Replaces the URL of the one selected API. */
  url?: string;
}

const PEM_FIELDS = [
  ['network', 'ca'],
  ['listeners', 'tool', 'cert'],
  ['listeners', 'tool', 'key'],
];

/** Reads a config from a file or an object. The result has the selected APIs alone, and PEM text in place of files. */
export async function loadConfig(source: string | object, selection: Selection = {}): Promise<Config> {
  const isFile = typeof source === 'string';
  const where = isFile ? source : 'config';
  let empty: EmptySettings = {};
  let entries: [string, unknown][] = [];
  const adjust = (data: unknown): unknown => {
    entries = isObject(data) && isObject(data.apis) ? Object.entries(data.apis) : [];
    const usable = withoutEmpty(select(data, selection), process.env);
    empty = usable.empty;
    return usable.data;
  };
  // Which names are APIs of their own is known only once the data is read.
  const schema = z.lazy(() => configSchemaWith(entries.filter(isOwnApi).map(([name]) => name))) as z.ZodType<Config>;
  const config = isFile
    ? await readDataFile(source, { kind: 'config', schema, adjust })
    : validateData(adjust(source), 'config', { schema });

  const unfit = Object.keys(config.apis).find((name) => !NAME.test(name));
  if (unfit !== undefined)
    throw new UserError(
      `${where}: ${JSON.stringify(unfit)} cannot name an API. Use letters, digits, "-", "_" and ".".`,
    );
  const absent = selection.apis?.find((api) => !Object.hasOwn(config.apis, api));
  if (absent !== undefined) {
    const names = [...new Set([...entries.map(([name]) => name), ...apiNames])];
    throw new UserError(
      isBuiltIn(absent)
        ? `${where}: There is no apis.${absent}. Add it: "turnwise init --api ${absent}" shows how.`
        : `There is no API named "${absent}". ${suggest(absent, names)}`,
    );
  }
  const folder = isFile ? dirname(source) : '.';
  const placed = Object.entries(config.apis).map(([name, entry]) => [name, entry && inFolder(entry, folder)]);
  return withPemText(withEmptyNoted({ ...config, apis: Object.fromEntries(placed) }, empty), folder);
}

/** Whether an entry is of an API that is not built in, and not of a built-in one whose name is misspelt. */
function isOwnApi([name, entry]: [string, unknown]): boolean {
  return !isBuiltIn(name) && (isDescribed(entry) || nearest(name, apiNames) === undefined);
}

const isDescribed = (entry: unknown): boolean => isObject(entry) && ('spec' in entry || 'packs' in entry);

/** Documents and packs are relative to the config, and a token's command runs beside it. */
function inFolder({ tenants = [], ...entry }: ApiEntry, folder: string): ApiEntry {
  const place = (source: string): string => (/^https?:\/\//i.test(source) ? source : resolve(folder, source));
  const placed = tenants.map((tenant) => {
    const commands = sourcesIn(tenant).flatMap(([field, source]) =>
      source.command ? [[`${field}From`, { ...source, cwd: resolve(folder, source.cwd ?? '.') }]] : [],
    );
    return { ...tenant, ...Object.fromEntries(commands) };
  });
  return {
    ...entry,
    ...(entry.spec && { spec: [entry.spec].flat().map(place) }),
    ...(entry.packs && { packs: entry.packs.map((file) => resolve(folder, file)) }),
    tenants: placed.length > 0 ? placed : [{}],
  };
}

/** Replaces each certificate or key that is given as a file, relative to `folder`, by its text. */
export async function withPemText(config: Config, folder: string): Promise<Config> {
  let result: unknown = config;
  for (const path of PEM_FIELDS) {
    const value = valueAt(config, path);
    if (typeof value === 'string') result = withValue(result, path, await pemText(value, path.join('.'), folder));
  }
  return result as Config;
}

async function pemText(value: string, field: string, folder: string): Promise<string> {
  // An environment variable often holds its line breaks as \n.
  if (value.includes('-----BEGIN ')) return value.replaceAll('\\n', '\n');
  // A key that has lost its first line must not be printed as the name of a missing file.
  const isFileName = !/\n|[A-Za-z0-9+]{40}|^[A-Za-z0-9+/=]{100,}$/.test(value) || /\.\w{2,4}$/.test(value);
  const text = isFileName ? await readTextFile(resolve(folder, value), { kind: field }) : '';
  if (text.includes('-----BEGIN ')) return text;
  throw new UserError(`${field} must be PEM text, which starts with -----BEGIN, or the name of a file that holds it.`);
}

/** Done before validation, so that the APIs that are left out need none of their variables. */
function select(data: unknown, { apis = [], name: own, url, mayLackApis }: Selection): unknown {
  if (isObject(data) && data.apis === undefined && mayLackApis) return { ...data, apis: {} };
  if (!isObject(data) || !isObject(data.apis)) return data;
  const isWanted = (name: string): boolean =>
    own === undefined ? apis.length === 0 || apis.includes(name) : name === own && !isBuiltIn(name);
  // A misspelt name stays in, to be refused.
  const entries = Object.entries(data.apis).filter(
    ([name, entry]) => entry !== undefined && (isWanted(name) || !(isBuiltIn(name) || isOwnApi([name, entry]))),
  );
  if (url !== undefined && entries.length > 1) {
    throw new UserError(`A URL stands for one API. Choose it with --api: ${entries.map(([name]) => name).join(', ')}.`);
  }
  const placed = entries.map(([name, entry]) => [
    name,
    url !== undefined && isObject(entry) ? { ...entry, url } : entry,
  ]);
  return { ...data, apis: Object.fromEntries(placed) };
}
