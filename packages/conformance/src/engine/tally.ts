import type { Exchange } from './exchange.ts';
import type { Halt } from './halt.ts';
import { isFromGateway, responseKey } from './judge.ts';
import type { Rule, Transition } from './rule.ts';
import type { Violation } from './violation.ts';

/** What a run has seen and checked, and what it had to leave out. */
export class Tally {
  /** Ids of the rules that were checked at least once. */
  readonly checked = new Set<string>();
  /** By operation: how often each documented response, or else each status, was seen. */
  readonly responses = new Map<string, Record<string, number>>();
  /** Operations that succeeded at least once. */
  readonly succeeded = new Set<string>();
  /** By operation: its last exchange, as long as all of them were a gateway's. */
  readonly unreached = new Map<string, Exchange | undefined>();
  /** The errors that were found while each transition was taken. */
  readonly transitions = new Map<Transition, Violation[]>();
  /** By rule: why parts that would check it did not run. */
  readonly halts = new Map<string, Halt[]>();
  readonly inconclusive: Record<string, number> = {};
  readonly omitted: Record<string, number> = {};

  saw(exchange: Exchange): void {
    const { operation, status, ok, failure } = exchange;
    if (failure) {
      count(this.inconclusive, `${operation.id}: ${failure.message}`);
      return;
    }
    const gateway = isFromGateway(exchange);
    const seen = this.responses.get(operation.id) ?? {};
    count(seen, (!gateway && responseKey(operation, status, ok)) || String(status));
    this.responses.set(operation.id, seen);
    if (ok) this.succeeded.add(operation.id);
    if (gateway) count(this.inconclusive, `status ${status}`);
    if (ok || (gateway && !this.succeeded.has(operation.id)))
      this.unreached.set(operation.id, ok ? undefined : exchange);
  }

  took(transition: Transition, errors: Violation[]): void {
    this.transitions.set(transition, [...(this.transitions.get(transition) ?? []), ...errors]);
  }

  halted(halt: Halt, rules: Rule[]): void {
    count(this.omitted, halt.message);
    for (const { id } of rules) this.halts.set(id, [...(this.halts.get(id) ?? []), halt]);
  }
}

export function count(counts: Record<string, number>, key: string): void {
  counts[key] = (counts[key] ?? 0) + 1;
}
