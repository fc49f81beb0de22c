import type { Schema } from '../contract/contract.ts';
import { isObject, parseJson, withValue } from '../contract/json.ts';
import { alternativesOf, listedIn, numberIn } from './alternatives.ts';
import { firstUnusedId, isIdLike } from './harmless.ts';
import { rangeOf, stepOf } from './numbers.ts';
import { choicesOf, distinct, ordinaryValues } from './ordinary.ts';
import { lengthOf } from './ordinary-text.ts';
import { caseMark, type Place, placesIn } from './places.ts';
import { sized } from './sized.ts';
import { kindOf, unusedId } from './text-kinds.ts';
import { alternativeFor, fits, verdict } from './verdict.ts';

/** A value that differs from a valid one in one place. */
export interface Case {
  path: (string | number)[];
  /** A slug, mostly the keyword that is tried. */
  kind: string;
  /** What the field is, in words. */
  is: string;
  /** The whole changed value. */
  value: unknown;
  /** A lenient but correct server may accept it. */
  doubtful?: boolean;
}

/** A case with the value of the field alone. */
type Change = Omit<Case, 'path'>;

/**
 * `base`, broken in exactly one way each. As `text`, no case is valid once it is serialised. If the whole value is one
 * field, pass its `name`, so that an id or an address is known as one.
 */
export function invalidCases(schema: Schema, base: unknown, as: 'json' | 'text', name = ''): Case[] {
  return placesIn(schema, base, name).flatMap((place) =>
    invalidAt(place, as)
      .map((change) => caseAt(place, as === 'text' && change.value === '' ? { ...change, doubtful: true } : change))
      .filter(({ value }) => verdict(schema, value) === false),
  );
}

/** `base`, with one field exactly at a stated bound or at one of its listed values. */
export function boundaryCases(schema: Schema, base: unknown, name = ''): Case[] {
  return placesIn(schema, base, name).flatMap((place) =>
    boundsAt(place)
      .map((change) => caseAt(place, change))
      .filter(({ value }) => fits(schema, value)),
  );
}

/** The values that break one field's own keywords, and those at its bounds. What is inside it is not looked at. */
export function ownCases(schema: Schema, name: string, as: 'json' | 'text'): { invalid: Change[]; bounds: Change[] } {
  const value = ordinaryValues(schema, name, caseMark)[0];
  const shape = alternativeFor(schema, value);
  const place = shape && { path: [name], name, schema, shape, value, whole: value };
  return { invalid: place ? invalidAt(place, as) : [], bounds: place ? boundsAt(place) : [] };
}

const invalidAt = (place: Place, as: 'json' | 'text'): Change[] =>
  breaches(place, as)
    .filter(({ value }) => value === undefined || verdict(place.schema, value) === false)
    .filter(({ value }) => as === 'json' || value === undefined || staysInvalid(place, value));

const boundsAt = (place: Place): Change[] =>
  bounds(place).filter(({ value }) => value !== undefined && isSafe(place, value) && fits(place.schema, value));

const caseAt = ({ path, whole }: Place, change: Change): Case => ({
  path,
  ...change,
  value: withValue(whole, path, change.value),
});

const isSafe = ({ name, shape }: Place, value: unknown): boolean =>
  typeof value !== 'number' || !isIdLike(name) || value >= firstUnusedId || listedIn(shape)?.includes(value) === true;

const sizes = {
  string: ['Length', 'one character too short', 'one character too long'],
  array: ['Items', 'one item short', 'one item too long'],
  object: ['Properties', 'one property short', 'one property too large'],
} as Record<string, [suffix: string, below: string, above: string] | undefined>;

/** No framework turns one of these into the right type. */
const wrongTypes: Record<string, unknown> = { integer: 'many', number: 'many', object: 'wrong' };

function breaches(place: Place, as: 'json' | 'text'): Change[] {
  const { shape, name, value, required, path } = place;
  const changes: Change[] = [];
  const add = (kind: string, is: string, broken: unknown, doubtful = false): void => {
    if (broken !== undefined && isSafe(place, broken))
      changes.push({ kind, is, value: broken, ...(doubtful && { doubtful }) });
  };
  const hasDefault = shape.default !== undefined;
  if (required)
    changes.push({ kind: 'missing', is: 'missing', value: undefined, ...(hasDefault && { doubtful: true }) });
  // Many frameworks read any word in a query as a boolean.
  if (shape.type === 'boolean' && as === 'text') add('type', 'of the wrong type', 'perhaps', true);
  else add('type', 'of the wrong type', wrongTypes[shape.type ?? ''] ?? { wrong: 'type' });
  add('null', 'null', null, !required || hasDefault);

  const listed = listedIn(shape);
  if (listed) {
    const numbers = listed.filter((one) => typeof one === 'number');
    const unlisted = typeof value === 'number' ? Math.max(...numbers.slice(0, 10_000)) + 1 : 'unheard-of';
    add('enum', 'not one of its values', typeof value === 'boolean' ? !value : unlisted);
    return changes;
  }
  const [suffix, below = '', above = ''] = sizes[shape.type ?? ''] ?? [];
  if (suffix) {
    add(`min${suffix}`, below, sized(place, numberIn(shape, `min${suffix}`, 0) - 1));
    add(`max${suffix}`, above, sized(place, numberIn(shape, `max${suffix}`, Infinity) + 1));
  }
  if (typeof value === 'string') {
    const { pattern, format, ...rest } = shape;
    // Nothing that is left of an address or an id may still name something.
    const kept = kindOf(shape, name) ? 'not valid at all' : value;
    const odd = [
      `${kept.slice(0, -2)} !`,
      `! ${kept.slice(2)}`,
      'not valid!',
      '!'.repeat(lengthOf(value)),
      caseMark,
      '!',
    ];
    const breaking = (without: Schema): string | undefined =>
      odd.find((text) => verdict(shape, text) === false && fits(without, text));
    if (pattern) add('pattern', 'against its pattern', breaking(rest));
    else if (format) add('format', `not a valid ${format}`, breaking(rest), true);
  } else if (typeof value === 'number') {
    const [min, max] = rangeOf(shape);
    const step = stepOf(shape) ?? 1;
    const exact = (bound: number): number | undefined =>
      Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : undefined;
    const beyond = (keyword: string, otherwise: number): number | undefined =>
      exact(stepOf(shape) ? otherwise : numberIn(shape, keyword, otherwise));
    if (states(shape, 'Minimum')) add('minimum', 'below its minimum', beyond('exclusiveMinimum', min - step));
    if (states(shape, 'Maximum')) add('maximum', 'above its maximum', beyond('exclusiveMaximum', max + step));
    const start = isIdLike(name) ? unusedId(caseMark) : value;
    const within = (offset: number): number | undefined =>
      [start + offset, start - offset].find((one) => one >= min && one <= max);
    if (shape.type === 'integer') add('fraction', 'a fraction', within(0.5), true);
    if (shape.multipleOf) {
      add(
        'multipleOf',
        `not a multiple of ${shape.multipleOf}`,
        within(shape.type === 'integer' ? 1 : step / 2),
        step < 1,
      );
    }
  } else if (Array.isArray(value) && shape.uniqueItems) {
    const items = value.length > 0 ? value : ordinaryValues(shape, name, caseMark).slice(0, 1).flat();
    const twice = [items[0], ...(items.length > 1 ? items.slice(0, -1) : items)];
    // A server that keeps the items in a set loses nothing.
    if (items.length > 0 && twice.length <= numberIn(shape, 'maxItems', Infinity))
      add('uniqueItems', 'a list with one item twice', twice, true);
  } else if (isObject(value) && (shape.additionalProperties === false || shape.unevaluatedProperties === false)) {
    add('additionalProperties', 'an object with an unknown property', { ...value, turnwise_unknown: 'x' }, true);
  }
  // A form has no way to be anything but an object.
  return as === 'text' && path.length === 0 && isObject(value)
    ? changes.filter(({ kind }) => kind !== 'type')
    : changes;
}

const states = (shape: Schema, bound: 'Minimum' | 'Maximum'): boolean =>
  [bound.toLowerCase(), `exclusive${bound}`].some((keyword) => typeof shape[keyword] === 'number');

/** Whether every way in which a server may read the serialised value is invalid too. */
function staysInvalid({ schema, value: valid }: Place, value: unknown): boolean {
  // These are sent as nothing, or as other parameters.
  if (value === null || (typeof value === 'object' && Object.keys(value).length === 0)) return false;
  if (isObject(value)) return isObject(valid);
  const texts = [value].flat().flatMap((item) => (typeof item === 'object' ? [] : String(item).split(',')));
  const parsed = texts.map((text) => parseJson(text) ?? text);
  const whole = texts.join(',');
  const readings = texts.length === 0 ? [] : distinct([whole, parseJson(whole) ?? whole, texts, parsed]);
  return readings.every((reading) => verdict(schema, reading) === false);
}

function bounds(place: Place): Change[] {
  const { schema, shape, value } = place;
  const listed = distinct(alternativesOf(schema).flatMap((one) => choicesOf(one) ?? []));
  const changes = listed.slice(0, 200).map((one): Change => ({ kind: 'enum', is: JSON.stringify(one), value: one }));
  if (listedIn(shape)) return changes;
  const [suffix] = sizes[shape.type ?? ''] ?? [];
  for (const [kind, is] of suffix
    ? ([
        [`min${suffix}`, 'at its shortest'],
        [`max${suffix}`, 'at its longest'],
      ] as const)
    : []) {
    const size = numberIn(shape, kind, -1);
    // A stated minimum of nothing is mostly a generator's default, and servers refuse the empty text.
    changes.push({ kind, is, value: sized(place, size, kind === 'maxLength'), ...(size === 0 && { doubtful: true }) });
  }
  if (typeof value === 'number') {
    const [min, max] = rangeOf(shape);
    if (states(shape, 'Minimum')) changes.push({ kind: 'minimum', is: 'at its minimum', value: min });
    if (states(shape, 'Maximum')) changes.push({ kind: 'maximum', is: 'at its maximum', value: max });
  }
  return changes;
}
