import type { Row } from './admin-api.ts';

const MAX_CELL_LENGTH = 48;

/** One record as labelled lines, or several as a table. */
export function format(result: Row | Row[]): string {
  if (Array.isArray(result)) return table(result, MAX_CELL_LENGTH);
  const entries = Object.entries(result).filter(([, value]) => value !== undefined);
  const lines = entries.filter(([, value]) => !isRows(value)).map(([name, value]) => [name, cell(value)]);
  const tables = entries.flatMap(([, value]) => (isRows(value) ? [`\n${table(value)}`] : []));
  return align(lines) + tables.join('');
}

const isRows = (value: unknown): value is Row[] => Array.isArray(value) && typeof value[0] === 'object';

function table(rows: Row[], maxLength = Number.POSITIVE_INFINITY): string {
  const names = new Set(rows.flatMap((row) => Object.keys(row)));
  const columns = [...names].filter((name) => rows.some((row) => row[name] !== undefined));
  // An id is there to be copied, so it is never cut.
  const fit = (text: string, name: string) =>
    text.length > maxLength && !/^id$|Id$/.test(name)
      ? `${[...text.slice(0, maxLength)].slice(0, -1).join('')}…`
      : text;
  const heading = columns.map((name) => name.replace(/[A-Z]/g, ' $&').toUpperCase());
  return align([heading, ...rows.map((row) => columns.map((name) => fit(cell(row[name]), name)))]);
}

function align(lines: string[][]): string {
  const widths = (lines[0] ?? []).map((_, at) =>
    lines.reduce((most, line) => Math.max(most, line[at]?.length ?? 0), 0),
  );
  const pad = (line: string[]) => line.map((text, at) => (at < line.length - 1 ? text.padEnd(widths[at] ?? 0) : text));
  return lines.map((line) => `${pad(line).join('  ')}\n`).join('');
}

/** A customer's text must not steer the operator's terminal, or forge a line of its own. */
function cell(value: unknown): string {
  if (Array.isArray(value)) return value.map(cell).join(', ') || '-';
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value ?? '-');
  return text.replaceAll('\n', '\\n').replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escaped);
}

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** JSON escapes the first block of control characters, but terminals obey the second too. */
export const formatJson = (result: Row | Row[]): string =>
  `${JSON.stringify(result, null, 2).replace(/[\u007f-\u009f]/g, escaped)}\n`;
