import { Option } from 'commander';

/** An option that an environment variable can set too: `--time-scale` by `TURNWISE_TIME_SCALE`. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  const variable = `TURNWISE_${option.name().toUpperCase().replaceAll('-', '_')}`;
  // Compose files and CI systems pass a value that is not set as an empty one.
  return process.env[variable] === '' ? option : option.env(variable);
}

/** Collects a repeated flag. One value may hold several, between commas or spaces, as a variable has to. */
export const list = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(/[\s,]+/).filter(Boolean),
];

export const keysFileSetting = (): Option =>
  setting('--keys-file <file>', 'the file with the secret for signing and encryption; or set TURNWISE_SECRET');

export const DEFAULT_DB = 'turnwise.db';
