// OpenAPI's parameter styles, read into texts, lists and objects. `typedValue` then gives them their types.
import { unescape as decode } from 'node:querystring';
import qs from 'qs';
import type { Serialization } from './route-table.ts';
import type { Shape } from './shape.ts';

const MAX_DEPTH = 10;
const MAX_INDEX = 1000;
const DELIMITERS: Record<string, string> = { spaceDelimited: ' ', pipeDelimited: '|', tabDelimited: '\t' };

export interface Field extends Serialization {
  name: string;
  shape: Shape;
}

/** The values of a query or a form, by name and still percent-encoded: an encoded comma is no delimiter. */
export type Pairs = Map<string, string[]>;

export function pairsOf(query: string): Pairs {
  const pairs: Pairs = new Map();
  for (const pair of query.replaceAll('+', '%20').split('&')) {
    if (pair === '') continue;
    const [key, value] = splitOnce(pair, '=');
    const name = decode(key);
    const values = pairs.get(name);
    if (values) values.push(value);
    else pairs.set(name, [value]);
  }
  return pairs;
}

/** Whether a key is a part of a field, as `filter[size]` is of `filter`. */
const isNestedIn = (name: string, key: string): boolean => key.startsWith(`${name}[`);

/** An exploded object has no key of its own: each of its properties is one. */
export const isSpread = ({ style = 'form', explode = true, shape }: Field): boolean =>
  style === 'form' && explode && shape.types.has('object');

/** Removes a field's pairs, and returns its value. Take spread objects last, since they may take all that is left. */
export function takeField(pairs: Pairs, field: Field): unknown {
  const { name, shape, style = 'form', explode = style === 'form' } = field;
  const own = pairs.get(name);
  pairs.delete(name);
  if (own) {
    const isList = shape.types.has('array') || shape.types.has('object');
    if (explode || !isList || style === 'deepObject') return oneOrMany(own.map((text) => decode(text)));
    return gathered(
      own.flatMap((text) => splitList(text, DELIMITERS[style], shape)),
      shape,
      false,
    );
  }

  const nested = [...pairs.keys()].filter((key) => isNestedIn(name, key));
  if (nested.length > 0) return takeNested(pairs, name, nested);
  if (!isSpread(field)) return undefined;
  const isOpen = shape.propertyNames.length === 0 || shape.all('additionalProperties').some(Boolean);
  const keys = isOpen ? [...pairs.keys()] : shape.propertyNames.filter((key) => pairs.has(key));
  if (keys.length === 0) return undefined;
  return Object.fromEntries(keys.map((key) => [key, takeField(pairs, { name: key, shape: shape.property(key) })]));
}

function takeNested(pairs: Pairs, name: string, keys: string[]): unknown {
  const query = keys.flatMap((key) => {
    const values = pairs.get(key) ?? [];
    pairs.delete(key);
    return values.map((value) => `field${encodeURIComponent(key.slice(name.length))}=${value}`);
  });
  const limits = { depth: MAX_DEPTH, arrayLimit: MAX_INDEX, parameterLimit: Number.POSITIVE_INFINITY };
  return qs.parse(query.join('&'), { ...limits, plainObjects: true }).field;
}

/** Reads a parameter in the path, where `text` is percent-encoded. `undefined` if it lacks its style's prefix. */
export function fromPath(text: string, { name, shape, style = 'simple', explode = false }: Field): unknown {
  const prefix = { label: '.', matrix: ';' }[style as string] ?? '';
  if (!text.startsWith(prefix)) return undefined;
  const isObject = shape.types.has('object');
  const isList = isObject || shape.types.has('array');
  const rest = text.slice(prefix.length);
  let items = isList && explode && prefix ? rest.split(prefix) : [rest];

  if (style === 'matrix' && !(isObject && explode)) {
    const named = items.map((item) => splitOnce(item, '='));
    if (named.some(([key]) => decode(key) !== name)) return undefined;
    items = named.map(([, value]) => value);
  }
  if (!isList) return decode(items[0] as string);
  const texts =
    explode && prefix ? items.map((item) => decode(item)) : splitList(items[0] as string, DELIMITERS[style], shape);
  return gathered(texts, shape, explode);
}

/** Reads a header or a cookie, whose text is not percent-encoded. */
export function fromHeader(text: string, { shape, style = 'simple', explode = false }: Field): unknown {
  if (!shape.types.has('array') && !shape.types.has('object')) return text;
  const items = text === '' ? [] : text.split(DELIMITERS[style] ?? ',').map((item) => item.trim());
  return gathered(items, shape, explode);
}

function splitList(encoded: string, delimiter: string | undefined, shape: Shape): string[] {
  if (encoded === '') return [];
  if (delimiter) return decode(encoded).split(delimiter);
  // Many clients encode the commas between items too. That is plain wherever an item cannot hold one.
  const { items } = shape;
  const isFreeText = (items.types.size === 0 || items.types.has('string')) && items.all('enum').length === 0;
  return isFreeText ? encoded.split(',').map((item) => decode(item)) : decode(encoded).split(',');
}

/** The items as a list, or as the object that they spell: `a=1,b=2` if exploded, and otherwise `a,1,b,2`. */
function gathered(items: string[], shape: Shape, explode: boolean): unknown {
  if (shape.types.has('array')) return items;
  if (explode) return Object.fromEntries(items.map((item) => splitOnce(item, '=')));
  if (items.length % 2 === 1) return items.join(',');
  return Object.fromEntries(items.flatMap((item, at) => (at % 2 ? [] : [[item, items[at + 1]]])));
}

export const oneOrMany = <T>(values: T[]): T | T[] | undefined => (values.length > 1 ? values : values[0]);

function splitOnce(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}
