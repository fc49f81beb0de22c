import { Halt } from '../engine/halt.ts';
import type { Problem, Violation } from '../engine/violation.ts';
import { placeOf } from './place.ts';

/** Ends a check at a broken promise. As in any test, that counts only if the check lets it through. */
export class Failure extends Halt {
  override readonly name = 'RuleFailure';
  readonly violation: Violation;

  constructor(violation: Violation) {
    const { rule } = violation;
    // What a warning cuts short must not keep the run from passing.
    super(rule.severity === 'error' ? 'blocked' : 'inapplicable', `An earlier step broke ${rule.id}.`, {
      by: violation,
    });
    this.violation = violation;
  }
}

/** The problem that an error of `node:assert` stands for. */
export function problemOf(error: unknown): Problem | undefined {
  if (!(error instanceof Error) || error.name !== 'AssertionError') return undefined;
  const { actual, expected, operator = '', generatedMessage } = error as Partial<import('node:assert').AssertionError>;
  const message = generatedMessage ? `The assertion${at(error)} failed.` : `${error.message.split('\n')[0]}`;
  if (!/equal$/i.test(operator)) return { message };
  return { message, expected: operator.startsWith('not') ? { not: expected } : expected, received: actual };
}

/** Where in the user's code an error was made, as a part of a sentence. */
export function at(error: unknown): string {
  const place = placeOf(error);
  return place ? ` at ${place}` : '';
}
