type Listener = (error: unknown) => void;

const listeners = new Set<Listener>();

function tell(error: unknown): void {
  for (const listener of listeners) listener(error);
}

/**
 * Hears of the rejections that nothing awaits, as in `forEach(async …)`, which would end the process before its
 * clean-up. It gives the function that stops listening.
 */
export function hearStrays(listener: Listener): () => Promise<void> {
  if (listeners.size === 0) process.on('unhandledRejection', tell);
  listeners.add(listener);
  return async () => {
    // Node reports them only once the present turn of its loop is over.
    await new Promise(setImmediate);
    listeners.delete(listener);
    if (listeners.size === 0) process.off('unhandledRejection', tell);
  };
}
