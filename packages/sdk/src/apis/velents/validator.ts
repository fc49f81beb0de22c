import type { Validator } from '../../core/validator.ts';
import { validator as generated } from '../../generated/velents/validator.ts';

/** Pass this to `createVelents` to check every request and response against Velents's contract. */
export const validator: Validator = generated;
