import type { Problem } from './problem.ts';

const TRACES: [RegExp, string][] = [
  [/^```/, 'This line is a Markdown fence. Remove it, and the one that closes it.'],
  [/^[ -]*("?[\w$-]+"?:?)?\u00A0/, 'This line has a no-break space, as on a web page. Retype its spaces.'],
];

/** Traces of copying from a page or a chat, which would explain a syntax error and which a parser cannot name. */
export function pasteDamage(text: string): Problem[] {
  const lines = text.split('\n');
  return TRACES.flatMap(([trace, message]) => {
    const index = lines.findIndex((line) => trace.test(line.slice(0, 200)));
    return index < 0 ? [] : [{ line: index + 1, message }];
  });
}
