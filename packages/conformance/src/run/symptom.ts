import type { Call } from '../engine/exchange.ts';
import type { Rule } from '../engine/rule.ts';
import type { Violation } from '../engine/violation.ts';

/** What went right in a run. It tells what is special about the requests that went wrong. */
export interface Evidence {
  /** By operation: the requests that succeeded. */
  succeeded: ReadonlyMap<string, Call[]>;
  /** The operations on which each rule was checked. */
  checked: ReadonlyMap<Rule, ReadonlySet<string>>;
}

/** The violations that break one rule in one way. */
export interface Symptom {
  key: string;
  violations: Violation[];
  /** Other names under which it may show again. */
  names?: string[];
}
