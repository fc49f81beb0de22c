import type { Command } from 'commander';
import type { ApiName } from '../config/api-names.ts';
import { collect } from './arguments.ts';

export const DEFAULT_CONFIG = 'turnwise.config.yaml';

/** What the program around these commands can offer them. */
export interface Host {
  /** Starts the reference server. Without it, a command needs a URL or a config. */
  startReference?(apis?: ApiName[]): Promise<{ config: object; close(): Promise<void> }>;
}

export interface TargetFlags {
  config?: string;
  url?: string;
  token?: string;
  tenant?: string[];
  header?: string[];
  ca?: string;
  proxy?: string;
  disposable?: boolean;
}

export function withTargetFlags(command: Command): Command {
  return withConnectionFlags(command).option('--disposable', 'let the run exhaust quotas and create in bulk');
}

/** The flags that say where a target is and how to get in. */
export function withConnectionFlags(command: Command): Command {
  return command
    .option('--config <file>', 'a config, as JSON or YAML')
    .option('--url <url>', "the API's URL, in place of the config's or with no config")
    .option('--token <token>', 'with no config: the credential (or set TURNWISE_<API>_1_TOKEN)')
    .option('--tenant <field=value>', "with no config: another of the tenant's fields; repeatable", collect)
    .option('--header <name:value>', 'an extra header for every request; repeatable', collect)
    .option('--ca <file>', 'a private CA to trust as well')
    .option('--proxy <url>', 'an HTTP proxy for all requests');
}
