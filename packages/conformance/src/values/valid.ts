import type { Arbitrary } from 'fast-check';
import type { Schema } from '../contract/contract.ts';
import { contextFree } from './arbitrary.ts';
import { draw } from './draw.ts';
import { smallerValues } from './smaller.ts';
import { fits } from './verdict.ts';

function valuesOf(schema: Schema, name: string, extreme: boolean): Arbitrary<unknown> {
  return contextFree({
    draw: (dice) => draw(schema, name, { dice, extreme, depth: 0, budget: { left: 120 } }),
    accepts: (value) => value !== undefined && fits(schema, value),
    smaller: (value) => smallerValues(schema, name, value),
  });
}

/**
 * Valid values for a field, dense in what real stacks damage. No text is empty, has a control character or a lone
 * surrogate, or starts or ends with a space. Optional properties that hold ids are left out.
 */
export const validValue = (schema: Schema, name: string): Arbitrary<unknown> => valuesOf(schema, name, false);

/** Valid values, among them those that a server may fairly refuse. They are for probes that only look for crashes. */
export const extremeValue = (schema: Schema, name: string): Arbitrary<unknown> => valuesOf(schema, name, true);

export const hazardousText = validValue({ type: 'string' }, '') as Arbitrary<string>;
