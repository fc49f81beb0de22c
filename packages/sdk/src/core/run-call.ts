import type { ApiError } from '../errors/api-error.ts';
import { TimeoutError } from '../errors/timeout-error.ts';
import type { TurnwiseError } from '../errors/turnwise-error.ts';
import { type Call, type Client, prepareCall } from './call.ts';
import { sleep, withDeadline } from './deadline.ts';
import type { Operation } from './dialect.ts';
import type { Attempt } from './hooks.ts';
import type { Params } from './options.ts';
import { retryDelay } from './retry.ts';
import { type Outcome, sendAttempt } from './send-attempt.ts';

/** Makes attempts until one succeeds, or fails in a way that must not be repeated. */
export async function runCall(
  client: Client,
  describe: (params: Params) => Operation,
  params: Params,
  streaming: boolean,
): Promise<Outcome> {
  const operation = describe(params);
  const call = (client.dialect.prepare ?? prepareCall)(client, operation, params, streaming);
  const { settings, signal } = call;
  const { id, method } = operation;
  const timeoutError = () =>
    new TimeoutError(
      `${id} got no whole answer in ${settings.timeoutMs} ms. Raise timeoutMs to wait longer.`,
      call.about,
    );

  let delayMs: number | undefined;
  for (let number = 1; ; number++) {
    const attempt: Attempt = { operation: id, method, url: call.url, number, headers: visibleHeaders(call) };
    try {
      if (delayMs !== undefined) await sleep(delayMs, signal);
      const send = (connection: AbortController) => sendAttempt(call, attempt, connection);
      return await withDeadline(send, settings.timeoutMs, signal, timeoutError);
    } catch (error) {
      delayMs = signal?.aborted ? undefined : retryDelay(error, method, number, settings);
      if (delayMs === undefined) {
        await client.hooks?.onError?.(attempt, error);
        throw error;
      }
      // Only a 429 is sure to have done nothing.
      const mayHaveWorked =
        call.about.earlierAttemptMayHaveWorked || (method !== 'GET' && (error as ApiError).status !== 429);
      call.about = { operation: id, earlierAttemptMayHaveWorked: mayHaveWorked };
      await client.hooks?.onRetry?.(attempt, error as TurnwiseError, delayMs);
    }
  }
}

function visibleHeaders({ operation, streaming, body, settings }: Call): Record<string, string> {
  // Laravel, which Velents' errors look like, answers a refusal with a redirect unless JSON comes first.
  const headers: Record<string, string> = { accept: 'application/json' };
  if (streaming) headers.accept = 'text/event-stream, application/json';
  if (operation.returns) headers.accept = 'application/json, */*';
  if (typeof body === 'string') headers['content-type'] = 'application/json';
  for (const [name, value] of Object.entries(settings.headers)) if (name !== 'authorization') headers[name] = value;
  return headers;
}
