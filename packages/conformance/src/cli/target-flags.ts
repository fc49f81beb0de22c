import type { Command } from 'commander';
import type { ApiName } from '../config/api-names.ts';
import { collect } from './arguments.ts';

export const DEFAULT_CONFIG = 'turnwise.config.yaml';

/** What the program around these commands can offer them. */
export interface Host {
  /** Starts the reference server. Without it, a command needs a URL or a config. */
  startReference?(apis?: ApiName[]): Promise<{ config: object; close(): Promise<void> }>;
}

/** The flags that say what an API is. */
export interface DescriptionFlags {
  config?: string;
  spec?: string[];
  pack?: string[];
  name?: string;
  write?: boolean;
  include?: string[];
  exclude?: string[];
}

export interface TargetFlags extends DescriptionFlags {
  url?: string;
  token?: string;
  tenant?: string[];
  header?: string[];
  otherHeader?: string[];
  ca?: string;
  proxy?: string;
  disposable?: boolean;
}

export function withTargetFlags(command: Command): Command {
  return withScopeFlags(withConnectionFlags(withDocumentFlags(command)));
}

/** The flags that describe an API which is not built in, or add to one that is. */
export function withDocumentFlags(command: Command): Command {
  return command
    .option('--spec <file|url...>', "any API's OpenAPI documents; with --api, another version of its own")
    .option('--pack <file>', 'a pack that adds to an API or describes one; repeatable', collect)
    .option('--name <name>', "with --spec: what to call the API (default: from the document's title)");
}

/** The flags that say what a run may send. */
export function withScopeFlags(command: Command): Command {
  return withFilterFlags(command)
    .option('--write', 'with --spec: send more than GET and HEAD')
    .option('--disposable', 'let the run exhaust quotas and create in bulk');
}

export function withFilterFlags(command: Command): Command {
  return command
    .option('--include <regex>', 'only operations whose "METHOD /path/{template}" matches; repeatable', collect)
    .option('--exclude <regex>', 'never send an operation that matches; repeatable', collect);
}

/** The flags that say where a target is and how to get in. */
export function withConnectionFlags(command: Command): Command {
  return command
    .option('--config <file>', 'a config, as JSON or YAML')
    .option('--url <url>', "the API's URL, in place of the config's or with no config")
    .option('--token <token>', 'with no config: the credential (or set TURNWISE_<API>_1_TOKEN)')
    .option('--tenant <field=value>', "with no config: another of the tenant's fields; repeatable", collect)
    .option('--header <name:value>', 'an extra header for every request; repeatable', collect)
    .option('--other-header <name:value>', "with --spec: a second tenant's credential; repeatable", collect)
    .option('--ca <file>', 'a private CA to trust as well')
    .option('--proxy <url>', 'an HTTP proxy for all requests');
}
