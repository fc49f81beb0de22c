import type { FieldErrors } from '../errors/turnwise-error.ts';

/** The part of an operation that is checked. */
export type Part = 'params' | 'result' | 'event';

/** An API's contract, in the form that the `validator` option takes. */
export interface Validator {
  readonly api: string;
  /** What is wrong with the value, or `undefined` if nothing is. */
  check(operation: string, part: Part, value: unknown): FieldErrors | undefined;
}
