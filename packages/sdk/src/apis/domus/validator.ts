import type { Validator } from '../../core/validator.ts';
import { contract } from '../../generated/domus/contract.ts';
import { createValidator } from '../../validation/create-validator.ts';

/** Pass this to `createDomus` to check every request and response against Domus's contract. */
export const validator: Validator = createValidator('domus', contract);
