import type { Arbitrary } from 'fast-check';
import { validValue } from '../values/valid.ts';

/** Stands for the valid request bodies of an operation. */
export interface BodyOf<Name extends string = string> {
  bodyOf: Name;
}

/** For `given`: any valid body of an operation. It has none of the optional fields that name another thing. */
export function bodyOf<const Name extends string>(operation: Name): BodyOf<Name> {
  return { bodyOf: operation };
}

/** For `given`: any text that a server should keep, dense in what real stacks damage. By default it is not empty. */
export function text(bounds: { minLength?: number; maxLength?: number } = {}): Arbitrary<string> {
  return validValue({ type: 'string', ...bounds }, '') as Arbitrary<string>;
}
