import type { Call, Exchange } from './exchange.ts';
import { Halt } from './halt.ts';
import type { Rule } from './rule.ts';
import { requests } from './shared-rules.ts';
import type { Trial } from './trial.ts';
import type { Problem } from './violation.ts';

export type Write = [string, Call];

/** Runs parts at once, and marks their requests as having been in flight together. */
export async function together<T>(t: Trial, parts: (() => Promise<T>)[]): Promise<T[]> {
  const found = t.violations.length;
  const results = await t.trail.burst(() => Promise.allSettled(parts.map((part) => part())));
  const failures = results.flatMap((result) => (result.status === 'rejected' ? [result.reason as unknown] : []));
  const lost = failures.flatMap((failure) => (failure instanceof Halt && failure.details.otherwise) || []);
  // What one request of a burst broke, it broke with all the others in flight.
  for (const violation of [...t.violations.slice(found), ...lost]) violation.exchanges = t.trail.shown();
  if (failures.length > 0) throw failures[0];
  return results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}

/** Sends requests at once. A refusal is a warning, unless `mayRefuse` says that some order explains it. */
async function burst(t: Trial, calls: Write[], mayRefuse: boolean): Promise<Exchange[]> {
  const send = ([operation, call]: Write): Promise<Exchange> => t.call(operation, { ...call, about: 'concurrent' });
  await t.settle();
  const exchanges = await together(
    t,
    calls.map((call) => () => send(call)),
  );
  for (const exchange of mayRefuse ? [] : exchanges) {
    const { ok, operation } = exchange;
    const message = `${operation.id} answered ${t.session.describe(exchange)} to one of ${calls.length} writes sent at once.`;
    t.check(requests.concurrentAccepted, ok, { message, operation: operation.id });
  }
  return exchanges;
}

/**
 * Sends writes at once to a fresh thing, and holds the result to `outcome`. If that fails, the same writes go one by
 * one to another: a fault that shows there too is not about concurrency, and its own rule reports it.
 */
export async function race<Thing>(
  t: Trial,
  rule: Rule,
  prepare: () => Promise<[Thing, Write[]]>,
  outcome: (thing: Thing, answers: Exchange[]) => Promise<Problem & { holds: boolean }>,
  mayRefuse = false,
): Promise<void> {
  const [thing, writes] = await prepare();
  const { holds, ...problem } = await outcome(thing, await burst(t, writes, mayRefuse));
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
