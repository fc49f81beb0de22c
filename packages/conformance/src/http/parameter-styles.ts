import type { Parameter } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import { asText, percentEncoded, Unsendable } from './encode.ts';

export type Style = Pick<Parameter, 'style' | 'explode' | 'json'>;

const DELIMITERS: Record<string, string> = { spaceDelimited: '%20', pipeDelimited: '%7C', tabDelimited: '%09' };

/** The encoded `name=value` pairs of a query parameter, a cookie or a form's field. */
export function pairs(name: string, value: unknown, { style = 'form', explode, json }: Style = {}): string[] {
  const key = percentEncoded(name);
  if (value === undefined) return [];
  if (json) return [`${key}=${percentEncoded(JSON.stringify(value))}`];
  if (value === null) return [];
  if (style === 'deepObject' && typeof value === 'object') {
    return Object.entries(value).flatMap(([inner, item]) =>
      Array.isArray(item) && item.every((one) => typeof one !== 'object')
        ? pairs(`${name}[${inner}]`, item)
        : pairs(`${name}[${inner}]`, item, { style }),
    );
  }
  if (!(explode ?? style === 'form')) {
    const items = parts(value, false, percentEncoded);
    return items.length > 0 ? [`${key}=${items.join(DELIMITERS[style] ?? ',')}`] : [];
  }
  return parts(value, true, percentEncoded).map((part) => (isObject(value) ? part : `${key}=${part}`));
}

/** What takes the place of `{name}` in a path. One that could lead to another route must never be sent. */
export function pathSegment(name: string, given: unknown, { style, explode = false, json }: Style = {}): string {
  const value = json ? JSON.stringify(given) : given;
  // Servers and proxies may decode a slash, and then resolve the dots or drop the empty segment.
  if (/^[\s/\\]*$|(^|[/\\])\.\.?([/\\;]|$)/.test(parts(value, explode, String).join(','))) {
    throw new Unsendable('A value that is blank or has a dot segment cannot go in a path.');
  }
  const items = parts(value, explode, percentEncoded);
  if (style === 'label') return `.${items.join(explode ? '.' : ',')}`;
  if (style !== 'matrix') return items.join(',');
  const key = percentEncoded(name);
  if (!explode) return `;${key}=${items.join(',')}`;
  return items.map((item) => (isObject(value) ? `;${item}` : `;${key}=${item}`)).join('');
}

export function headerValue(name: string, value: unknown, { explode = false, json }: Style = {}): string {
  const text = json ? JSON.stringify(value) : parts(value, explode, String).join(',');
  // Space around a value is not a part of it, so the server would see another value than the one that is judged.
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || /[^\t -~]/.test(text) || text !== text.trim()) {
    throw new Unsendable('A value that is not plain ASCII on one line cannot go in a header.');
  }
  return text;
}

function parts(value: unknown, explode: boolean, encode: (text: string) => string): string[] {
  const write = (item: unknown): string => encode(asText(item));
  if (!isObject(value)) return (Array.isArray(value) ? value : [value]).map(write);
  return Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .flatMap(([key, item]) => (explode ? [`${write(key)}=${write(item)}`] : [write(key), write(item)]));
}
