import fc, { type Arbitrary } from 'fast-check';
import type { JsonObject } from '../contract/json.ts';

/** Ordinary text that servers often mangle. Refusing or altering it is an error. The plainest comes first. */
export const texts = [
  'Hello',
  'Where is my order?',
  'Grüße aus Köln, ça va? Straße',
  'Order 7 你好，世界 こんにちは',
  'Order 7 مرحبا بالعالم שלום',
  'Thanks 👩‍👩‍👧 🎉 𝒳 done',
  'Cafe\u0301 and Caf\u00e9',
  `She said "it's <b>5 & 6</b>" \\ 100% of $HOME_{x}`,
  'first line\nsecond line\n\n\tthird  line',
  '{"looks":"like JSON"}',
  '00123',
  'null',
];

/** All of the above in one text, for where one request has to do. */
export const mixedText = texts.slice(2, 9).join(' | ');

/** Free-form keys that servers often rewrite. */
export const keys = [
  'a',
  'b',
  'camelCase',
  'snake_case',
  'UPPER',
  'kebab-case',
  'with space',
  'dotted.key',
  'ключ',
  '42',
];

/** Valid values that a server may refuse, with a warning. If it accepts one, it has to keep it. */
export const extremeTexts = {
  empty: '',
  long: `${'All work and no play makes a long message. '.repeat(1700)}The end.`,
  'control-characters': 'before\u0000\u0001\u001b\u007fafter',
};

/** Keys that are valid JSON, and special to JavaScript or to databases. */
export const extremeKeys = ['__proto__', 'constructor', '$where', ''];

/** Every kind of JSON value, under keys of every style. */
export const nestedValue: JsonObject = {
  camelCase: { snake_case: [1, 'two', null, { DeepKey: true }], 'with space': -1.5 },
  zero: 0,
  no: false,
  nothing: null,
  digits: '007',
  ключ: 'Order 7 你好 🎉',
};

export const text: Arbitrary<string> = fc.constantFrom(...texts);

export const stringMap: Arbitrary<Record<string, string>> = fc.dictionary(fc.constantFrom(...keys), text, {
  maxKeys: 3,
  noNullPrototype: true,
});

export const jsonMap: Arbitrary<JsonObject> = fc.dictionary(
  fc.constantFrom(...keys),
  fc.constantFrom<unknown>(...texts.slice(0, 6), 0, 1.5, true, null, [1, 'two'], nestedValue),
  { minKeys: 1, maxKeys: 3, noNullPrototype: true },
);

/** Arguments for a command, where `required` keys are always there and the others only sometimes. */
export function args<T extends object, K extends keyof T = never>(
  fields: { [Key in keyof T]: Arbitrary<T[Key]> },
  ...required: K[]
): Arbitrary<Pick<T, K> & Partial<T>> {
  return fc.record(fields, { requiredKeys: required, noNullPrototype: true }) as Arbitrary<Pick<T, K> & Partial<T>>;
}
