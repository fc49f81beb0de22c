import type { Violation } from './violation.ts';

export const NEEDS_WRITE = 'The run is read-only. Add --write.';

interface Details {
  /** What the user can do about it, as a sentence. */
  remedy?: string;
  /** For `blocked`: the failure that is in the way, or failing that the operation which has one. */
  by?: Violation | string;
  /** For `inconclusive`: the failure that this is if every try ends the same way. */
  otherwise?: Violation;
  /** For `inconclusive`: it leaves open only the rules that no other scenario has checked on this operation. */
  unlessCheckedOn?: string;
  /** For `undecided`: the run is out of model turns. Nothing was sent, so the scenario's other steps can go on. */
  turns?: boolean;
  /** For `skipped`: it came after a request had taken effect, so the scenario may have lost track of the target. */
  midway?: boolean;
}

/**
 * Ends a scenario or a probe early, without a verdict on the rules that it had not reached.
 *
 * - `skipped`: a setting leaves the step out.
 * - `inapplicable`: the target made a legal choice that leaves the rule nothing to judge.
 * - `blocked`: an earlier step failed, and what follows depends on it.
 * - `inconclusive`: an answer proves nothing. Trying again may help.
 * - `undecided`: the step should have run and cannot, however often it is tried.
 * - `stale`: a read may have lagged a write, so the whole scenario starts again and waits before its reads.
 * - `spent`: the run has no requests or time left.
 */
export class Halt extends Error {
  readonly kind: 'skipped' | 'inapplicable' | 'blocked' | 'inconclusive' | 'undecided' | 'stale' | 'spent';
  readonly reason: string;
  readonly details: Details;

  constructor(kind: Halt['kind'], reason: string, details: Details = {}) {
    super(details.remedy ? `${reason} ${details.remedy}` : reason);
    this.kind = kind;
    this.reason = reason;
    this.details = details;
  }

  /** Whether it leaves out something on purpose, so that the run can pass without it. */
  get isDeliberate(): boolean {
    return this.kind === 'skipped' || this.kind === 'inapplicable';
  }

  /** Whether it ends the whole scenario, and not only the part that it came from. */
  get endsScenario(): boolean {
    return this.kind === 'spent' || this.kind === 'stale';
  }
}
