const PATIENCE_MS = 1000;
// More promise callbacks than any transaction runs between two uses of its handle.
const SETTLING_TURNS = 200;

/** How a transaction shows that it is getting on. */
export interface Activity {
  /** Goes up with each use of the store. */
  steps: number;
  /** How many answers of the database it is waiting for. */
  pending: number;
}

interface Line extends Activity {
  waiters: { start(): void; fail(error: Error): void }[];
  timer?: ReturnType<typeof setTimeout>;
}

/**
 * Named queues of transactions. One that waits for a nested transaction in its own line would never end, so those
 * behind a transaction that has stopped using the store fail. `AsyncLocalStorage` would tell at once, but browsers
 * lack it, and on Node 20 it slows every promise of the process.
 */
export class TransactionLines {
  readonly #lines = new Map<string, Line>();

  async run<R>(name: string, work: (activity: Activity) => Promise<R>): Promise<R> {
    const taken = this.#lines.get(name);
    const line = taken ?? { steps: 0, pending: 0, waiters: [] };
    if (!taken) this.#lines.set(name, line);
    // Even at the head of a line, work never starts within its caller's own call.
    await (taken && turnIn(line));
    try {
      return await work(line);
    } finally {
      line.steps++;
      const next = line.waiters.shift();
      if (next) {
        next.start();
      } else {
        clearTimeout(line.timer);
        this.#lines.delete(name);
      }
    }
  }
}

function turnIn(line: Line): Promise<void> {
  if (line.timer === undefined) watch(line);
  return new Promise((start, fail) => line.waiters.push({ start, fail }));
}

function watch(line: Line): void {
  const { steps } = line;
  line.timer = setTimeout(async () => {
    // A fake timer can fire in the middle of a healthy transaction.
    for (let turn = 0; turn < SETTLING_TURNS; turn++) await undefined;
    line.timer = undefined;
    if (line.waiters.length === 0) return;
    if (line.steps !== steps || line.pending > 0) return watch(line);
    const message =
      'A transaction is waiting for something other than its own handle, such as a nested read or write. ' +
      'Pass the handle on, or start the inner one after the outer one has ended.';
    for (const { fail } of line.waiters.splice(0)) fail(new Error(message));
  }, PATIENCE_MS);
}
