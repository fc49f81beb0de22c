import { isObject, valueAt } from '../contract/json.ts';
import { compactJson } from './abridge.ts';
import type { Excerpt } from './report.ts';
import { count, shorten } from './wording.ts';

const WIDTH = 300;
/** The keys under which APIs say why they refused or failed. */
const REASON_KEYS = ['code', 'error', 'message', 'detail', 'title', 'errors'];

interface Place {
  step: number;
  path?: string[];
  /** A success has no reason to show. What it gave away is the evidence. */
  ok?: boolean;
}

/** The part of a step's answer that matters: the object that holds the field at `path`, or else what the answer says. */
export function excerptOf(body: unknown, { step, path = [], ok }: Place): Excerpt | undefined {
  if (body === undefined) return undefined;
  if (typeof body === 'string') return { step, text: wordsOf(body) };
  const [parent, field] = [path.slice(0, -1), path.slice(-1)];
  const text = withKeysFirst(valueAt(body, parent), field.length > 0 ? [...field, 'id'] : ok ? [] : REASON_KEYS, field);
  return { step, path: parent.join('.') || undefined, text };
}

/** JSON in which `keys` are sure to show, if the whole does not fit. */
function withKeysFirst(value: unknown, keys: string[], focus: string[]): string {
  const whole = compactJson(value, WIDTH, focus);
  if (!whole.endsWith('…') || !isObject(value)) return whole;
  const present = [...new Set(keys)].filter((key) => Object.hasOwn(value, key));
  if (present.length === 0) return whole;
  const others = Object.keys(value).length - present.length;
  const chosen = compactJson(Object.fromEntries(present.map((key) => [key, value[key]])), WIDTH);
  return others > 0 ? `${chosen} and ${count(others, 'other field')}` : chosen;
}

/** What a page or a plain text says. An error page starts with its styles, and names the error further down. */
function wordsOf(text: string): string {
  const visible = /^\s*</.test(text) ? withoutMarkup(text) : text;
  const words = visible.replace(/\s+/g, ' ').trim() || text;
  const error = words.search(/error|exception|traceback/i);
  return shorten(error > WIDTH / 2 && words.length > WIDTH ? `…${words.slice(error - 40)}` : words, WIDTH);
}

function withoutMarkup(page: string): string {
  return page.replace(/<(style|script|svg)\b.*?(<\/\1>|$)/gis, ' ').replace(/<[^<>]*>/g, ' ');
}
