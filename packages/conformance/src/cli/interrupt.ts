const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** npm passes on the signal that the terminal has sent already, so one Ctrl-C can arrive twice. */
const ECHO_MS = 300;

/** Runs `work` with a signal that the first Ctrl-C aborts. The second ends the process. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>, beforeNotice = () => {}): Promise<T> {
  const controller = new AbortController();
  let firstAt = 0;
  const onSignal = () => {
    if (controller.signal.aborted && performance.now() - firstAt < ECHO_MS) return;
    beforeNotice();
    if (controller.signal.aborted) {
      process.stderr.write('Stopped before the clean-up ended. The "clean" command removes what the run has left.\n');
      process.exit(2);
    }
    firstAt = performance.now();
    process.stderr.write('Stopping, and removing what the run made. Press Ctrl-C again to leave at once.\n');
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, onSignal);
  }
}
