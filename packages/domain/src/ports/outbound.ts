export interface OutboundRequest {
  url: string;
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Of names that differ only in case, the last wins. Framing headers, such as Host, are dropped. */
  headers?: Record<string, string>;
  body?: string;
  /** The limit for the whole exchange, redirects and body included. */
  timeoutMs?: number;
  signal?: AbortSignal;
}

export interface OutboundResponse {
  status: number;
  body: string;
}

/** HTTP to addresses that callers choose: tools and webhooks. */
export interface Outbound {
  /** Resolves for every status. Rejects with `OutboundError`, or with the reason of an aborted signal. */
  send(request: OutboundRequest): Promise<OutboundResponse>;
}

/** An exchange that gave no usable answer. The message holds no URL, header or body. */
export class OutboundError extends Error {
  override readonly name = 'OutboundError';
  /** Trying again can only help after `network` and `timeout`. */
  readonly kind: 'invalid' | 'blocked' | 'too-large' | 'network' | 'timeout';

  constructor(kind: OutboundError['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}
