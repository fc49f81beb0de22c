import { TurnwiseError } from '../errors/turnwise-error.ts';
import type { StreamOptions } from './options.ts';

/** The options that a call can override, checked and with their defaults. */
export interface Settings {
  headers: Record<string, string>;
  timeoutMs: number;
  idleTimeoutMs?: number | undefined;
  maxRetries: number;
  maxRetryDelayMs: number;
  retryUnsafe: boolean;
}

export const DEFAULT_SETTINGS: Settings = {
  headers: {},
  // Elva gives a turn 120 seconds, and its own 504 says more than our timeout would.
  timeoutMs: 130_000,
  maxRetries: 2,
  maxRetryDelayMs: 60_000,
  retryUnsafe: false,
};

export function mergeSettings(base: Settings, options: StreamOptions): Settings {
  return {
    headers: options.headers ? { ...base.headers, ...readHeaders(options.headers) } : base.headers,
    timeoutMs: atLeast(1, 'timeoutMs', options.timeoutMs) ?? base.timeoutMs,
    idleTimeoutMs: atLeast(1, 'idleTimeoutMs', options.idleTimeoutMs) ?? base.idleTimeoutMs,
    maxRetries: atLeast(0, 'maxRetries', options.maxRetries) ?? base.maxRetries,
    maxRetryDelayMs: atLeast(0, 'maxRetryDelayMs', options.maxRetryDelayMs) ?? base.maxRetryDelayMs,
    retryUnsafe: options.retryUnsafe ?? base.retryUnsafe,
  };
}

export function atLeast(minimum: number, name: string, value: number | undefined): number | undefined {
  if (value === undefined || (typeof value === 'number' && value >= minimum)) return value;
  throw new TurnwiseError(`${name} must be a number from ${minimum} to Infinity, not ${typeof value} ${value}.`);
}

function readHeaders(given: NonNullable<StreamOptions['headers']>): Record<string, string> {
  const headers = new Headers();
  for (const [name, value] of Symbol.iterator in given ? given : Object.entries(given)) {
    try {
      if (value !== undefined) headers.set(name, value);
    } catch {
      // The runtime's own error quotes the value, which may be a secret.
      throw new TurnwiseError(`The header "${name}" has a character that HTTP does not allow, such as a line break.`);
    }
  }
  return Object.fromEntries(headers);
}
