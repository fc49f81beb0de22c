import type { Validator } from '../../core/validator.ts';
import { contract } from '../../generated/soat/contract.ts';
import { createValidator } from '../../validation/create-validator.ts';

/** Pass this to `createSoat` to check every request and response against SOAT's contract. */
export const validator: Validator = createValidator('soat', contract);
