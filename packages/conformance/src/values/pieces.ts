/**
 * Pieces of ordinary text, by the part of a stack that damages them. None is an attack, and none names a host. Each
 * starts and ends with a visible character, so that trimming never changes a text that is made of them.
 */
export const pieces: Record<string, string[]> = {
  latin: ['Grüße', 'ça-và', 'Łódź', 'Việt', 'señor¿', '€5£¥', 'Ã©', 'œuvre™©'],
  scripts: ['你好，世界', 'こんにちは', '한국어', 'Привет', 'Ελλάς', 'हिन्दी', 'น้ำ', '٣٤٥'],
  rightToLeft: ['مرحبا', 'שלום', 'a\u200fb\u200ec', 'a\u202bb\u202cc', 'a\u2067b\u2069c', 'a\u202eb\u202cc'],
  astral: ['🎉', '👩‍👩‍👧', '𝒳𠮷', '👍🏽', '🇸🇦', '❤️‍🔥', '1️⃣🔟'],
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
export const openings = [
  '=1+1',
  '+a',
  '-a',
  '@a-turnwise',
  '#a',
  '/a',
  '.a',
  ':a',
  '"a',
  '{a',
  '[a',
  '$a',
  '0',
  '>',
  'data:',
];
export const endings = ['a\\', 'a/', 'a.', 'a;', 'a,', 'a"', 'a%', 'a=', 'a🎉', 'e\u0301', '0'];

/** One word of this length, in which no stretch repeats. */
export function filler(length: number): string {
  let text = '';
  for (let count = 0; text.length < length; count++) text += `long${count}`;
  return text.slice(0, length);
}

/** Keys that are renamed, merged, nested or reordered on the way. Those of one row collide once they are tidied. */
export const keys = [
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
