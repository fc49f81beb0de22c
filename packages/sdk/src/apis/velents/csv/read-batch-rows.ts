import type { BatchRow } from '../../../generated/velents/public-types.ts';
import { type Column, PHONE, readColumns } from './columns.ts';
import { fileText } from './file-text.ts';
import { readPhone } from './phone.ts';
import { readTable } from './table.ts';

/** The options of `readBatchRows`. */
export interface BatchFileOptions {
  /**
   * The agent's keys, from `getAgentValues`. A heading such as `First Name` then finds the key `first_name`. Other
   * columns are left out, or refused if a key has none. Without the keys, headings become keys as they are written.
   */
  valueKeys?: readonly string[] | undefined;
  /** Takes a phone without a plus sign to start with its country code. Spreadsheets drop the sign. */
  assumePlus?: boolean | undefined;
  /** The encoding of a file that is neither UTF-8 nor UTF-16, such as `windows-1256`. */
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
  const { records, headerIndex, delimiter } = readTable(fileText(file, options.encoding));
  const header = records[headerIndex] ?? [];
  const columns = readColumns(header, options.valueKeys);
  const result: BatchFile = { rows: [], errors: [] };

  for (const [index, cells] of records.entries()) {
    // Sheets that were pasted together repeat their header.
    if (index <= headerIndex || cells.every((cell) => !cell) || cells.join() === header.join()) continue;
    const phone = readPhone(cells[columns.indexOf(PHONE)] ?? '', options.assumePlus ?? false);
    const problem = findDamage(cells, columns, delimiter) ?? phone.problem;
    if (problem) result.errors.push({ row: index + 1, message: `Row ${index + 1}: ${problem}` });
    else result.rows.push({ phone: phone.number, values: readValues(cells, columns) });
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
