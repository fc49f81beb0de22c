import { lookup } from 'node:dns/promises';
import { deadline, type Outbound, OutboundError, systemClock } from '@turnwise/domain';
import type { Agent } from 'undici';
import { addressPolicy } from './address-policy.ts';
import { exchange } from './exchange.ts';

const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_RESPONSE_BYTES = 1024 * 1024;

export interface OutboundOptions {
  /** Hosts, `host:port` pairs and CIDR ranges that may be reached although they are not public. */
  allow?: string[];
  /** Whether public addresses may be reached. */
  allowPublic?: boolean;
  /** PEM certificates to trust beside the usual roots. */
  trust?: string[];
  /** Looks a host name up. Default: the system's resolver. */
  resolve?(host: string): Promise<string[]>;
}

const systemResolver = async (host: string): Promise<string[]> =>
  (await lookup(host, { all: true })).map(({ address }) => address);

/** The one client for addresses that callers choose. undici loads at its first use. */
export function createOutbound(options: OutboundOptions): Outbound & { close(): Promise<void> } {
  const { allow = [], allowPublic = false, trust = [], resolve = systemResolver } = options;
  const policy = addressPolicy(allow, allowPublic);
  let agent: Promise<Agent> | undefined;

  return {
    async send(request) {
      agent ??= import('./guarded-agent.ts').then(({ guardedAgent }) => guardedAgent({ policy, resolve, trust }));
      const dispatcher = await agent;
      const { timeoutMs = DEFAULT_TIMEOUT_MS } = request;
      const late = () => new OutboundError('timeout', `The endpoint did not answer within ${timeoutMs} ms.`);
      const { signal, end } = deadline(systemClock, timeoutMs, late, request.signal);
      try {
        signal.throwIfAborted();
        // undici heeds a signal only once it has a connection, and a look-up or a handshake can hang.
        const aborted = new Promise<never>((_, reject) =>
          signal.addEventListener('abort', () => reject(signal.reason)),
        );
        return await Promise.race([aborted, exchange(dispatcher, { ...request, signal }, MAX_RESPONSE_BYTES)]);
      } catch (error) {
        signal.throwIfAborted();
        if (error instanceof OutboundError) throw error;
        // The error's own message would quote the address.
        const { code = 'no code' } = error as { code?: string };
        throw new OutboundError('network', `The endpoint could not be reached (${code}).`);
      } finally {
        end();
      }
    },
    close: async () => (await agent)?.destroy(),
  };
}
