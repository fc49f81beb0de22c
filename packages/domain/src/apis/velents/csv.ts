/** One CSV line, with its line break. A spreadsheet shows each cell as text, and runs none as a formula. */
export const csvLine = (cells: string[]): string => `${cells.map(csvCell).join(',')}\r\n`;

function csvCell(text: string): string {
  // Spreadsheets also take the full-width signs, and skip white space before a sign.
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
  // Some locales split at semicolons or tabs, which would start a new cell.
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
