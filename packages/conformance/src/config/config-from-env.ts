import { type Env, suggest, UserError, validateData } from '@turnwise/files';
import { withEmptyNoted, withoutEmpty } from './empty-settings.ts';
import { basicKeys, tenantField, variableName } from './fields.ts';
import { type ApiName, type Config, configSchema } from './schema.ts';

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
  return withEmptyNoted(validateData(data, source, { schema: configSchema, env: false }), empty);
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
