import { dirname, resolve } from 'node:path';
import { readDataFile, readTextFile, UserError, validateData } from '@turnwise/files';
import { isObject, valueAt, withValue } from '../contract/json.ts';
import { apiNames } from './api-names.ts';
import { type EmptySettings, withEmptyNoted, withoutEmpty } from './empty-settings.ts';
import { type ApiName, type Config, configSchema } from './schema.ts';
import { sourcesIn } from './token-source.ts';

/** Which part of a config to use. */
export interface Selection {
  /** Default: every API in the config. */
  apis?: ApiName[];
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
  let empty: EmptySettings = {};
  const adjust = (data: unknown): unknown => {
    const usable = withoutEmpty(select(data, selection), process.env);
    empty = usable.empty;
    return usable.data;
  };
  const isFile = typeof source === 'string';
  const config = isFile
    ? await readDataFile(source, { kind: 'config', schema: configSchema, adjust })
    : validateData(adjust(source), 'config', { schema: configSchema });
  const absent = selection.apis?.find((api) => !config.apis[api]);
  if (absent) {
    throw new UserError(
      `${isFile ? source : 'config'}: There is no apis.${absent}. Add it: "turnwise init --api ${absent}" shows how.`,
    );
  }
  const folder = isFile ? dirname(source) : '.';
  return withPemText(withEmptyNoted(withCommandFolders(config, folder), empty), folder);
}

/** A token's command runs beside the config, as the config's other paths are relative to it. */
function withCommandFolders(config: Config, folder: string): Config {
  let result: unknown = config;
  for (const api of apiNames) {
    for (const [index, tenant] of config.apis[api]?.tenants.entries() ?? []) {
      for (const [field, { command, cwd = '.' }] of sourcesIn(tenant)) {
        if (command)
          result = withValue(result, ['apis', api, 'tenants', index, `${field}From`, 'cwd'], resolve(folder, cwd));
      }
    }
  }
  return result as Config;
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
function select(data: unknown, { apis = [], url }: Selection): unknown {
  if (!isObject(data) || !isObject(data.apis)) return data;
  const unwanted = (name: string) => apis.length > 0 && apiNames.some((a) => a === name && !apis.includes(a));
  const entries = Object.entries(data.apis).filter(([name, entry]) => entry !== undefined && !unwanted(name));
  if (url !== undefined && entries.length > 1) {
    throw new UserError(`A URL stands for one API. Choose it with --api: ${entries.map(([name]) => name).join(', ')}.`);
  }
  const placed = entries.map(([name, entry]) => [
    name,
    url !== undefined && isObject(entry) ? { ...entry, url } : entry,
  ]);
  return { ...data, apis: Object.fromEntries(placed) };
}
