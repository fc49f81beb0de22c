import type { ZodType } from 'zod';
import { redact } from '../core/redact.ts';
import type { Part, Validator } from '../core/validator.ts';
import { ContractError } from '../errors/contract-error.ts';
import { describeFieldErrors } from '../errors/field-errors.ts';
import { oneLine } from '../errors/server-words.ts';
import { findFieldErrors } from './find-field-errors.ts';

export type { Validator };

/** Each operation's schemas. A part that the vendor does not describe has none, and passes. */
export type Contract = Record<string, Partial<Record<Part, ZodType>>>;

const OUTCOMES: Record<Part, string> = {
  params: 'was not sent, as its request',
  result: 'was served, but its response',
  event: 'got an event that',
};

export function createValidator(api: string, contract: Contract): Validator {
  return {
    api,
    check(operation, part, value, token) {
      const schema = contract[operation]?.[part];
      const fieldErrors = schema && redact(findFieldErrors(schema, value), token);
      if (!fieldErrors) return;
      const message = `${operation} ${OUTCOMES[part]} breaks the contract: ${oneLine(describeFieldErrors(fieldErrors))}`;
      // A request is not kept, since its body may hold a tool's password.
      const body = part === 'params' ? undefined : redact(value, token);
      throw new ContractError(message, { operation, fieldErrors, body });
    },
  };
}
