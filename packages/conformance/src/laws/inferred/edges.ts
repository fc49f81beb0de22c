import { shapeOf } from '../../contract/shape.ts';
import { isValid } from '../../contract/validate.ts';
import type { Input } from '../../resources/inputs.ts';
import type { Case } from '../../values/cases.ts';
import { unknownId } from '../../values/unknown-id.ts';

const numbers = [
  { kind: 'huge', is: 'past 62 bits', value: 9e18 },
  { kind: 'negative', is: 'negative', value: -1 },
  { kind: 'zero', is: '0', value: 0 },
];

/** Values that the schema allows or a framework coerces, and that code seldom expects. They only look for crashes. */
export function edgeCases({ schema, in: part }: Input, isLabel: boolean): Case[] {
  const { type } = shapeOf(schema);
  const valid = [
    ...(type === 'integer' ? numbers : []),
    ...(type === 'number' ? [{ kind: 'huge', is: 'near the largest number', value: 1e308 }, ...numbers.slice(1)] : []),
    ...(type === 'string' ? [{ kind: 'empty', is: 'empty', value: '' }] : []),
    ...(type === 'array' ? [{ kind: 'empty', is: 'empty', value: [] }] : []),
    ...(part === 'body' ? [{ kind: 'null', is: 'null', value: null }] : []),
  ].filter(({ value }) => isValid(schema, value));
  const coercible = isLabel && part === 'body' ? [{ kind: 'number', is: 'a number', value: unknownId(0) }] : [];
  return [...valid, ...coercible].map((one) => ({ ...one, path: [], doubtful: true }));
}
