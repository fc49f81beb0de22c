/**
 * Ends a scenario or a probe early, without a verdict on the rules that it had not reached.
 *
 * - `skipped`: a fixture is missing, or a setting forbids the step.
 * - `blocked`: an earlier step failed or was skipped, and what follows depends on it.
 * - `inconclusive`: an answer proves nothing. Trying again may help.
 * - `spent`: the run has no requests or time left.
 */
export class Halt extends Error {
  readonly kind: 'skipped' | 'blocked' | 'inconclusive' | 'spent';

  constructor(kind: Halt['kind'], reason: string) {
    super(reason);
    this.kind = kind;
  }
}
