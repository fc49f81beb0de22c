import type { ZodType } from 'zod';
import type { Part, Validator } from '../core/validator.ts';
import { findFieldErrors } from './find-field-errors.ts';

/** Each operation's schemas. A part that the vendor does not describe has none, and passes. */
export type Contract = Record<string, Partial<Record<Part, ZodType>>>;

export function createValidator(api: string, contract: Contract): Validator {
  return {
    api,
    check(operation, part, value) {
      const schema = contract[operation]?.[part];
      return schema && findFieldErrors(schema, value);
    },
  };
}
