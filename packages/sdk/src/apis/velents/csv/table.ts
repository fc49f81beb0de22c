// The default build needs Node's Buffer. This one runs everywhere.
import { type Options, parse } from 'csv-parse/browser/esm/sync';
import { TurnwiseError } from '../../../errors/turnwise-error.ts';
import { findPhoneColumn } from './columns.ts';
import type { PhoneRank } from './headings.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const ROWS_ABOVE_HEADER = 50;
/** Each costs another pass over the file. */
const MAX_OPEN_QUOTES = 3;
const LENIENT: Options = { relax_column_count: true, relax_quotes: true, trim: true, record_delimiter: '\n' };

export const STRAY_QUOTE = 'a quotation mark out of place. Close it, or write "" for one inside a quoted value.';

export interface Table {
  /** Every row, empty ones too, so that an index gives the number that a spreadsheet shows. */
  records: string[][];
  headerIndex: number;
  phoneIndex: number;
  delimiter: string;
  /** The indexes of rows that open a quotation and do not close it. Their records are empty. */
  openQuotes: number[];
}

export interface PhoneSigns {
  rank: PhoneRank;
  /** The heading to name in a message. */
  heading: string;
  isPhone(cell: string): boolean;
}

export function readTable(text: string, signs: PhoneSigns): Table {
  if (!text.trim()) throw new TurnwiseError('The file is empty. Start from the template of getBatchTemplate.');
  const lines = text.split('\n');
  const delimiter = detectDelimiter(lines.slice(0, ROWS_ABOVE_HEADER), signs);
  const openQuotes: number[] = [];

  for (;;) {
    const raw = parseRecords(lines.join('\n'), delimiter);
    const records = raw.map((cells) => cells.map(tidy));
    const headerIndex = findHeader(records.slice(0, ROWS_ABOVE_HEADER), signs);
    const header = records[headerIndex];
    if (!header) {
      throw new TurnwiseError(
        `The file has no column headed "${signs.heading}". Name the phone's column in phoneColumn, or start from the template of getBatchTemplate.`,
      );
    }
    const phoneIndex = findPhoneColumn(header, signs.rank);
    const open = findOpenQuote(raw, (line, column) => {
      const cells = line.split(delimiter);
      return (cells.length > 1 || header.length === 1) && signs.isPhone(cells[phoneIndex - column] ?? '');
    });
    if (!open) return { records, headerIndex, phoneIndex, delimiter, openQuotes };
    if (open.index <= headerIndex || openQuotes.push(open.index) > MAX_OPEN_QUOTES) {
      throw new TurnwiseError(`Row ${(openQuotes[0] ?? open.index) + 1} has ${STRAY_QUOTE}`);
    }
    lines.splice(open.firstLine, open.lineCount, '');
  }
}

function parseRecords(text: string, delimiter: string): string[][] {
  try {
    return parse(text, { ...LENIENT, delimiter });
  } catch (cause) {
    throw new TurnwiseError(`Row ${Number((cause as { records?: number }).records) + 1} has ${STRAY_QUOTE}`, { cause });
  }
}

/**
 * The first quotation that has swallowed other rows, because a later mark closed it by chance. That is valid CSV, and
 * differs from a note of several lines only in that its lines have a phone where a row has one.
 */
function findOpenQuote(records: string[][], isRow: (line: string, firstColumn: number) => boolean) {
  let firstLine = 0;
  for (const [index, cells] of records.entries()) {
    let lineCount = 1;
    for (const [column, cell] of cells.entries()) {
      if (!cell.includes('\n')) continue;
      const lines = cell.split('\n');
      if (lines.some((line, at) => isRow(line, at === 0 ? column : 0))) return { index, firstLine, lineCount };
      lineCount += lines.length - 1;
    }
    firstLine += lineCount;
  }
  return undefined;
}

/** The fullest row that names the phone, above the first contact. A title may be such a word too, and so may a value. */
function findHeader(records: string[][], { rank, isPhone }: PhoneSigns): number {
  let header = -1;
  let width = 0;
  for (const [index, cells] of records.entries()) {
    if (header >= 0 && cells.some(isPhone)) break;
    const filled = cells.filter(Boolean).length;
    if (filled > width && cells.some((cell) => rank(cell) >= 0)) [header, width] = [index, filled];
  }
  return header;
}

/** The delimiter under which a header shows, and has the most columns. Counting marks would be misled by a title. */
function detectDelimiter(lines: string[], signs: PhoneSigns): string {
  const widths = DELIMITERS.map((delimiter) => {
    const rows = lines.map((line) => line.split(delimiter));
    return rows[findHeader(rows, signs)]?.length ?? 0;
  });
  return DELIMITERS[widths.indexOf(Math.max(...widths))] ?? ',';
}

/** Pasted text brings invisible marks with it. Joiners stay, because they are part of the spelling. */
function tidy(cell: string): string {
  return cell.replace(/[\u061C\u200B\u200E\u200F\u202A-\u202E\u2066-\u2069]/g, '').trim();
}
