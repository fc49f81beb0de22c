import { ApiError } from '../errors/api-error.ts';
import { ConnectionError } from '../errors/connection-error.ts';
import { TimeoutError } from '../errors/timeout-error.ts';
import type { Settings } from './settings.ts';

const IDEMPOTENT_METHODS = ['GET', 'HEAD', 'PUT', 'DELETE'];
const PASSING_STATUSES = [408, 500, 502, 503, 504];
const FIRST_DELAY_MS = 500;
const LONGEST_BACKOFF_MS = 8000;

/** How long to wait before repeating a failed attempt, or `undefined` if it must not be repeated. */
export function retryDelay(error: unknown, method: string, attempt: number, settings: Settings): number | undefined {
  const answer = error instanceof ApiError ? error : undefined;
  const mayPass = answer
    ? PASSING_STATUSES.includes(answer.status)
    : error instanceof ConnectionError || error instanceof TimeoutError;
  // No vendor has idempotency keys, and only a 429 is sure to have done nothing.
  const mayRepeat =
    answer?.status === 429 || (mayPass && (settings.retryUnsafe || IDEMPOTENT_METHODS.includes(method)));
  const asked = answer?.rateLimit.retryAfterMs;
  if (!mayRepeat || attempt > settings.maxRetries || (asked ?? 0) > settings.maxRetryDelayMs) return undefined;

  // Jitter keeps clients that failed together from coming back together. It never cuts the server's wait short.
  const delay =
    asked === undefined
      ? Math.min(FIRST_DELAY_MS * 2 ** (attempt - 1), LONGEST_BACKOFF_MS) * (0.5 + Math.random() / 2)
      : asked + 10 + Math.random() * 100;
  return Math.round(Math.min(delay, settings.maxRetryDelayMs));
}
