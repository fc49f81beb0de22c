import type { PackRule } from './rule.ts';

/** What the source text of a rule's `check` names. What it reaches through a helper or a variable is not among them. */
export interface Mentions {
  operations: string[];
  resources: string[];
  other: boolean;
  /** It seems to use `node:assert`, whose successes leave no trace. */
  asserts: boolean;
}

// Comments and strings come first, so that nothing inside them is taken for code.
const TOKEN = new RegExp(
  [
    /\/\/.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\])*`/,
    /(?<![\w$.])(?<other>other\.)?(?:api\s*\.(?<operation>[\w$]+)\s*\(|make\(\s*['"](?<resource>[^'"\\\n]+)['"](?=\s*[,)]))/,
    /(?<assert>[aA]ssert)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

export function mentionsOf({ check }: PackRule): Mentions {
  const found = [...String(check ?? '').matchAll(TOKEN)].map(({ groups = {} }) => groups);
  const all = (group: string): string[] => [...new Set(found.flatMap((groups) => groups[group] ?? []))];
  return {
    operations: all('operation'),
    resources: all('resource'),
    other: all('other').length > 0,
    asserts: all('assert').length > 0,
  };
}
