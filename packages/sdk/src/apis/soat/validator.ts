import type { Validator } from '../../core/validator.ts';
import { validator as generated } from '../../generated/soat/validator.ts';

/** Pass this to `createSoat` to check every request and response against SOAT's contract. */
export const validator: Validator = generated;
