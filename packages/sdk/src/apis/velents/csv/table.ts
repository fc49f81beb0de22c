// The default build needs Node's Buffer. This one runs everywhere.
import { type Options, parse } from 'csv-parse/browser/esm/sync';
import { TurnwiseError } from '../../../errors/turnwise-error.ts';
import { isPhoneHeading } from './columns.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const ROWS_ABOVE_HEADER = 50;
const LENIENT: Options = { relax_column_count: true, relax_quotes: true, trim: true, record_delimiter: '\n' };

export interface Table {
  /** Every row, empty ones too, so that an index gives the number that a spreadsheet shows. */
  records: string[][];
  headerIndex: number;
  delimiter: string;
}

export function readTable(text: string): Table {
  if (!text.trim()) throw new TurnwiseError('The file is empty. Start from the template of getBatchTemplate.');
  const delimiter = detectDelimiter(text);
  let records: string[][];
  try {
    records = parse(text, { ...LENIENT, delimiter }).map((cells) => cells.map(tidy));
  } catch (cause) {
    const row = Number((cause as { records?: number }).records) + 1;
    const message = `Row ${row} has a quotation mark out of place. Close it, or write "" for one inside a quoted value.`;
    throw new TurnwiseError(message, { cause });
  }
  const headerIndex = records.slice(0, ROWS_ABOVE_HEADER).findIndex((cells) => cells.some(isPhoneHeading));
  if (headerIndex < 0) {
    throw new TurnwiseError('The file has no column headed "phone". Start from the template of getBatchTemplate.');
  }
  return { records, headerIndex, delimiter };
}

/** The delimiter under which a header shows, and has the most columns. Counting marks would be misled by a title. */
function detectDelimiter(text: string): string {
  const lines = text.split('\n', ROWS_ABOVE_HEADER);
  const widths = DELIMITERS.map((delimiter) => {
    const header = lines.map((line) => line.split(delimiter)).find((cells) => cells.some(isPhoneHeading));
    return header?.length ?? 0;
  });
  return DELIMITERS[widths.indexOf(Math.max(...widths))] ?? ',';
}

/** Pasted text brings invisible marks with it. Joiners stay, because they are part of the spelling. */
function tidy(cell: string): string {
  return cell.replace(/[\u200B\u200E\u200F\u202A-\u202E\u2066-\u2069]/g, '').trim();
}
