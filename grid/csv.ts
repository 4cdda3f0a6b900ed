export type Cell = string | number | boolean | null | undefined;

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A leading apostrophe keeps a spreadsheet from running the text as a formula.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return text !== cell || /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvRow = (cells: readonly Cell[]): string => `${cells.map(csvCell).join(',')}\n`;

/** Records that share their keys, under a header row. */
export function toCsv(records: readonly Record<string, Cell>[]): string {
  const keys = Object.keys(records[0] ?? {});
  return csvRow(keys) + records.map((record) => csvRow(keys.map((key) => record[key]))).join('');
}
