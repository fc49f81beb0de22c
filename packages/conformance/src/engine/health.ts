import type { Exchange } from './exchange.ts';

/** After this many timeouts, an operation is left alone, so that it cannot use up the run's time. */
const maxTimeouts = 3;
/** After this many failures in a row, the target is taken to be gone. A timeout counts as three. */
const maxSilence = 24;

/** Tells a target that has gone away from one with a broken operation. */
export class Health {
  readonly #timeouts = new Map<string, number>();
  readonly #silentOperations = new Set<string>();
  #silence = 0;

  hangs(operation: string): boolean {
    return (this.#timeouts.get(operation) ?? 0) >= maxTimeouts;
  }

  /** Returns the cause once the target is gone. */
  record({ operation, failure, status }: Exchange): string | undefined {
    const slow = failure !== undefined && failure.kind !== 'connection';
    if (slow) this.#timeouts.set(operation.id, (this.#timeouts.get(operation.id) ?? 0) + 1);
    if (![0, 502, 503, 504].includes(status)) {
      this.#silence = 0;
      this.#silentOperations.clear();
      return undefined;
    }
    this.#silence += slow ? 3 : 1;
    this.#silentOperations.add(operation.id);
    if (this.#silence < maxSilence || this.#silentOperations.size < 2) return undefined;
    return `The target stopped answering: ${failure?.message ?? `status ${status}`}.`;
  }
}
