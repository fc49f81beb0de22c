import { ContractError } from '../errors/contract-error.ts';
import { describeFieldErrors } from '../errors/field-errors.ts';
import { oneLine } from '../errors/server-words.ts';
import type { Call } from './call.ts';
import { redact } from './redact.ts';
import type { Part } from './validator.ts';

const OUTCOMES: Record<Part, string> = {
  params: 'was not sent, as its request',
  result: 'was served, but its response',
  event: 'got an event that',
};

/** Throws if the client has a validator, and the validator refuses the value. */
export function checkContract({ client, operation: { id }, token }: Call, part: Part, value: unknown): void {
  const found = client.validator?.check(id, part, value);
  if (!found) return;
  const fieldErrors = redact(found, token);
  throw new ContractError(`${id} ${OUTCOMES[part]} breaks the contract: ${oneLine(describeFieldErrors(fieldErrors))}`, {
    operation: id,
    fieldErrors,
    body: part === 'params' ? undefined : redact(value, token),
  });
}
