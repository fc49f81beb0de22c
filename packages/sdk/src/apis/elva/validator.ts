import type { Validator } from '../../core/validator.ts';
import { validator as generated } from '../../generated/elva/validator.ts';

/** Pass this to `createElva` to check every request and response against Elva's contract. */
export const validator: Validator = generated;
