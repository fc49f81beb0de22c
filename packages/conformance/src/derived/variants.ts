import { isValid } from '../contract/validate.ts';
import { extremeKeys, extremeTexts } from '../engine/values.ts';
import { diceFor } from '../values/dice.ts';
import { textHand } from '../values/hands.ts';
import { allowsNull, type Field, isInBody, typeOf } from './fields.ts';

/** One value to try in a field. */
export interface Variant {
  /** Names it in hints, probes and causes. */
  label: string;
  /** What it is, in words. */
  is: string;
  /** `undefined` leaves the field out. */
  value?: unknown;
  /** In place of a value: an array of this many ordinary items, or the field's ordinary value. */
  items?: number;
  ordinary?: true;
  /**
   * How firm the contract is. A `doubtful` variant that goes the wrong way is a warning, and an `open` one passes
   * either way, as long as the server does not fail.
   */
  standing?: 'doubtful' | 'open';
}

const wrongTypes: Record<string, unknown> = {
  string: 12345,
  integer: 'many',
  number: 'many',
  boolean: 'perhaps',
  object: ['wrong'],
  array: 'wrong',
};

/** Values that break the field's schema in one way each. */
export function invalidVariants(field: Field): Variant[] {
  const { schema, location, required } = field;
  const type = typeOf(schema);
  const variants: Variant[] = [];
  const add = (applies: unknown, label: string, is: string, rest: Partial<Variant>): void => {
    if (applies) variants.push({ label, is, ...rest });
  };
  const { minLength, maxLength, minimum, maximum, minItems, maxItems } = schema;
  // Outside the body every value is sent as text, so a number is a valid string and null is a word.
  const typed = isInBody(field) || type !== 'string';
  // An empty body reads as `{}` in most frameworks, and null as absent.
  const harmless = location === 'body' ? !schema.required?.length : !required && !/[\]}]$/.test(location);
  const standing = harmless ? 'doubtful' : undefined;

  add(required && !location.startsWith('path'), 'missing', 'missing', { standing });
  add(type && typed, 'type', 'of the wrong type', { value: wrongTypes[type ?? ''] });
  add(type === 'integer', 'fraction', 'a fraction', { value: Math.max(1, minimum ?? 1) + 0.5 });
  add(type && isInBody(field) && !allowsNull(schema), 'null', 'null', { value: null, standing });
  add(schema.enum && type === 'string', 'enum', 'not one of its values', { value: 'unheard-of' });
  add(schema.pattern, 'pattern', 'against its pattern', { value: 'not valid!' });
  add(schema.format && type === 'string', 'format', `not a ${schema.format}`, { value: `not-a-${schema.format}` });
  add(minLength, 'minLength', 'too short', { value: 'a'.repeat(Math.max(0, (minLength ?? 0) - 1)) });
  add(maxLength !== undefined, 'maxLength', 'one character too long', { value: 'a'.repeat((maxLength ?? 0) + 1) });
  add(minimum !== undefined, 'minimum', 'below its minimum', { value: (minimum ?? 0) - 1 });
  add(maximum !== undefined, 'maximum', 'above its maximum', { value: (maximum ?? 0) + 1 });
  add(minItems, 'minItems', 'one item short', { items: (minItems ?? 0) - 1 });
  add(maxItems !== undefined, 'maxItems', 'one item too long', { items: (maxItems ?? 0) + 1 });
  return hinted(field, variants).filter(({ value }) => value === undefined || !isValid(schema, value));
}

/** Valid values: the ordinary one, each listed one, those exactly at a bound, and extreme ones. */
export function validVariants(field: Field): Variant[] {
  const { schema, hint, required, children, location } = field;
  const type = typeOf(schema);
  const free = !hint.fixed && !hint.refers;
  const variants: Variant[] = [];
  const add = (applies: unknown, label: string, is: string, rest: Partial<Variant>): void => {
    if (applies) variants.push({ label, is, ...rest });
  };
  const { minLength, maxLength, minimum, maximum, maxItems } = schema;
  const freeText = free && type === 'string' && !schema.enum && !schema.format && isInBody(field);
  const freeNumber = free && (type === 'integer' || type === 'number');

  for (const value of free ? (schema.enum ?? []) : []) add(true, String(value), JSON.stringify(value), { value });
  add(free && type === 'boolean', 'true', 'true', { value: true });
  add(allowsNull(schema) && type && !hint.always, 'null', 'null', { value: null });
  add(freeText, 'unicode', 'text in several scripts', {
    value: textHand(diceFor(location), 0, Math.min(200, (maxLength ?? 400) >> 1)),
  });
  add(freeText && minLength, 'minLength', 'at its shortest', { value: 'a'.repeat(minLength ?? 0) });
  // Two bytes each, to catch a limit that counts bytes.
  add(freeText && maxLength, 'maxLength', 'at its longest', {
    value: (schema.pattern ? 'a' : 'é').repeat(maxLength ?? 0),
  });
  add(freeNumber && minimum !== undefined, 'minimum', 'at its minimum', { value: minimum });
  add(freeNumber && maximum !== undefined, 'maximum', 'at its maximum', { value: maximum });
  add(free && maxItems, 'maxItems', 'at its longest', { items: maxItems });
  const untried = variants.every(({ label }) => label === 'null') && !required && children.length === 0;
  add(untried && (free || hint.value) && !hint.always && !/[\]}]$/.test(location), 'ordinary', 'given', {
    ordinary: true,
  });

  for (const [label, value] of Object.entries(extremeTexts)) {
    add(freeText, label, label === 'control-characters' ? 'text with control characters' : label, {
      value,
      standing: 'doubtful',
    });
  }
  add(free && type === 'object' && schema.additionalProperties === true, 'odd-keys', 'a map with odd keys', {
    value: Object.fromEntries(extremeKeys.map((key) => [key, 'x'])),
    standing: 'doubtful',
  });
  add(freeNumber, 'zero', '0', { value: 0, standing: 'open' });
  add(freeNumber, 'negative', 'negative', { value: -1, standing: 'open' });
  add(freeNumber, 'huge', 'past 32 bits', { value: 2 ** 32, standing: 'open' });
  const distinct = variants.filter(
    ({ value }, at) => value === undefined || variants.findIndex((other) => other.value === value) === at,
  );
  return hinted(field, distinct).filter(({ value }) => value === undefined || isValid(schema, value));
}

function hinted({ hint }: Field, variants: Variant[]): Variant[] {
  return variants
    .filter(({ label }) => !hint.omit?.includes(label))
    .map((variant) => ({ ...variant, value: hint.instead?.[variant.label] ?? variant.value }))
    .map((variant) => (hint.open?.includes(variant.label) ? { ...variant, standing: 'open' } : variant));
}
