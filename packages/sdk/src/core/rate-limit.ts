/** What a response's headers say about the caller's allowance. A figure that was not sent is `undefined`. */
export interface RateLimit {
  /** How many requests the window allows. */
  limit: number | undefined;
  /** How many of them are left. */
  remaining: number | undefined;
  /** How long `Retry-After` asks the caller to wait. */
  retryAfterMs: number | undefined;
}

export function readRateLimit(headers: Headers): RateLimit {
  return {
    limit: figure(headers.get('x-ratelimit-limit')),
    remaining: figure(headers.get('x-ratelimit-remaining')),
    retryAfterMs: retryAfterMs(headers),
  };
}

function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get('retry-after') ?? '';
  const seconds = figure(value);
  if (seconds !== undefined) return seconds * 1000;
  // Date.parse makes a date of nearly anything, "-1" included. Of HTTP's three forms, one leaves out its GMT.
  if (!/^[A-Z][a-z]{2}/.test(value)) return undefined;
  const until = Date.parse(value.endsWith('GMT') ? value : `${value} GMT`);
  // The date is on the server's clock, which need not agree with ours.
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  return Number.isNaN(until) ? undefined : Math.max(0, until - now);
}

function figure(value: string | null): number | undefined {
  return /^\d+(\.\d+)?$/.test(value ?? '') ? Number(value) : undefined;
}
