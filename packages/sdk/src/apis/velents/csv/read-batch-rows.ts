import type { BatchRow } from '../../../generated/velents/public-types.ts';
import { type Column, readColumns } from './columns.ts';
import { fileText } from './file-text.ts';
import { phoneRank } from './headings.ts';
import { looksLikePhone, readCountry, readPhone } from './phone.ts';
import { readTable, STRAY_QUOTE } from './table.ts';

/** The options of `readBatchRows`. */
export interface BatchFileOptions {
  /**
   * The agent's keys, from `getAgentValues`. A heading such as `First Name` then finds the key `first_name`. Other
   * columns are left out, or refused if a key has none. Without the keys, headings become keys as they are written.
   */
  valueKeys?: readonly string[] | undefined;
  /** Takes a phone without a plus sign to start with its country code. Spreadsheets drop the sign. */
  assumePlus?: boolean | undefined;
  /** The country of a phone that has no country code, as an ISO code such as `SA`. */
  defaultCountry?: string | undefined;
  /** The heading of the phone's column, where it is none of the usual ones, or the file has several. */
  phoneColumn?: string | undefined;
  /** Keeps a row whose phone is in an earlier row too. That person is then called twice. */
  allowDuplicates?: boolean | undefined;
  /** The encoding of a file that is neither UTF-8 nor UTF-16, such as `windows-1256`. A byte-order mark overrules it. */
  encoding?: string | undefined;
}

/** Why one row was left out. */
export interface RowError {
  /** The row's number as a spreadsheet shows it, from 1. */
  row: number;
  /** The row, the cause and the remedy. */
  message: string;
}

/** What a filled-in template holds. A row is in `rows` or in `errors`, never in both. */
export interface BatchFile {
  rows: Required<BatchRow>[];
  errors: RowError[];
}

/**
 * Turns a filled-in CSV template into the `rows` of `createBatch`. Pass bytes where you can, so that the encoding is
 * detected. Throws `TurnwiseError` if the file as a whole cannot be read.
 */
export function readBatchRows(file: string | Uint8Array | ArrayBuffer, options: BatchFileOptions = {}): BatchFile {
  const { phoneColumn, valueKeys, allowDuplicates } = options;
  const dialling = { assumePlus: options.assumePlus ?? false, country: readCountry(options.defaultCountry) };
  const { records, headerIndex, phoneIndex, delimiter, openQuotes } = readTable(fileText(file, options.encoding), {
    rank: phoneRank(phoneColumn),
    heading: phoneColumn ?? 'phone',
    isPhone: (cell) => looksLikePhone(cell, dialling),
  });
  const header = records[headerIndex] ?? [];
  const columns = readColumns(header, phoneIndex, valueKeys);
  const rowOfPhone = new Map<string, number>();
  const result: BatchFile = { rows: [], errors: [] };

  /** Adds the row to the result, or says why not. */
  function add(cells: string[], row: number): string | undefined {
    const damage = findDamage(cells, columns, delimiter);
    if (damage) return damage;
    const phone = readPhone(cells[phoneIndex] ?? '', dialling);
    if ('problem' in phone) return phone.problem;
    const earlier = rowOfPhone.get(phone.number);
    if (earlier && !allowDuplicates) {
      return `the phone ${phone.number} is in row ${earlier} too, and would be called twice. Remove one, or set allowDuplicates.`;
    }
    rowOfPhone.set(phone.number, row);
    result.rows.push({ phone: phone.number, values: readValues(cells, columns) });
    return undefined;
  }

  for (const [index, cells] of records.entries()) {
    const row = index + 1;
    // Sheets that were pasted together repeat their header.
    const isNoContact = index <= headerIndex || cells.every((cell) => !cell) || cells.join() === header.join();
    const problem = openQuotes.includes(index) ? `it has ${STRAY_QUOTE}` : !isNoContact && add(cells, row);
    if (problem) result.errors.push({ row, message: `Row ${row}: ${problem}` });
  }
  return result;
}

function readValues(cells: string[], columns: Column[]): Record<string, string> {
  const entries = columns.flatMap((key, index) =>
    typeof key === 'string' && cells[index] ? [[key, cells[index]]] : [],
  );
  return Object.fromEntries(entries);
}

function findDamage(cells: string[], columns: Column[], delimiter: string): string | undefined {
  const stray = cells.findIndex((cell, index) => cell && columns[index] === undefined);
  if (stray >= 0) {
    return `column ${stray + 1} has a value but no heading. Name the column, or put quotation marks around any value that has a ${JSON.stringify(delimiter)} in it.`;
  }
  if (cells.some((cell) => cell.includes('\uFFFD'))) {
    return 'some letters were lost to a wrong encoding. Pass the bytes of the file, and not text made from them.';
  }
  return undefined;
}
