import { rootCertificates } from 'node:tls';
import { Agent, type Dispatcher, ProxyAgent, request } from 'undici';
import type { NetworkConfig } from '../config/schema.ts';

export interface WireRequest {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string;
}

export interface WireResponse {
  status: number;
  /** Names are in lower case. */
  headers: Record<string, string>;
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** Sends one request. No transport follows a redirect, so credentials go nowhere but to the configured URL. */
export interface Transport {
  send(request: WireRequest, signal: AbortSignal): Promise<WireResponse>;
  close(): Promise<void>;
}

export function socketTransport({ ca, proxy }: NetworkConfig = {}): Transport {
  const tls = ca ? { ca: [...rootCertificates, ca] } : {};
  // The caller's signal bounds the whole exchange.
  const timeouts = { headersTimeout: 0, bodyTimeout: 0 };
  const dispatcher: Dispatcher = proxy
    ? new ProxyAgent({ uri: proxy, requestTls: tls, proxyTls: tls, proxyTunnel: false, ...timeouts })
    : new Agent({ connect: tls, ...timeouts });
  return {
    async send({ url, method, headers, body }, signal) {
      const response = await request(url, { method, headers, body, signal, dispatcher });
      const entries = Object.entries(response.headers).map(([name, value]) => [name, [value].flat().join(', ')]);
      return { status: response.statusCode, headers: Object.fromEntries(entries), chunks: response.body };
    },
    close: () => dispatcher.destroy(),
  };
}

export function fetchTransport(fetch: typeof globalThis.fetch): Transport {
  return {
    async send({ url, method, headers, body }, signal) {
      const response = await fetch(url, { method, headers, body, signal, redirect: 'manual' });
      // Piping lets the signal end a body that the given function does not tie to it.
      const chunks = response.body?.pipeThrough(new TransformStream<Uint8Array, Uint8Array>(), { signal }) ?? [];
      return { status: response.status, headers: Object.fromEntries(response.headers), chunks };
    },
    close: async () => {},
  };
}
