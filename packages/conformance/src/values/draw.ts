import type { Schema } from '../contract/contract.ts';
import type { JsonObject } from '../contract/json.ts';
import { type Alternative, alternativesOf, listOf, numberIn } from './alternatives.ts';
import { chance, type Dice, pick } from './dice.ts';
import { isIdLike, namesNobody } from './harmless.ts';
import { drawExtremeText, drawKeys, drawText, isTame } from './hazardous-text.ts';
import { isMap, itemOf, keysOf, propertiesOf, propertyOf } from './members.ts';
import { awkwardFractions, awkwardIntegers, numbersNear, rangeOf } from './numbers.ts';
import { choicesOf, distinct, fewestIn, ordinaryValues } from './ordinary.ts';
import { longestText } from './ordinary-text.ts';
import { textMatching } from './pattern.ts';
import { extremeKeys } from './pieces.ts';
import { kindOf } from './text-kinds.ts';
import { fits } from './verdict.ts';

export interface Drawing {
  dice: Dice;
  extreme: boolean;
  depth: number;
  /** How many more values may be drawn before the rest are the plainest ones. */
  budget: { left: number };
}

const anyType = ['string', 'string', 'number', 'number', 'boolean', 'null', 'array', 'object', 'object'];
const ofType = new Map(anyType.map((type): [string, Alternative] => [type, { type }]));

/** A valid value that is dense in hazards, or an ordinary one if a few tries find none. */
export function draw(schema: Schema, name: string, drawing: Drawing): unknown {
  const { dice, depth, budget } = drawing;
  const alternatives = alternativesOf(schema);
  const present = alternatives.filter(({ type }) => type !== 'null');
  for (let attempt = 0; attempt < 5 && alternatives.length > 0 && depth < 10 && budget.left-- > 0; attempt++) {
    const alternative = pick(dice, present.length === 0 || chance(dice, 0.3) ? alternatives : present);
    const value = drawAs(alternative, name, drawing);
    if (value !== undefined && fits(schema, value)) return value;
  }
  return ordinaryValues(schema, name, markFrom(dice))[0];
}

const markFrom = (dice: Dice): string => `turnwise-${dice.nextInt(36 ** 4, 36 ** 5 - 1).toString(36)}`;

function drawAs(one: Alternative, name: string, drawing: Drawing): unknown {
  const { dice, depth } = drawing;
  const choices = choicesOf(one);
  if (choices) return choices.length > 0 ? pick(dice, choices) : undefined;
  switch (one.type) {
    case 'null':
      return null;
    case 'boolean':
      return chance(dice, 0.5);
    case 'integer':
    case 'number':
      return isIdLike(name) ? undefined : drawNumber(one, drawing);
    case 'array':
      return drawArray(one, name, drawing);
    case 'object':
      return drawObject(one, drawing);
    case undefined:
      return kindOf(one, name) ? undefined : drawAnything(depth > 3 ? anyType.slice(0, 6) : anyType, drawing);
    default:
      return drawString(one, name, drawing);
  }
}

function drawAnything(types: string[], drawing: Drawing): unknown {
  const { dice, depth } = drawing;
  const value = drawAs(ofType.get(pick(dice, types)) ?? {}, '', drawing);
  if (depth > 3 || !chance(dice, 0.08)) return value;
  // Parsers, flatteners and mergers give up at some depth.
  return [...'fedcba'].reduce<unknown>((inner, key) => (chance(dice, 0.25) ? [inner] : { [key]: inner }), value);
}

function drawString(text: Alternative, name: string, { dice, extreme }: Drawing): string | undefined {
  const kind = kindOf(text, name);
  if (kind || text.format) {
    const awkward = kind?.awkward?.filter((one) => fits(text, one)) ?? [];
    return awkward.length > 0 && chance(dice, 0.7) ? pick(dice, awkward) : undefined;
  }
  const [min, max] = [numberIn(text, 'minLength', 0), numberIn(text, 'maxLength', longestText)];
  const bounds = { min: Math.min(min, longestText), max: Math.min(max, longestText) };
  const free = extreme && chance(dice, 0.6) ? drawExtremeText(dice, bounds) : drawText(dice, bounds);
  if (!text.pattern || fits(text, free)) return free;
  const length = Math.min(bounds.max, bounds.min + pick(dice, [1, 8, 16, 40]));
  const made = textMatching(text.pattern, dice, length, false);
  return (extreme ? namesNobody(made) : isTame(made)) ? made : undefined;
}

function drawNumber(number: Alternative, { dice, extreme }: Drawing): number | undefined {
  const [min, max] = rangeOf(number);
  if (extreme && chance(dice, 0.3)) {
    const vast = pick(dice, [2 ** 63, -(2 ** 63), 2 ** 64, 1e21, 1e308, 5e-324]);
    if (fits(number, vast)) return vast;
  }
  const stated = [min, max].filter((bound) => Math.abs(bound) < Number.MAX_SAFE_INTEGER);
  const awkward = [...awkwardIntegers, ...(number.type === 'number' ? [...awkwardFractions, ...awkwardFractions] : [])];
  const pool = [...awkward.filter((value) => value >= min && value <= max), ...stated];
  const between = Math.max(min, -1000) + (Math.min(max - min, 2000) * dice.nextInt(0, 1000)) / 1000;
  const [value] = numbersNear(number, pool.length > 0 && chance(dice, 0.8) ? pick(dice, pool) : between);
  return value !== undefined && number.format === 'float' ? Math.fround(value) : value;
}

function drawArray(array: Alternative, name: string, drawing: Drawing): unknown[] {
  const { dice, depth, budget } = drawing;
  // Past ten items, an order by text differs from an order by number.
  const usual = depth > 3 ? pick(dice, [0, 1]) : pick(dice, [0, 1, 2, 2, 3, 3, 4, depth < 2 ? 12 : 1]);
  const fewest = fewestIn(array, 'minItems');
  const most = numberIn(
    array,
    'maxItems',
    array.items === (false as unknown) ? listOf(array.prefixItems).length : Infinity,
  );
  const count = Math.min(Math.max(usual, fewest, listOf(array.prefixItems).length), most);
  const items: unknown[] = [];
  while (items.length < count && budget.left > 0) {
    const repeats = items.length > listOf(array.prefixItems).length && !array.uniqueItems && chance(dice, 0.2);
    items.push(repeats ? items.at(-1) : draw(itemOf(array, items.length), name, { ...drawing, depth: depth + 1 }));
  }
  return array.uniqueItems ? distinct(items) : items;
}

function drawObject(object: Alternative, drawing: Drawing): JsonObject {
  const { dice, depth, extreme, budget } = drawing;
  const entries = new Map<string, unknown>();
  const most = numberIn(object, 'maxProperties', Infinity);
  const add = (key: string, required: boolean, name = key): void => {
    if (!required && (entries.size >= most || budget.left <= 0)) return;
    const schema = propertyOf(object, key);
    const value = draw(schema, name, { ...drawing, depth: depth + 1 });
    if (required || fits(schema, value)) entries.set(key, value);
  };
  const properties = propertiesOf(object);
  for (const { name } of properties.filter(({ required }) => required)) add(name, true);
  // An id that names nothing would only get the whole value refused.
  for (const { name } of properties.filter(({ name, required }) => !required && !isIdLike(name))) {
    if (chance(dice, 0.7 / (1 + depth))) add(name, false);
  }
  if (isMap(object)) {
    const usual = pick(dice, depth > 2 ? [0, 1, 2] : depth > 0 ? [0, 1, 2, 3, 4] : [1, 3, 4, 5, 6]);
    const count = Math.max(usual, fewestIn(object, 'minProperties'));
    const keys = [...drawKeys(dice, count), ...(extreme && chance(dice, 0.5) ? [pick(dice, extremeKeys)] : [])];
    for (const odd of keys) {
      const key = fits(keysOf(object), odd) ? odd : String(draw(keysOf(object), '', drawing));
      if (!Object.hasOwn(object.properties ?? {}, key)) add(key, false, '');
    }
  }
  return Object.fromEntries(entries);
}
