import { wordsOf as phraseOf } from '../values/harmless.ts';

/** A name's words in lower case, whether it is written as `flowRunId`, `flow_run_id` or `flow-run-id`. */
export const wordsOf = (name: string): string[] => phraseOf(name).split(' ').filter(Boolean);

/** A name without its style, for comparing. */
export const bare = (name: string): string => wordsOf(name).join('');

/** What one of a collection is called: `flow_runs` gives `flow-run`. */
export const nounOf = (name: string): string => wordsOf(name).map(singular).join('-');

function singular(word: string): string {
  if (/[^aeiou]ies$/.test(word)) return word.replace(/ies$/, 'y');
  if (/(ss|sh|[^a]ch|x|tus|ias)es$/.test(word)) return word.slice(0, -2);
  return /(ss|us|is|ias)$/.test(word) ? word : word.replace(/(?<=.)s$/, '');
}

export const hasWord = (name: string, words: RegExp): boolean => wordsOf(name).some((word) => words.test(word));

/** The marks in a value, in whichever spelling a field's pattern has made of them. */
export const marksIn = (value: unknown): string[] =>
  (typeof value === 'string' ? value : JSON.stringify(value ?? '')).match(
    /turnwise[-_.]?[0-9a-f]{6}[-_.]?[0-9a-z]{3}/gi,
  ) ?? [];

/** Whether a text holds a mark, which only a run of the suite writes. */
export const showsMark = (text: unknown): boolean =>
  typeof text === 'string' && /turnwise[-_.]?[0-9a-f]{6}/i.test(text);

/** A noun with its article, for a message. */
export const oneOf = (noun: string): string => `${/^(?!us|uni|one)[aeiou]/i.test(noun) ? 'an' : 'a'} ${noun}`;
