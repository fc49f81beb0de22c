import { join, resolve } from 'node:path';
import type { ApiName, Config } from '@turnwise/conformance';
import { bundlePath } from '@turnwise/specs';
import type { Loose } from '../fault.ts';

/** One run of the command, as a user with two tenants' credentials would give it. */
interface Run {
  name: string;
  headers(tenant: Loose): Record<string, string>;
  include?: string[];
}

const bearer = (token: string) => ({ Authorization: `Bearer ${token}` });

const runs: Record<string, Run[]> = {
  elva: [{ name: 'elva-bare', headers: ({ token }) => bearer(token) }],
  soat: [{ name: 'soat-bare', headers: ({ token }) => bearer(token) }],
  // Both kinds of token go in the same header, so each half of the API takes a run.
  velents: [
    { name: 'velents-agent-bare', headers: ({ agentToken }) => bearer(agentToken), include: [' /Integration/'] },
    { name: 'velents-support-bare', headers: ({ supportToken }) => bearer(supportToken), include: [' /Company/'] },
  ],
  domus: [
    {
      name: 'domus-bare',
      headers: ({ token, userId, familyId }) => ({ ...bearer(token), 'X-User-ID': userId, 'X-Family-ID': familyId }),
    },
  ],
};

// biome-ignore lint/suspicious/noUndeclaredEnvVars: no turbo task runs a benchmark
const named = process.env.TURNWISE_VENDOR_SPECS;

/** The vendors' documents are not in the repository. Without them, our contracts stand in. */
export const vendorFolder = named ? resolve(named) : undefined;

function documentsOf(api: ApiName): string[] {
  if (vendorFolder === undefined) return [bundlePath(api, 'contract')];
  const names = api === 'soat' ? ['soat-conversations', 'soat-chats'] : [api];
  return names.map((name) => join(vendorFolder, `${name}.yaml`));
}

/** Leaves only what `--spec`, `--url`, `--write`, `--header`, `--other-header` and `--include` would give. */
export function stripConfig(api: ApiName, config: Config): void {
  const { url, tenants }: Loose = config.apis[api];
  const targets = (runs[api] ?? []).map(({ name, headers, include }) => {
    const credentials = { headers: headers(tenants[0]), tenants: [{}, { headers: headers(tenants[1]) }] };
    return [name, { spec: documentsOf(api), url, write: true, ...credentials, ...(include && { include }) }];
  });
  config.apis = Object.fromEntries(targets);
  delete config.listeners;
}
