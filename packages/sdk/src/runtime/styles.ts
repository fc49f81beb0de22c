// OpenAPI's parameter styles.
import { isRecord } from '../core/json.ts';
import type { Style, Styles } from './table.ts';

type Encode = (text: string) => string;
export type Pair = [name: string, value: string];

const DELIMITERS: Record<string, string> = { spaceDelimited: ' ', pipeDelimited: '|', tabDelimited: '\t' };

export const asItIs: Encode = (text) => text;
export const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

/** The members of an object that have a value, each with its style. */
export function fieldsOf(values: object | undefined, styles: Styles = {}): [string, unknown, Style][] {
  return Object.entries(values ?? {})
    .filter(([, value]) => isGiven(value))
    .map(([name, value]) => [name, value, (Object.hasOwn(styles, name) && styles[name]) || {}]);
}

export function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

const hasMembers = (value: unknown): value is object => isRecord(value) && !(value instanceof Date);

/** A value as the texts that a delimiter joins. An object gives `name=value` if exploded, and otherwise both in turn. */
function itemsOf(value: unknown, explode: boolean, encode: Encode): string[] {
  if (!hasMembers(value)) return [value].flat().filter(isGiven).map(textOf).map(encode);
  const pairs = fieldsOf(value).map(([name, member]) => [encode(name), encode(textOf(member))]);
  return explode ? pairs.map((pair) => pair.join('=')) : pairs.flat();
}

/** For a path or a header: the styles `simple`, `label` and `matrix`. */
export function toText(name: string, value: unknown, { style, explode = false, json }: Style, encode: Encode): string {
  const items = itemsOf(json ? JSON.stringify(value) : value, explode, encode);
  if (style === 'label') return `.${items.join(explode ? '.' : ',')}`;
  if (style !== 'matrix') return items.join(',');
  const start = explode && hasMembers(value) ? ';' : `;${encode(name)}=`;
  return start + items.join(explode ? start : ',');
}

/** For a query, a form or cookies: the styles `form`, `deepObject` and the delimited ones. */
export function toPairs(name: string, value: unknown, spelling: Style, encode: Encode): Pair[] {
  const { style = 'form', explode = style === 'form', json } = spelling;
  if (json) return [[encode(name), encode(JSON.stringify(value))]];
  if (style === 'deepObject') return nestedPairs(name, value, encode);
  if (explode && hasMembers(value)) return fieldsOf(value).flatMap(([key, member]) => nestedPairs(key, member, encode));

  const items = itemsOf(value, false, encode);
  if (explode || items.length === 0) return items.map((item) => [encode(name), item]);
  const delimiter = DELIMITERS[style];
  // A comma between items stays as it is, which tells it from one inside an item.
  return [[encode(name), items.join(delimiter ? encode(delimiter) : ',')]];
}

/** OpenAPI stops at one level. Below it, this is the brackets that qs, Rails and PHP read. */
function nestedPairs(name: string, value: unknown, encode: Encode): Pair[] {
  const isNested = hasMembers(value) || (Array.isArray(value) && value.some(hasMembers));
  if (!isNested) return toPairs(name, value, {}, encode);
  return fieldsOf(value).flatMap(([key, member]) => nestedPairs(`${name}[${key}]`, member, encode));
}

/** A whole query, a form or a Cookie header. */
export function joinFields(values: object | undefined, styles: Styles | undefined, separator: string): string {
  return fieldsOf(values, styles)
    .flatMap(([name, value, style]) => toPairs(name, value, style, encodeURIComponent))
    .map((pair) => pair.join('='))
    .join(separator);
}
