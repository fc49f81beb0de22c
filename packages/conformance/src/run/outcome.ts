import type { Rule } from '../engine/rule.ts';
import type { Session } from '../engine/session.ts';
import type { Violation } from '../engine/violation.ts';
import type { Cause } from './causes.ts';
import type { Job, JobResult } from './job.ts';
import type { Evidence } from './symptom.ts';

/** All that one API's run has shown. */
export interface Outcome {
  results: Map<Job, JobResult>;
  causes: Cause[];
  /** The cause of each violation that has one. */
  explained: Map<Violation, Cause>;
  /** Failures that were gone when their steps were repeated. */
  dismissed: Cause[];
}

/** The operations on which each rule has been checked. */
export function checkedRules({ results }: Outcome): Map<Rule, Set<string>> {
  const checked = new Map<Rule, Set<string>>();
  for (const [rule, operations] of [...results.values()].flatMap(({ trials }) =>
    trials.flatMap((t) => [...t.checked]),
  )) {
    checked.set(rule, new Set([...(checked.get(rule) ?? []), ...operations]));
  }
  return checked;
}

export function evidenceOf({ tally }: Session, outcome: Outcome): Evidence {
  return { succeeded: tally.succeeded, checked: checkedRules(outcome) };
}
