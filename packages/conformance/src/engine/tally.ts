import { responseKey } from '../contract/responses.ts';
import type { Exchange, InterferenceKind } from './exchange.ts';

/** After this many answers of a gateway in a row to requests that should succeed, an operation is given up on. */
const maxUnreached = 8;
const maxNotFound = 20;

/** What a run's requests were answered, and what came between them and the server. */
export class Tally {
  /** By operation: how often each documented response, or else each status, was seen. */
  readonly responses = new Map<string, Record<string, number>>();
  /** By operation: the requests that succeeded. */
  readonly succeeded = new Map<string, Exchange['call'][]>();
  /** By operation: its last exchange, as long as all of them were a gateway's. */
  readonly unreached = new Map<string, Exchange | undefined>();
  /** By kind: how often each sign of it was seen, such as a status. */
  readonly interference = new Map<InterferenceKind, Record<string, number>>();
  readonly inconclusive: Record<string, number> = {};
  /** Operations that have answered that they are not implemented. */
  readonly unimplemented = new Set<string>();
  /** By operation: its first answers of 404 or 405. `anonymous` is set if the request had no valid credential. */
  readonly notFound = new Map<string, { status: number; text: string; anonymous: boolean }[]>();
  readonly #gatewayAnswers = new Map<string, number>();
  readonly #losses = new Map<string, { sent: number; lost: number }>();

  saw(exchange: Exchange): void {
    const { operation, status, ok, failure, interference, call } = exchange;
    const { sent, lost } = this.#losses.get(operation.id) ?? { sent: 0, lost: 0 };
    this.#losses.set(operation.id, { sent: sent + 1, lost: lost + (failure ? 1 : 0) });
    this.met(exchange);
    if (failure) {
      count(this.inconclusive, `${operation.id}: ${failure.message}`);
      return;
    }
    const foreign = interference !== undefined && interference !== 'error-page';
    const seen = this.responses.get(operation.id) ?? {};
    // A gateway's answer does not cover a documented response that has the same status.
    if (!foreign) count(seen, responseKey(operation, status, ok) ?? String(status));
    else if (!(status in operation.responses)) count(seen, String(status));
    this.responses.set(operation.id, seen);
    const notFound = this.notFound.get(operation.id) ?? [];
    if (!foreign && [404, 405].includes(status) && notFound.length < maxNotFound) {
      const answer = { status, text: exchange.text.slice(0, 300), anonymous: call.about === 'credentials' };
      this.notFound.set(operation.id, [...notFound, answer]);
    }
    if (foreign) count(this.inconclusive, `status ${status}`);
    if (ok && !foreign) {
      if (!this.succeeded.has(operation.id)) this.succeeded.set(operation.id, []);
      this.succeeded.get(operation.id)?.push(call);
      this.unreached.set(operation.id, undefined);
      this.#gatewayAnswers.delete(operation.id);
    } else if (interference === 'gateway') {
      if (!this.succeeded.has(operation.id)) this.unreached.set(operation.id, exchange);
      this.#gatewayAnswers.set(operation.id, 1 + (this.#gatewayAnswers.get(operation.id) ?? 0));
    }
  }

  /** Counts what came between a request and the server, if anything did. */
  met({ interference, failure, status }: Exchange): void {
    if (interference) this.disturbed(interference, failure?.message ?? `status ${status}`);
  }

  disturbed(kind: InterferenceKind, sign?: string): void {
    const signs = this.interference.get(kind) ?? {};
    if (sign) count(signs, sign);
    this.interference.set(kind, signs);
  }

  /** Whether another try of an operation is likely to meet the same gateway. */
  isHopeless(operation: string): boolean {
    return (this.#gatewayAnswers.get(operation) ?? 0) >= maxUnreached;
  }

  /** The share of the other operations' requests that got no whole answer. It is what the link does by itself. */
  lossBeside(operation: string): number {
    const others = [...this.#losses].flatMap(([id, counts]) => (id === operation ? [] : [counts]));
    const sum = (key: 'sent' | 'lost'): number => others.reduce((total, counts) => total + counts[key], 0);
    return sum('lost') / Math.max(1, sum('sent'));
  }
}

export function count(counts: Record<string, number>, key: string): void {
  counts[key] = (counts[key] ?? 0) + 1;
}
