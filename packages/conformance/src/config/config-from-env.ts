import { type Env, suggest, UserError, validateData } from '@turnwise/files';
import { withEmptyNoted, withoutEmpty } from './empty-settings.ts';
import { basicKeys, tenantField, variableName } from './fields.ts';
import { type ApiName, type Config, configSchema } from './schema.ts';
import type { GenericTenant } from './target-schema.ts';

/**
 * A config for one URL, with no file. Each tenant's fields come from variables such as `TURNWISE_SOAT_1_TOKEN`,
 * and `given` overrides those of the first.
 */
export function configFromEnv(
  api: ApiName,
  url: string,
  given: Record<string, string>,
  env: Env = process.env,
): Config {
  const field = tenantField(api);
  const keys = Object.entries(field.properties ?? {}).flatMap(([key, { type }]) =>
    type === 'object' || type === 'array' ? [] : [key],
  );
  const tenant = (number: number): Record<string, string> =>
    Object.fromEntries(
      keys.flatMap((key) => {
        const name = variableName(api, number, key);
        // An empty variable is written as a config would name it, so that the report can say which one it was.
        return env[name] === undefined ? [] : [[key, env[name].trim() === '' ? `\${${name}}` : env[name]]];
      }),
    );
  const [first, second] = [{ ...tenant(1), ...given }, tenant(2)];

  const basic = basicKeys(field);
  const unknown = Object.keys(given).find((key) => !keys.includes(key));
  if (unknown !== undefined && unknown !== 'token') {
    throw new UserError(`A tenant of ${api} has no field "${unknown}". ${suggest(unknown, keys)}`);
  }
  const missing = basic.filter((key) => !(given[key] ?? env[variableName(api, 1, key)])?.trim());
  if (unknown || missing.length === basic.length || missing.some((key) => field.required?.includes(key))) {
    throw new UserError(howToGive(api, unknown ? basic : missing));
  }
  const tenants = Object.keys(second).length > 0 ? [first, second] : [first];
  const source = `the ${variableName(api)}_… variables and the flags`;
  const { data, empty } = withoutEmpty({ apis: { [api]: { url, tenants } } }, env);
  return withEmptyNoted(validateData(data, source, { schema: configSchema, env: false }) as Config, empty);
}

const GENERIC_KEYS = ['token', 'username', 'password'];

/** The tenants of an API that is not built in, from the same variables once it has a name. The first may be empty. */
export function genericTenants(
  api: string | undefined,
  given: Record<string, string> = {},
  env: Env = process.env,
): GenericTenant[] {
  const unknown = Object.keys(given).find((key) => !GENERIC_KEYS.includes(key));
  if (unknown !== undefined)
    throw new UserError(`A tenant has no field "${unknown}". ${suggest(unknown, GENERIC_KEYS)}`);
  const blank = Object.keys(given).find((key) => key !== 'password' && !given[key]?.trim());
  if (blank) throw new UserError(`The ${blank} that was given is empty. If it comes from a variable, set that.`);
  const tenant = (number: number, own: Env = {}): GenericTenant =>
    Object.fromEntries(
      GENERIC_KEYS.flatMap((key) => {
        const value = (own[key] ?? (api && env[variableName(api, number, key)]))?.trim();
        return value ? [[key, value]] : [];
      }),
    );
  const second = tenant(2);
  return [tenant(1, given), ...(Object.keys(second).length > 0 ? [second] : [])];
}

function howToGive(api: ApiName, keys: string[]): string {
  const flag = (key: string) => (key === 'token' ? '--token …' : `--tenant ${key}=…`);
  return [
    `To check ${api}, give ${new Intl.ListFormat('en-GB').format(keys)} in one of these ways:`,
    `  in the environment   export ${keys.map((key) => `${variableName(api, 1, key)}=…`).join(' ')}`,
    `  as flags             ${keys.map(flag).join(' ')}`,
    `  in a config          turnwise init --api ${api}`,
  ].join('\n');
}
