import { isObject } from '../contract/json.ts';
import type { Call } from './exchange.ts';

/** Something in a request that servers and firewalls are known to trip over. */
export interface Hazard {
  kind: string;
  /** The parameter, or the body's top-level field, that holds it. */
  field: string;
}

const inText: Record<string, (text: string) => boolean> = {
  'lone-surrogate': (text) => /\p{Cs}/u.test(text),
  'control-characters': (text) => /[^\P{Cc}\t\n\r\u0085]/u.test(text),
  nul: (text) => text.includes('\0'),
  long: (text) => text.length > 255,
  empty: (text) => text.trim() === '',
  emoji: (text) => /[\u{10000}-\u{10ffff}]/u.test(text),
  unicode: (text) => /\P{ASCII}/u.test(text),
  markup: (text) => /[<>'"\\%${}]/.test(text),
  'line-breaks': (text) => /[\n\r]/.test(text),
  url: (text) => text.includes('://'),
};

const inNumber: Record<string, (value: number) => boolean> = {
  negative: (value) => value < 0,
  zero: (value) => value === 0,
  huge: (value) => value >= 2 ** 31,
};

/** The hazards in a request's query and body, those that are likeliest to matter first. */
export function hazardsIn({ query, body }: Call): Hazard[] {
  const fields = [
    ...Object.entries(query ?? {}),
    ...(isObject(body) ? Object.entries(body) : [['body', body] as const]),
  ];
  const found = fields.flatMap(([field, value]) => [...new Set(kindsIn(value))].map((kind) => ({ kind, field })));
  if (isObject(body) && Object.keys(body).some(isSpecialKey)) found.push({ kind: 'special-keys', field: 'body' });
  const order = ['special-keys', ...Object.keys(inText), ...Object.keys(inNumber), 'null'];
  return found.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
}

function kindsIn(value: unknown): string[] {
  if (value === null) return ['null'];
  if (typeof value === 'string') return Object.keys(inText).filter((kind) => inText[kind]?.(value));
  if (typeof value === 'number') return Object.keys(inNumber).filter((kind) => inNumber[kind]?.(value));
  if (typeof value !== 'object') return [];
  const special = !Array.isArray(value) && Object.keys(value).some(isSpecialKey) ? ['special-keys'] : [];
  return [...special, ...Object.values(value).flatMap(kindsIn)];
}

const isSpecialKey = (key: string): boolean => key === '' || key.startsWith('$') || key in Object.prototype;
