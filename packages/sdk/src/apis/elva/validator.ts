import type { Validator } from '../../core/validator.ts';
import { contract } from '../../generated/elva/contract.ts';
import { createValidator } from '../../validation/create-validator.ts';

/** Pass this to `createElva` to check every request and response against Elva's contract. */
export const validator: Validator = createValidator('elva', contract);
