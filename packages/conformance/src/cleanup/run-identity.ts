import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type { TargetConfig } from '../config/target-schema.ts';
import { sourcesIn } from '../config/token-source.ts';
import type { Header } from './journal-format.ts';

/** Says which run a journal is of, and against what. */
export function headerFor(api: string, target: TargetConfig): Header {
  const startedAt = new Date().toISOString();
  return {
    formatVersion: 1,
    api,
    generic: target.generic,
    spec: target.spec ? true : undefined,
    url: target.url,
    startedAt,
    process: { host: hostname(), pid: process.pid, since: linuxProcess(process.pid)?.since },
    tenants: target.tenants.map((_, index) => checksumOf(target, index, startedAt)),
  };
}

/** The tenants of a journal's run that now have other credentials, or another address. */
export function changedTenants({ url, tenants, startedAt }: Header, target: TargetConfig): number[] {
  const isSame = (index: number): boolean => tenants[index] === checksumOf(target, index, startedAt);
  return [...tenants.keys()].filter((index) => target.url !== url || !isSame(index));
}

/** Sixteen bits notice another credential, and are too few to give one away. A source stands for all its tokens. */
function checksumOf({ tenants, generic, headers }: TargetConfig, index: number, salt: string): string {
  // The headers of every request are a credential only where the API is not built in.
  const tenant = { ...(generic && { sharedHeaders: headers }), ...tenants[index] };
  const sources = sourcesIn(tenant).map(([field, { command, oauth }]) => [field, command ?? oauth?.clientId]);
  const credentials = Object.entries({ ...tenant, ...Object.fromEntries(sources) })
    .filter(([field]) => /(token|jwt|username|headers)$/i.test(field))
    .sort();
  return createHash('sha256')
    .update(salt + JSON.stringify(credentials))
    .digest('hex')
    .slice(0, 4);
}

/** Whether a journal's run is still going on, as far as this machine can tell. */
export function isRunning({ process: { host, pid, since } }: Header): boolean {
  if (host !== hostname()) return false;
  if (since !== undefined) {
    // A killed process keeps its id until its parent asks after it, and later another may get the id.
    const now = linuxProcess(pid);
    return now?.since === since && now.state !== 'Z';
  }
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function linuxProcess(pid: number): { state?: string; since?: string } | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return { state: fields[0], since: fields[19] };
  } catch {
    return undefined;
  }
}
