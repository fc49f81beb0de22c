import type { Problem } from '../engine/violation.ts';
import { placeOf } from './place.ts';

/** A broken promise. As in any test, it counts only if the rule's `check` lets it through. */
export class Failure extends Error {
  override readonly name = 'RuleFailure';
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.message);
    this.problem = problem;
  }
}

/** The problem that an error stands for, if it is a failed check and no accident. */
export function problemOf(error: unknown): Problem | undefined {
  if (error instanceof Failure) return error.problem;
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
