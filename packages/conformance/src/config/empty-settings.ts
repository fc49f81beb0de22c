import { isObject, type JsonObject, stringsIn } from '../contract/json.ts';
import { apiNames } from './api-names.ts';
import { basicKeys, type Field, tenantField } from './fields.ts';
import type { ApiName, Config } from './schema.ts';
import type { EmptySetting } from './target-schema.ts';
import { credentialOf, notFetched } from './token-source.ts';

export type EmptySettings = Partial<Record<ApiName, EmptySetting[]>>;

/**
 * Takes out of a config, before it is validated, the tenants and fixtures that it names but leaves empty, as a CI
 * system does with a secret that it lacks. The run can go on without them, but cannot pass. What no run can do without
 * stays in, to be refused with its file and line.
 */
export function withoutEmpty(data: unknown, env: NodeJS.ProcessEnv): { data: unknown; empty: EmptySettings } {
  const empty: EmptySettings = {};
  if (!isObject(data) || !isObject(data.apis)) return { data, empty };
  const apis = { ...data.apis };
  for (const api of apiNames) {
    const entry = apis[api];
    if (!isObject(entry) || !Array.isArray(entry.tenants)) continue;
    const field = tenantField(api);
    const read = entry.tenants.map((tenant, index) => readTenant(tenant, index, field, env));
    apis[api] = { ...entry, tenants: read.flatMap(({ kept }) => kept) };
    empty[api] = read.flatMap((tenant) => tenant.empty);
  }
  return { data: { ...data, apis }, empty };
}

/** Notes the settings on each API's entry, where the run finds them. */
export function withEmptyNoted(config: Config, empty: EmptySettings): Config {
  const noted = Object.entries(config.apis).map(([api, entry]) => {
    const settings = empty[api as ApiName];
    return [api, settings?.length ? { ...entry, empty: settings } : entry];
  });
  return { ...config, apis: Object.fromEntries(noted) };
}

function readTenant(
  given: unknown,
  index: number,
  field: Field,
  env: NodeJS.ProcessEnv,
): { kept: unknown[]; empty: EmptySetting[] } {
  const tenant = given ?? {};
  if (!isObject(tenant)) return { kept: [given], empty: [] };
  const known = (key: string): boolean => Object.hasOwn(field.properties ?? {}, key);
  const blanks = new Map(Object.keys(tenant).flatMap((key) => (known(key) ? blankIn(tenant, key, env) : [])));
  const rest = Object.fromEntries(Object.entries(tenant).filter(([key]) => !blanks.has(key)));
  const fetched: JsonObject = {};
  for (const key of Object.keys(tenant).filter(known)) {
    const credential = credentialOf(key);
    if (!credential || !tenant[key] || (rest[credential] ?? null) !== null) continue;
    fetched[credential] = notFetched;
    blanks.delete(credential);
    if (key in rest) rest[credential] = notFetched;
  }
  // A program that writes `agentId: undefined` leaves the fixture out on purpose.
  const named = [...blanks].filter(([key]) => tenant[key] !== undefined);
  const empty = named.map(([key, variable]) => ({ path: `tenants[${index}].${key}`, ...(variable && { variable }) }));

  const usable = (field.required ?? []).every((key) => key in rest) && basicKeys(field).some((key) => key in rest);
  if (index === 0) {
    // A variable that does not exist at all is most likely misspelt or forgotten, which is best told at once.
    const forgotten = named.some(([, variable]) => variable !== undefined && env[variable] === undefined);
    return usable && !forgotten ? { kept: [rest], empty } : { kept: [{ ...tenant, ...fetched }], empty: [] };
  }
  const isMistake = !Object.keys(tenant).every(known) || (blanks.size === 0 && Object.keys(tenant).length > 0);
  if (usable || isMistake) return { kept: [rest], empty };
  return { kept: [], empty: empty.length > 0 ? empty : [{ path: `tenants[${index}]` }] };
}

/** The key, with the variable to blame if there is one, if its value or a part of it comes to nothing. */
function blankIn(tenant: JsonObject, key: string, env: NodeJS.ProcessEnv): [string, string | undefined][] {
  if (tenant[key] === undefined) return [[key, undefined]];
  for (const [text] of stringsIn(tenant[key])) {
    const [, variable, fallback = ''] = /^\s*\$\{([A-Za-z_]\w*)(?::-([^{}]*))?\}\s*$/.exec(text) ?? [];
    if ((variable ? env[variable] || fallback : text).trim() === '') return [[key, variable]];
  }
  return [];
}
