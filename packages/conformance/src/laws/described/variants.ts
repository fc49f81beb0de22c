import type { Schema } from '../../contract/contract.ts';
import { isValid } from '../../contract/validate.ts';
import { extremeKeys, extremeTexts } from '../../engine/values.ts';
import { type Case, ownCases } from '../../values/cases.ts';
import { diceFor } from '../../values/dice.ts';
import { textHand } from '../../values/hands.ts';
import { allowsNull, type Field, isInBody, nameOf, typeOf } from './fields.ts';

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

/** A framework may turn one of these into the right type. That is no excuse where a pack vouches for the schema. */
const coercible: Record<string, unknown> = { string: 12345, boolean: 'perhaps', object: ['wrong'], array: 'wrong' };

/** A lenient but correct server may accept these. */
const doubtful = ['uniqueItems', 'additionalProperties'];

/** Finding a field's cases compiles validators, and each run asks for them several times. */
const known = new WeakMap<Schema, Map<string, ReturnType<typeof ownCases>>>();

function casesOf(field: Field): ReturnType<typeof ownCases> {
  const { schema, location } = field;
  const byLocation = known.get(schema) ?? new Map();
  known.set(schema, byLocation);
  if (!byLocation.has(location))
    byLocation.set(location, ownCases(schema, nameOf(field), isInBody(field) ? 'json' : 'text'));
  return byLocation.get(location);
}

/** A list's items come from the pack, so of a generated one only the length is taken. */
const variantOf = ({ kind, is, value }: Omit<Case, 'path'>): Variant => ({
  label: kind,
  is,
  ...(/^m..Items$/.test(kind) ? { items: (value as unknown[]).length } : { value }),
});

/** Values that break the field's schema in one way each. */
export function invalidVariants(field: Field): Variant[] {
  const { schema, location, required } = field;
  // An empty body reads as `{}` in most frameworks, and null as absent.
  const harmless = location === 'body' ? !schema.required?.length : !required && !/[\]}]$/.test(location);
  const found = casesOf(field).invalid.map(variantOf);
  if (required && !location.startsWith('path')) found.unshift({ label: 'missing', is: 'missing' });
  // It may break a pattern too, and is the likeliest of all to be let through.
  if (schema.minLength && found.every(({ label }) => label !== 'minLength'))
    found.push({ label: 'minLength', is: 'too short', value: '' });
  const plainer: Record<string, unknown> = { type: coercible[typeOf(schema) ?? ''], format: `not-a-${schema.format}` };
  const variants = found.map((variant): Variant => {
    const { label, value } = variant;
    const isDoubtful = doubtful.includes(label) || (harmless && ['missing', 'null'].includes(label));
    return { ...variant, value: plainer[label] ?? value, standing: isDoubtful ? 'doubtful' : undefined };
  });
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
  const freeText = free && type === 'string' && !schema.enum && !schema.format && isInBody(field);

  for (const one of free ? casesOf(field).bounds : []) {
    const { kind, value } = one;
    // Two bytes each catch a limit that counts bytes. A count of UTF-16 units is too usual to be an error.
    const wide = kind === 'maxLength' && !schema.pattern ? 'é'.repeat(schema.maxLength ?? 0) : value;
    const isTried = !one.doubtful && (type !== 'string' || freeText) && /^(m..(imum|Length)|maxItems)$/.test(kind);
    add(kind === 'enum' || isTried, kind, one.is, {
      ...variantOf({ ...one, value: wide }),
      ...(kind === 'enum' && { label: String(value) }),
    });
  }
  add(free && type === 'boolean', 'true', 'true', { value: true });
  add(allowsNull(schema) && type && !hint.always, 'null', 'null', { value: null });
  add(freeText, 'unicode', 'text in several scripts', {
    value: textHand(diceFor(location), 0, Math.min(200, (schema.maxLength ?? 400) >> 1)),
  });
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
  const freeNumber = free && (type === 'integer' || type === 'number');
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
