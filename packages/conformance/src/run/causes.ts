import type { Rule } from '../engine/rule.ts';
import { wire } from '../engine/shared-rules.ts';
import { type Violation, violationKey } from '../engine/violation.ts';
import type { Finding } from '../report/report.ts';

/** The violations that one fault accounts for. The first is the one to show. */
export interface Cause {
  key: string;
  violations: Violation[];
  repeats?: Finding['repeats'];
  harm?: Finding['harm'];
  /** The rules that could not be decided because of it. */
  blocks?: Rule[];
  /** Other keys that name it or a part of it. */
  aliases?: string[];
}

/** A rule that this many operations break in the same way is broken in code that they share. */
const widespread = 4;

/**
 * Groups the directed pass's violations by cause. That pass is the same under every seed, so the keys are too.
 * `succeeded` has the operations that worked at least once.
 */
export function groupByCause(violations: Violation[], succeeded: Set<string>): Cause[] {
  // An operation that fails on its ordinary request fails on every odd one, and not because of what is odd about it.
  const general = violations.map((violation) => {
    const fails = violation.rule === wire.noServerError || violation.rule === wire.validAccepted;
    return fails && !succeeded.has(violation.operation) ? { ...violation, cause: undefined } : violation;
  });
  const causes: Cause[] = [];
  for (const violation of general) {
    const everywhere = violationKey(violation, true);
    const operations = new Set(
      general.filter((other) => violationKey(other, true) === everywhere).map((v) => v.operation),
    );
    join(causes, operations.size >= widespread ? everywhere : localKey(violation), violation);
  }
  for (const cause of causes) cause.violations.sort(shortestFirst);
  return causes;
}

/** Adds the random pass's violations. One that a known cause accounts for is left out: it would say nothing new. */
export function addRandom(causes: Cause[], violations: Violation[]): void {
  const known = causes.flatMap((cause) => cause.violations);
  const explains = (other: Violation, violation: Violation): boolean =>
    localKey(other) === localKey(violation) ||
    (other.rule === violation.rule && other.operation === violation.operation && violation.cause === undefined);
  for (const violation of violations.toSorted(shortestFirst)) {
    const keys = [violationKey(violation), violationKey(violation, true)];
    if (causes.some(({ key }) => keys.includes(key)) || known.some((other) => explains(other, violation))) continue;
    join(causes, localKey(violation), violation);
  }
}

function localKey(violation: Violation): string {
  return violationKey(violation.rule.byInput ? { ...violation, cause: undefined } : violation);
}

function join(causes: Cause[], key: string, violation: Violation): void {
  const cause = causes.find((candidate) => candidate.key === key);
  if (cause) cause.violations.push(violation);
  else causes.push({ key, violations: [violation] });
}

function shortestFirst(a: Violation, b: Violation): number {
  return a.exchanges.length - b.exchanges.length;
}
