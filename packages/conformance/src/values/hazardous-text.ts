import { partsOf } from './arbitrary.ts';
import { chance, type Dice, pick, pickSeveral } from './dice.ts';
import { namesNobody } from './harmless.ts';

/**
 * Pieces of ordinary text, by the part of a stack that damages them. None is an attack, and none names a host. Each
 * starts and ends with a visible character, so that trimming never changes a text that is made of them.
 */
const pieces: Record<string, string[]> = {
  latin: ['Grüße', 'ça-và', 'Łódź', 'Việt', 'señor¿', '€5£¥', 'Ã©', 'œuvre™©'],
  scripts: ['你好，世界', 'こんにちは', '한국어', 'Привет', 'Ελλάς', 'हिन्दी', 'น้ำ', '٣٤٥'],
  rightToLeft: ['مرحبا', 'שלום', 'a\u200fb\u200ec', 'a\u202bb\u202cc', 'a\u2067b\u2069c', 'a\u202eb\u202cc'],
  astral: ['🎉', '👩‍👩‍👧', '𝒳𠮷', '👍🏽', '🇸🇦', '❤️ok', '1️⃣st'],
  normalisation: [
    'Cafe\u0301/Caf\u00e9',
    '\u212bngstro\u0308m',
    'ﬁn²½',
    'Ａｂ１ｶ',
    '\u1112\u1161\u11ab/é',
    'q\u0307\u0323x',
  ],
  letterCase: ['İıI', 'Straße', 'ΟΔΟΣς', 'MiXedCase', 'ǅŉ'],
  invisible: ['a\u200bb', 'a\u200cb\u200dc', 'a\ufeffb', 'soft\u00adhyphen', 'a\u2060b', 'a\ufffdb', 'a\ue000b'],
  spaces: ['two  spaces', 'a    b', 'a\tb', 'a\u00a0b', 'a\u3000b\u2009c', 'a\u202fb'],
  lineBreaks: ['a\nb', 'a\r\nb', 'a\rb', 'a\n\n\n\nb', 'a\u2028b\u2029c', 'a \n  b', 'a\u0085b'],
  quotes: ["it's", '"quoted"', "two''quotes", '`code`', '“curly”‘s’', 'a""b', 'wait...—no--yes…'],
  markup: ['<b>bold</b>', '1<2>0', '<br/>', '<!--note-->', '<x', ']]>', '<think>hm</think>', '<i\tclass="a">'],
  entities: ['R&D', '&amp;', '&lt;b&gt;', '&#39;', '&nbsp;', '&copy=1'],
  percent: ['100%', 'a%20b', 'a+b', '%2F%25', '%zz', '%C3%A9', 'a=b&c=d?e#f', '=?x?='],
  backslashes: ['a\\b', 'C:\\new\\table', 'a\\\\b', '\\u0041', '\\"x', '\\n', '\\1\\0'],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the text is meant to look like a template
  templates: ['{{x}}', '${x}', '{0}{x}', '%s%d', '#{x}', '<%=x%>', '{%x%}', '%(x)s', '$X_Y', '[[x]]'],
  replacements: ['$&', '$1', '$$5', "$'x$`"],
  sql: ['a_b%c', 'why?', ':name', 'a;b', 'a--b', '/*a*/'],
  patterns: ['a.*b', '(a', '[a-', 'a|b', '^a$', 'c++', '*a?'],
  separators: ['a,b', 'a, b', 'a/b//c', 'k: v', 'a::z', '{a,b}', 'a~1b'],
  markdown: ['**b**_i_', '[a](b)', '```x```', ':smile:', '#tag', '@turnwise-nobody', 'a\n# b\n- c', 'a\n---\nb'],
  framing: ['a\n\ndata: b', 'a\nevent: b', '[DONE]', 'data: x', 'a\n: b', '"}]', '{"a":1}', 'a\nuser: b'],
  words: ['null', 'undefined', 'NaN', '007', '1.50', '2024-02-30', '[object Object]', '1234567890123456789'],
};

/** Whole texts that a loose parser takes for something else. */
export const lookalikes = [
  ['00123', '0', '42', '-0', '1.0', '1.10', '1e5', '0x1F', '+15', '1,000', '9007199254740993', 'NaN', 'Infinity'],
  ['null', 'undefined', 'true', 'false', 'None', 'NULL', 'no', 'off', '~'],
  ['2024-01-02', '2024-01-02T03:04:05Z', '2024-01-02T03:04:05+02:00', '2024-01-02 03:04:05', '12:30', '1/2'],
  ['{"looks": "like JSON"}', '[1, 2]', '[]', '{}', '"quoted"', '[DONE]', 'data: x', 'SGVsbG8=', 'constructor'],
];

/** These matter only at the very start or end. */
const openings = ['=1+1', '+a', '-a', '@a-turnwise', '#a', '/a', '.a', ':a', '"a', '{a', '[a', '$a', '0', '>', 'data:'];
const endings = ['a\\', 'a/', 'a.', 'a;', 'a,', 'a"', 'a%', 'a=', 'a🎉', 'e\u0301', '0'];

/** Just past the sizes of common columns and buffers. */
const lengths = [256, 257, 300, 520, 1025, 2049, 4097];

const words = ['Hello', 'order', 'Thanks', 'note', 'Monday', 'parcel', 'Reply', 'seven'];

export interface Bounds {
  min: number;
  max: number;
}

/** One word of this length, in which no stretch repeats. */
export function filler(length: number): string {
  let text = '';
  for (let count = 0; text.length < length; count++) text += `long${count}`;
  return text.slice(0, length);
}

/** Text with many hazards in it, within the bounds, which count code points. */
export function drawText(dice: Dice, { min, max }: Bounds): string {
  if (chance(dice, 0.14)) {
    const text = pick(dice, pick(dice, lookalikes));
    if (text.length >= min && text.length <= max) return text;
  }
  const families = pickSeveral(dice, Object.values(pieces), chance(dice, 0.15) ? 3 : 14);
  const [opening, ending] = [openings, endings].map((edges) => pick(dice, chance(dice, 0.3) ? edges : words));
  const parts = [opening, ...families.map((family) => pick(dice, family)), ending] as string[];
  const size = (): number => [...parts.join(' ')].length;
  // A text that is not meant to be long fits the commonest column.
  const isLong = chance(dice, 0.12);
  while (parts.length > 1 && size() > Math.min(max, isLong ? max : 200)) parts.splice(max < 24 ? 0 : 1, 1);
  const wanted = Math.max(min, isLong ? Math.min(pick(dice, lengths), max) : 0);
  const missing = wanted - size() - 1;
  if (missing > 0) {
    const padding = chance(dice, 0.3) ? pick(dice, ['é', '語', '🎉']).repeat(missing) : filler(missing);
    parts.splice(1, 0, padding);
  }
  const text = [...parts.join(' ')].slice(0, max).join('');
  return padded(isTame(text) ? text : 'é'.slice(0, max), min);
}

const padded = (text: string, min: number): string => text + 'x'.repeat(Math.max(0, min - [...text].length));

/** Text that a server may fairly refuse or tidy, but must survive. */
export function drawExtremeText(dice: Dice, bounds: Bounds): string {
  const whole = ['', ' ', ' \t\n', '\u200b', '\u0000', '\ud800', filler(Math.min(70_000, bounds.max))];
  const inserted = [
    '\u0000',
    '\u0001\u001b[0m\u007f',
    '\ud83d',
    '\udc00',
    '\uffff\ufffe',
    '\v\f\b',
    '\ufeff',
    ' ',
    '\n',
  ];
  if (chance(dice, 0.4)) return pick(dice, whole);
  const odd = pickSeveral(dice, inserted, 3).join('a');
  const text = drawText(dice, { min: bounds.min, max: Math.max(1, bounds.max - odd.length) });
  return chance(dice, 0.5) ? odd + text : text + odd;
}

/** Whether no server has a reason to refuse or trim it: no control character, no lone surrogate, and visible ends. */
export function isTame(text: string): boolean {
  return text !== '' && !/[^\P{Cc}\t\n\r\u0085]|\p{Cs}|^[\s\p{C}]|[\s\p{C}]$/u.test(text) && namesNobody(text);
}

/** Simpler texts: a plain one, plain ones as long as a column, then fewer words, then fewer characters. */
export function* smallerTexts(text: string, min: number): Generator<string> {
  const characters = [...text];
  const plain = padded('a', min);
  if (text === plain || text === '') return;
  yield plain;
  const isFiller = text === filler(text.length);
  for (const length of [256, 1025, 4097]) {
    if (length >= min && length < characters.length + (isFiller ? 0 : 1)) yield filler(length);
  }
  const fewer = function* (parts: string[], glue: string): Generator<string> {
    for (const part of partsOf(parts)) {
      const shorter = padded(part.join(glue), min);
      if ([...shorter].length < characters.length) yield shorter;
    }
  };
  yield* fewer(text.split(/(?<=\S) (?=\S)/), ' ');
  // What is left of a short word says more to a reader than one character of it, and each try costs requests.
  if (characters.length > 12 && !isFiller) yield* fewer(characters, '');
}

/** Keys that are renamed, merged, nested or reordered on the way. Those of one row collide once they are tidied. */
const keys = [
  ['camelCase', 'camel_case', 'CamelCase'],
  ['snake_case', 'snakeCase', 'snake-case'],
  ['UPPER', 'upper'],
  ['kebab-case', 'with space', 'with_space'],
  ['dotted.key', 'dotted', 'dotted_key'],
  ['a[0]', 'a[]', 'a/b', 'a:b', 'a,b', 'a=b&c'],
  ['42', '0', '007', '1.0', '-1'],
  ['ключ', '鍵', 'k🎉', 'clé', 'cle\u0301'],
  ['_private', '__meta', '@type', '#k', 'k$', 'k?'],
  ['type', 'name', 'length', 'data', 'value', 'null', 'true', 'created_at', 'items', 'key'],
  ['it\'s "k"', 'a\\b', '<k>', 'k%20+', '{{k}}', filler(65), filler(130)],
];

/** Valid JSON, and special to JavaScript or to databases. */
export const extremeKeys = ['__proto__', 'constructor', '$where', ''];

export function drawKeys(dice: Dice, count: number): string[] {
  const rows = pickSeveral(dice, keys, count);
  return rows.flatMap((row) => pickSeveral(dice, row, chance(dice, 0.3) ? 2 : 1)).slice(0, count);
}
