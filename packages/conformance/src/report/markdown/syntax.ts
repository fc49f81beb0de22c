import { printable } from '../wording.ts';

/** The signs that mean something where they stand. Others are left, so that the file reads well as plain text too. */
const ACTIVE = /[\\`*<>&|~#]|(?<=\])\(|(?<![a-z\d])_|_(?![a-z\d])/gi;

/** Text that stays text inside a line: no tag, link, mention, emoji, formula or table cell can come of it. */
export function text(value: string): string {
  // GitHub makes links of addresses and mentions even where their signs are escaped, but never in a code span.
  return printable(value)
    .split(/(\S*(?::\/\/|www\.|@|#\d|:\w+:|\$)\S*)/i)
    .map((part, index) => (index % 2 ? code(part) : part.replace(ACTIVE, '\\$&')))
    .join('')
    .replace(/^\s*(?:(\d+)(?=[.)])|(?=[-+=[]))/, '$1\\');
}

export function code(value: string): string {
  const content = printable(value);
  const ticks = '`'.repeat(longestTicks(content) + 1);
  return ticks.length > 1 ? `${ticks} ${content} ${ticks}` : `${ticks}${content}${ticks}`;
}

/** A fenced block, whose fence is longer than any that the lines could hold. */
export function block(lines: string[], language = 'text'): string {
  const content = lines.join('\n');
  const fence = '`'.repeat(Math.max(3, longestTicks(content) + 1));
  return `${fence}${language}\n${content}\n${fence}`;
}

/** A part that the reader opens. The summary is ours, and the content is Markdown. */
export function folded(summary: string, content: string): string {
  return `<details><summary>${summary}</summary>\n\n${content}\n\n</details>`;
}

function longestTicks(content: string): number {
  return (content.match(/`+/g) ?? []).reduce((longest, { length }) => Math.max(longest, length), 0);
}
