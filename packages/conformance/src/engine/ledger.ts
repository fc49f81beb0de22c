import { isDeepStrictEqual } from 'node:util';
import type { Operation } from '../contract/contract.ts';
import type { Leftover } from '../report/report.ts';
import type { Client } from './client.ts';
import type { Call, Exchange } from './exchange.ts';
import { Halt } from './halt.ts';
import type { Made } from './made.ts';
import type { Session } from './session.ts';

interface Entry extends Made {
  /** The trial that cleans it up. Without one, it lasts until the run ends. */
  owner?: object;
  /** A valid request made it. */
  sound: boolean;
  /** Why its `undo` failed. */
  failure?: string;
}

/** After this many clean-up requests in a row go unanswered, the rest are listed and not tried. */
const maxUnanswered = 3;

/** Everything that the run has made on the target, so that it can be removed or listed. */
export class Ledger {
  readonly #madeBy: (exchange: Exchange) => Made[];
  readonly #entries = new Map<string, Entry>();
  readonly #toUndo = new Set<Entry>();
  #unanswered = 0;

  constructor({ api, target }: Session, _out?: string) {
    this.#madeBy = (exchange) => api.footprint.made(exchange, target);
  }

  /** Comes before each request. `record` follows it with the same `call`, whether or not an answer came. */
  intend(_operation: Operation, _call: Call, _owner: object): void {}

  sideEffects(): Record<string, number> {
    return {};
  }

  /** How many requests clean-up would take. */
  get pending(): number {
    return this.#toUndo.size;
  }

  isOurs(id: string): boolean {
    return this.#entries.get(id)?.sound ?? false;
  }

  /** Notes what an exchange made or removed. Returns what it made. */
  record(exchange: Exchange, owner: object): Made[] {
    if (!exchange.ok) return [];
    for (const entry of this.#toUndo) {
      const { operation, call } = entry.undo ?? {};
      if (operation === exchange.operation.id && isDeepStrictEqual(call?.path, exchange.call.path))
        this.#toUndo.delete(entry);
    }
    const made = this.#madeBy(exchange).filter(({ id }) => typeof id === 'string' && id !== '');
    for (const thing of made) {
      if (this.#entries.has(thing.id)) continue;
      const entry = { ...thing, owner, sound: !exchange.call.invalid };
      this.#entries.set(thing.id, entry);
      if (entry.undo) this.#toUndo.add(entry);
    }
    return made;
  }

  /** Makes what some exchanges made another trial's to clean up, or without one the run's. */
  handOver(exchanges: Exchange[], owner?: object): void {
    for (const { id } of exchanges.flatMap(({ made }) => made)) {
      const entry = this.#entries.get(id);
      if (entry) entry.owner = owner;
    }
  }

  /** Removes what `owner` made, or without one all that is left. The newest goes first. */
  async cleanUp(client: Client, owner?: object): Promise<void> {
    for (const entry of [...this.#toUndo].reverse()) {
      if (!entry.undo || (owner && entry.owner !== owner)) continue;
      if (this.#unanswered >= maxUnanswered) {
        entry.failure = 'The target stopped answering.';
        continue;
      }
      const { operation, call } = entry.undo;
      try {
        const { ok, status, failure } = await client.undo(operation, call);
        this.#unanswered = status === 0 ? this.#unanswered + 1 : 0;
        if (!ok && status !== 404) entry.failure = `${operation} failed: ${failure?.message ?? `status ${status}`}.`;
        else entry.failure = undefined;
        // Only what got no answer is worth another try when the run ends.
        if (status !== 0) this.#toUndo.delete(entry);
      } catch (error) {
        if (!(error instanceof Halt)) throw error;
        entry.failure = error.message;
      }
    }
    if (owner) this.#unanswered = Math.min(this.#unanswered, maxUnanswered - 1);
  }

  leftovers(): Leftover[] {
    return [...this.#entries.values()].flatMap(({ kind, id, failure, stays }) => {
      const reason = failure ?? stays;
      return reason ? [{ kind, id, reason }] : [];
    });
  }
}
