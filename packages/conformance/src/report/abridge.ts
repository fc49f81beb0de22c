import { isObject, valueAt } from '../contract/json.ts';
import { count, shorten } from './wording.ts';

/** The longest text, and the most items of a list, that are kept whole. */
export interface Limits {
  text: number;
  items: number;
}

/** What decides which part of a value is kept. */
export interface Focus {
  /** The value that it is compared with. The place where the two first differ is kept. */
  other?: unknown;
  /** A place in the value that is kept. */
  path?: string[];
}

const MAX_DEPTH = 20;
/** The most room that a value has when it shares a line. */
const NARROW = 120;
/** How many characters before a difference are kept. */
const LEAD_IN = 40;
/** A cut text no longer than this does not say its length, which would take more room than the cut saves. */
const UNREMARKABLE = 100;

/** A value with its long texts and lists cut down to the part that matters. Each cut says how much there was. */
export function abridge(value: unknown, limits: Limits, focus: Focus = {}, depth = 0): unknown {
  if (typeof value === 'string') return abridgeText(value, limits.text, focus.other);
  if (!Array.isArray(value) && !isObject(value)) return value;
  if (depth > MAX_DEPTH) return '…';
  const child = (key: string, item: unknown): unknown => {
    const path = focus.path?.[0] === key ? focus.path.slice(1) : undefined;
    return abridge(item, limits, { other: valueAt(focus.other, [key]), path }, depth + 1);
  };
  if (!Array.isArray(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, child(key, item)]));
  }
  const kept = keptIndexes(value, limits.items, focus);
  const cut = (amount: number): string[] => (amount > 0 ? [`… (${count(amount, 'item')} left out)`] : []);
  return [
    ...kept.flatMap((index, at) => [...cut(index - (kept[at - 1] ?? -1) - 1), child(String(index), value[index])]),
    ...cut(value.length - 1 - (kept.at(-1) ?? -1)),
  ];
}

/** A value as JSON of about `width` characters. Its long parts are cut first, so that every key can still show. */
export function compactJson(value: unknown, width: number, path?: string[]): string {
  let text = JSON.stringify(value) ?? '';
  // With room, a few whole values say more than the stubs of many. A text of 48 characters holds any id.
  const last = width > NARROW ? { text: 48, items: 1 } : { text: 8, items: 2 };
  for (const limits of [{ text: 120, items: 6 }, { text: 48, items: 3 }, last]) {
    if (text.length <= width) break;
    const shorter = JSON.stringify(abridge(value, limits, { path }));
    if (shorter.length < text.length) text = shorter;
  }
  return shorten(text, width);
}

export function firstDifference(a: string, b: string): number {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  return same;
}

function abridgeText(text: string, limit: number, other: unknown): string {
  const rival = typeof other === 'string' && other !== text ? other : '';
  // Two texts that are compared are cut at the same place, even if only one is long.
  if (Math.max(text.length, rival.length) <= limit) return text;
  const difference = firstDifference(text, rival);
  const start = boundary(text, difference > limit / 2 ? Math.max(0, difference - LEAD_IN) : 0);
  const end = boundary(text, start + limit);
  const size = count(text.length, 'character');
  const note = start > 0 ? `${size}, shown from ${(start + 1).toLocaleString('en-US')}` : size;
  const part = `${start > 0 ? '…' : ''}${text.slice(start, end)}${end < text.length ? '…' : ''}`;
  const cut = start === 0 && text.length <= UNREMARKABLE ? part : `${part} (${note})`;
  return start === 0 && cut.length >= text.length ? text : cut;
}

/** The nearest index that does not split a surrogate pair. */
function boundary(text: string, index: number): number {
  return (text.codePointAt(index - 1) ?? 0) > 0xffff ? index - 1 : index;
}

function keptIndexes(items: unknown[], limit: number, { other, path }: Focus): number[] {
  const all = [...items.keys()];
  if (items.length <= limit) return all;
  const differs = (index: number): boolean => JSON.stringify(items[index]) !== JSON.stringify(valueAt(other, [index]));
  const place = Array.isArray(other) ? (all.find(differs) ?? items.length - 1) : Number(path?.[0]);
  if (place in items) {
    const start = Math.max(0, place - Math.floor(limit / 3));
    return all.slice(start, start + limit);
  }
  // The end of a list says as much as its start: a stream's last events tell how it ended.
  const atEnd = Math.floor(limit / 3);
  return all.filter((index) => index < limit - atEnd || index >= items.length - atEnd);
}
