/** The source of time and of timers. */
export interface Clock {
  /** Milliseconds since the Unix epoch. */
  now(): number;
  /** Runs `action` once after `ms`, and returns a function that cancels it. */
  after(ms: number, action: () => void): () => void;
}

/** The platform's clock. It looks its globals up on every call, so fake timers take effect. */
export const systemClock: Clock = {
  now: () => Date.now(),
  after(ms, action) {
    const timer = setTimeout(action, ms);
    return () => clearTimeout(timer);
  },
};

/** Resolves after `ms`, or rejects with the signal's reason. A wait of zero uses no timer. */
export function sleep(clock: Clock, ms: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.reject(signal.reason);
  if (ms <= 0) return Promise.resolve();
  return new Promise((resolve, reject) => {
    const abort = () => {
      cancel();
      reject(signal?.reason);
    };
    const cancel = clock.after(ms, () => {
      signal?.removeEventListener('abort', abort);
      resolve();
    });
    signal?.addEventListener('abort', abort, { once: true });
  });
}

export interface Deadline {
  signal: AbortSignal;
  /** Starts the wait again from now. */
  restart(): void;
  /** Aborts the signal and frees the timer. Call it when the work is over. */
  end(): void;
}

/** A signal that follows `parent`, and aborts with `reason()` once `ms` have passed. */
export function deadline(clock: Clock, ms: number, reason: () => Error, parent?: AbortSignal): Deadline {
  const controller = new AbortController();
  const follow = () => controller.abort(parent?.reason);
  const start = () => clock.after(ms, () => controller.abort(reason()));
  let cancel = start();
  if (parent?.aborted) follow();
  else parent?.addEventListener('abort', follow, { once: true });
  return {
    signal: controller.signal,
    restart() {
      cancel();
      cancel = start();
    },
    end() {
      cancel();
      parent?.removeEventListener('abort', follow);
      controller.abort();
    },
  };
}

/** A time as the APIs show it: RFC 3339 in UTC. */
export const isoTime = (ms: number): string => new Date(ms).toISOString();
