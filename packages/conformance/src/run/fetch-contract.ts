import { Readable } from 'node:stream';
import type { ApiEntry, NetworkConfig } from '../config/schema.ts';
import type { GenericTenant } from '../config/target-schema.ts';
import { notFetched } from '../config/token-source.ts';
import type { Contract } from '../contract/contract.ts';
import { loadContract } from '../contract/load.ts';
import { fetchTransport, socketTransport } from '../http/transport.ts';

type Target = Partial<Pick<ApiEntry, 'url' | 'headers' | 'tenants'>>;

/** Reads documents. One at a URL comes by the run's own network, with credentials only from the target's origin. */
export async function fetchContract(
  sources: string[],
  target: Target,
  { network, fetch }: { network?: NetworkConfig; fetch?: typeof globalThis.fetch },
): Promise<Contract> {
  const transport = fetch ? fetchTransport(fetch) : socketTransport(network);
  // A document elsewhere must not be able to send the credentials to a path of its choice, by a redirect.
  const home = sources.map(originOf).find((origin) => origin && origin === originOf(target.url ?? ''));
  try {
    return await loadContract(sources, {
      async fetch(url, { headers, signal }) {
        const sent = { 'user-agent': 'turnwise', ...headers, ...(url.origin === home && credentialsOf(target)) };
        const answer = await transport.send({ method: 'GET', url: url.href, headers: sent }, signal);
        const body = [204, 205, 304].includes(answer.status) ? null : Readable.toWeb(Readable.from(answer.chunks));
        const { location } = answer.headers;
        return new Response(body as ReadableStream | null, {
          status: answer.status,
          headers: location ? { location } : {},
        });
      },
    });
  } finally {
    await transport.close();
  }
}

const originOf = (url: string): string | undefined =>
  /^https?:/i.test(url) && URL.canParse(url) ? new URL(url).origin : undefined;

/** Until the document is read, its security schemes are unknown, so a token can only be sent as a bearer's. */
function credentialsOf({ headers, tenants = [] }: Target): Record<string, string> {
  const { token, username, password = '', headers: own }: GenericTenant = tenants[0] ?? {};
  const basic = username && `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
  const authorization = token && token !== notFetched ? `Bearer ${token}` : basic;
  const all = Object.entries({ ...(authorization && { authorization }), ...headers, ...own });
  return Object.fromEntries(all.map(([name, value]) => [name.toLowerCase(), value]));
}
