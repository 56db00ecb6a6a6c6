import Papa from 'papaparse';

/** Numbers keep every digit. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(rows: (string | number)[][]): string {
  return `${Papa.unparse(rows, { newline: '\n', escapeFormulae: /^(?!-\d+(\/\d+)?$)(\s*[=+\-@]|[\t\r])/ })}\n`;
}

/** JSON has no infinity, so that is written as text. */
export function toJson(value: unknown): string {
  const plain = (_: string, part: unknown) =>
    part instanceof Float64Array ? Array.from(part) : part === Infinity ? 'Infinity' : part;
  return `${JSON.stringify(value, plain)}\n`;
}

/** One line for each variable: its index, its label if there are any, and its values. */
export function toRows(
  base: number,
  labels: readonly string[] | undefined,
  columns: Record<string, ArrayLike<number | string>>,
  counter = 'index',
): string {
  const lists = Object.values(columns);
  const rows = Array.from(lists[0], (_, i) => [
    i + base,
    ...(labels ? [labels[i]] : []),
    ...lists.map((list) => list[i]),
  ]);
  return toCsv([[counter, ...(labels ? ['label'] : []), ...Object.keys(columns)], ...rows]);
}
