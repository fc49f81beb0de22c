import type { Validator } from '../../core/validator.ts';
import { contract } from '../../generated/velents/contract.ts';
import { createValidator } from '../../validation/create-validator.ts';

/** Pass this to `createVelents` to check every request and response against Velents's contract. */
export const validator: Validator = createValidator('velents', contract);
