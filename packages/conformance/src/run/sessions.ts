import { isUserError, UserError } from '@turnwise/files';
import type { Config } from '../config/schema.ts';
import type { TargetConfig } from '../config/target-schema.ts';
import { stringsIn } from '../contract/json.ts';
import type { Api } from '../engine/api.ts';
import { Halt } from '../engine/halt.ts';
import { misconfigured } from '../engine/preflight.ts';
import { Session } from '../engine/session.ts';
import { Trial } from '../engine/trial.ts';
import { fetchTransport, socketTransport } from '../http/transport.ts';
import { startListeners } from '../listeners/listeners.ts';
import { OtherVersionError } from '../report/other-version.ts';
import { otherVersionOf } from './other-version.ts';

export interface Connection {
  /** Sends the requests, in place of a socket. */
  fetch?: typeof globalThis.fetch;
  /** Stops the run. What it made is still cleaned up. */
  signal?: AbortSignal;
  /** The folder for the journal, from which `turnwise clean` finishes a run that was cut off. Default: none is kept. */
  out?: string;
}

/** Opens a session for each API, makes sure that it can run, and afterwards removes what is left, come what may. */
export async function withSessions<T>(
  config: Config,
  apis: Api[],
  { fetch, signal, out, runs }: Connection & { runs?: number },
  use: (sessions: Session[]) => Promise<T>,
): Promise<T> {
  const targets = apis.map((api) => ({ api, target: targetOf(config, api) }));
  const listeners = await startListeners(config.listeners);
  const sessions: Session[] = [];
  const interrupt = (): void => {
    for (const { budget } of sessions) budget.stop('The run was interrupted.', true);
  };
  try {
    const transport = fetch ? fetchTransport(fetch) : socketTransport(config.network);
    sessions.push(
      ...targets.map((target) => new Session({ ...target, limits: config.limits, runs, transport, listeners, out })),
    );
    signal?.addEventListener('abort', interrupt);
    if (signal?.aborted) interrupt();
    try {
      for (const { tokens } of sessions) await tokens.start();
      for (const session of sessions) await preflight(session);
      return await use(sessions);
    } finally {
      await Promise.all(sessions.map(({ ledger, client }) => ledger.cleanUp(client)));
      await transport.close();
    }
  } finally {
    signal?.removeEventListener('abort', interrupt);
    for (const { budget } of sessions) budget.close();
    await listeners.close();
  }
}

export function targetOf(config: Config, api: Api): TargetConfig {
  const { name } = api;
  const target = config.apis[name];
  if (!target)
    throw new UserError(`The config has no entry for ${name}. Add apis.${name}, or run "turnwise init --api ${name}".`);
  const url = URL.canParse(target.url) ? new URL(target.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash || url.username || url.password) {
    throw new UserError(
      `apis.${name}.url must be an http or https URL with no query and no credentials, such as https://host/prefix.`,
    );
  }
  for (const [text, path] of stringsIn([target.tenants, target.headers])) {
    const inHeader = path[0] === '1' || /(token|jwt)(?!From)|^headers$/i.test(path[2] ?? '');
    if (inHeader && /[^\t -~]/.test(text)) {
      const field = path[0] === '1' ? `headers.${path[1]}` : `tenants[${path[1]}].${path.slice(2).join('.')}`;
      throw new UserError(
        `apis.${name}.${field} has a character that cannot go in a header. Copy it again, on one line.`,
      );
    }
  }
  const href = url.href.replace(/[/?#]+$/, '');
  const base = basePaths(api).find((path) => href.slice(url.origin.length).endsWith(path));
  return { ...target, url: base ? href.slice(0, -base.length) : href };
}

/** What a URL may end with although the run adds it: the base path, or the version with which every path starts. */
function basePaths({ contract }: Api): string[] {
  const operations = [...contract.operations.values()];
  const declared = operations.map(({ path, template }) => path.slice(0, Math.max(0, path.length - template.length)));
  const versions = new Set(operations.map(({ path }) => /^\/api\/v\d+(?=\/)/.exec(path)?.[0] ?? ''));
  return [...new Set([...(versions.size === 1 ? versions : []), ...declared])]
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
}

/** Throws the one cause for which the run cannot start. Faults that it meets on the way are left for the run to find. */
async function preflight(session: Session): Promise<void> {
  const { api, target, ledger, client, contract } = session;
  const t = new Trial(session, { recipe: { scenario: 'preflight', seed: 0 }, rules: [] });
  const fields = new Set([...contract.operations.values()].map((operation) => api.tokenField(operation)));
  const [first, second] = target.tenants as Record<string, unknown>[];
  for (const field of fields) {
    if (first?.[field] !== undefined && first[field] === second?.[field]) {
      misconfigured(
        t,
        1,
        field,
        "is the first tenant's too. The isolation rules need two separate tenants: give another, or remove the entry.",
      );
    }
  }
  try {
    for (const index of target.tenants.keys()) await t.attempt(() => api.preflight(t, index));
  } catch (error) {
    const otherVersion = isUserError(error) && otherVersionOf(session, t.violations);
    if (otherVersion) throw new OtherVersionError(error as Error, otherVersion);
    // A limit that ends the preflight ends every scenario too, and the report says so.
    if (!(error instanceof Halt)) throw error;
  } finally {
    await ledger.cleanUp(client, t);
  }
}
