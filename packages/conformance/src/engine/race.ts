import type { ApiTypes, OperationOf } from './api.ts';
import type { Call, Exchange } from './exchange.ts';
import type { Rule } from './rule.ts';
import type { Trial } from './trial.ts';
import type { Problem } from './violation.ts';

export type Write<A extends ApiTypes> = [OperationOf<A>, Call];

/**
 * Sends writes at once to a fresh thing, and holds the result to `outcome`. If that fails, the same writes go one by
 * one to another: a fault that shows there too is not about concurrency, and its own rule reports it.
 */
export async function race<A extends ApiTypes, Thing>(
  t: Trial<A>,
  rule: Rule,
  prepare: () => Promise<[Thing, Write<A>[]]>,
  outcome: (thing: Thing, answers: Exchange[]) => Promise<Problem & { holds: boolean }>,
  mayRefuse = false,
): Promise<void> {
  const [thing, writes] = await prepare();
  const { holds, ...problem } = await outcome(thing, await t.burst(writes, mayRefuse));
  if (!holds) {
    const { value: control } = await t.trail.aside(async () => {
      const [other, sequence] = await prepare();
      const answers: Exchange[] = [];
      for (const [operation, call] of sequence) answers.push(await t.call(operation, call));
      return outcome(other, answers);
    });
    if (!control.holds) t.stop(rule.operation ?? writes[0]?.[0]);
  }
  t.check(rule, holds, { operation: rule.operation ?? writes[0]?.[0], ...problem });
}

/**
 * Whether concurrent requests can be explained as happening one after the other. `apply` gives the state after one
 * of them, or `undefined` if its answer is impossible in that state. It tries every order, so keep bursts small.
 */
export function someOrder<State, Request>(
  state: State,
  requests: Request[],
  apply: (state: State, request: Request) => State | undefined,
  isFinal: (state: State) => boolean,
): boolean {
  if (requests.length === 0) return isFinal(state);
  return requests.some((request, at) => {
    const next = apply(state, request);
    return next !== undefined && someOrder(next, requests.toSpliced(at, 1), apply, isFinal);
  });
}
