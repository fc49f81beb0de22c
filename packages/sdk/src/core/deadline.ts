import { onAbort } from './on-abort.ts';

// A longer delay overflows, and the timer fires at once.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function startTimer(callback: () => void, ms: number): ReturnType<typeof setTimeout> {
  return setTimeout(callback, Math.min(ms, LONGEST_TIMER_MS));
}

/**
 * Runs `work` until it settles, the time is up or the signal aborts. The last two abort the controller, and reject
 * without waiting for `work`: a token function or a custom `fetch` may pay no heed to a signal.
 */
export function withDeadline<Result>(
  work: (controller: AbortController) => Promise<Result>,
  timeoutMs: number,
  signal: AbortSignal | undefined,
  timeoutError: () => Error,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw signal.reason;
    const controller = new AbortController();
    const release = () => {
      clearTimeout(timer);
      stopListening();
    };
    const fail = (reason: unknown) => {
      release();
      reject(reason);
      controller.abort(reason);
    };
    const timer = startTimer(() => fail(timeoutError()), timeoutMs);
    const stopListening = onAbort(signal, () => fail(signal?.reason));
    work(controller).then((result) => {
      release();
      resolve(result);
    }, fail);
  });
}

/** Waits, or rejects with the signal's reason as soon as it aborts. */
export function sleep(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw signal.reason;
    const stopListening = onAbort(signal, () => {
      stopListening();
      clearTimeout(timer);
      reject(signal?.reason);
    });
    const timer = startTimer(() => {
      stopListening();
      resolve();
    }, ms);
  });
}
