import type { Validator } from '../../core/validator.ts';
import { validator as generated } from '../../generated/domus/validator.ts';

/** Pass this to `createDomus` to check every request and response against Domus's contract. */
export const validator: Validator = generated;
