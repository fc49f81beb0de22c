import { Agent, type Dispatcher, ProxyAgent, request } from 'undici';
import type { NetworkConfig } from '../config/schema.ts';
import { type Chunks, decoded, decodedOnce } from './content-encoding.ts';
import { ProxyError } from './failure.ts';
import { proxyFor } from './proxy.ts';
import { trustedCertificates } from './trusted-certificates.ts';

export interface WireRequest {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string;
  /** Tells whose credential it carries, where a bearer token does not. Empty if it is nobody's. It is not sent. */
  credential?: string;
}

export interface WireResponse {
  status: number;
  /** Names are in lower case. */
  headers: Record<string, string>;
  /** The body, with its content encodings undone. */
  chunks: Chunks;
}

/** Sends one request. No transport follows a redirect, so credentials go nowhere but to the configured URL. */
export interface Transport {
  send(request: WireRequest, signal: AbortSignal): Promise<WireResponse>;
  close(): Promise<void>;
}

export function socketTransport(network: NetworkConfig = {}, env: NodeJS.ProcessEnv = process.env): Transport {
  const tls = network.ca ? { ca: trustedCertificates(network.ca, env) } : {};
  // The caller's signal bounds the whole exchange.
  const timeouts = { headersTimeout: 0, bodyTimeout: 0 };
  const dispatchers = new Map<string | undefined, Dispatcher>();

  function dispatcherFor(uri: string | undefined): Dispatcher {
    const dispatcher =
      dispatchers.get(uri) ??
      (uri
        ? new ProxyAgent({ uri, requestTls: tls, proxyTls: tls, proxyTunnel: false, ...timeouts })
        : new Agent({ connect: tls, ...timeouts }));
    dispatchers.set(uri, dispatcher);
    return dispatcher;
  }

  return {
    async send({ url, method, headers: sent, body }, signal) {
      const proxy = proxyFor(new URL(url), network, env);
      try {
        // A proxy's agent adds `host` to the headers that it is given, which reports would then show.
        const options = { method, headers: { ...sent }, body, signal, dispatcher: dispatcherFor(proxy?.url) };
        const response = await request(url, options);
        const entries = Object.entries(response.headers).map(([name, value]) => [name, [value].flat().join(', ')]);
        const headers: Record<string, string> = Object.fromEntries(entries);
        return { status: response.statusCode, headers, chunks: decoded(response.body, headers['content-encoding']) };
      } catch (cause) {
        throw proxy ? new ProxyError(`through the proxy in ${proxy.setting}`, { cause }) : cause;
      }
    },
    async close() {
      await Promise.all([...dispatchers.values()].map((dispatcher) => dispatcher.destroy()));
    },
  };
}

export function fetchTransport(fetch: typeof globalThis.fetch): Transport {
  return {
    async send({ url, method, headers, body }, signal) {
      const response = await fetch(url, { method, headers, body, signal, redirect: 'manual' });
      // Piping lets the signal end a body that the given function does not tie to it.
      const piped = response.body?.pipeThrough(new TransformStream<Uint8Array, Uint8Array>(), { signal }) ?? [];
      const chunks = decodedOnce(piped, response.headers.get('content-encoding') ?? undefined);
      return { status: response.status, headers: Object.fromEntries(response.headers), chunks };
    },
    close: async () => {},
  };
}
