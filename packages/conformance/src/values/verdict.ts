import type { Schema } from '../contract/contract.ts';
import { isValid } from '../contract/validate.ts';
import { type Alternative, alternativesOf, hasType } from './alternatives.ts';
import { matches } from './pattern.ts';

/** Whether a request may carry the value. `undefined` if a pattern takes too long to tell. */
export function verdict(schema: Schema, value: unknown): boolean | undefined {
  if (typeof value === 'string') {
    const slow = alternativesOf(schema).some(({ pattern }) => pattern && matches(pattern, value) === undefined);
    if (slow) return undefined;
  }
  return isValid(schema, value, 'request');
}

export const fits = (schema: Schema, value: unknown): boolean => verdict(schema, value) === true;

/** The alternative that a valid value takes. */
export function alternativeFor(schema: Schema, value: unknown): Alternative | undefined {
  const typed = alternativesOf(schema).filter((one) => hasType(one, value));
  return (typed.length > 1 && typed.find((one) => fits(one, value))) || typed[0];
}
