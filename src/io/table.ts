import type { Matrix } from 'ml-matrix';
import { checkChoice, checkFlag, checkList, checkOptions } from '../arguments.js';
import { buildBlock, toMatrix } from '../dense/block.js';
import { invalidInput, show, showList } from '../errors.js';
import { checkNoTotal, splitHeader, usedWidth, withoutTitle } from './header.js';
import { decimalMarkOf, isMissing, toNumber } from './numerals.js';
import { looksNumeric, readRows, type Row } from './rows.js';
import { decode, parseError, type TextOrBytes } from './text.js';

/**
 * Numbers under named columns.
 * @category Files
 */
export interface Table {
  /** The name of each column. Without a header, its index. */
  readonly columns: string[];
  /** One row for each record. */
  readonly data: Matrix;
  /** The first column, where that holds names. */
  readonly rowNames?: string[];
}

/**
 * What to tell a reader of CSV when the file leaves it open.
 * @category Files
 */
export interface TableOptions {
  /** One character. By default a comma, semicolon, tab, bar or space, whichever fits. */
  delimiter?: string;
  /** The decimal mark. By default the one that the numbers show. */
  decimal?: '.' | ',';
  /** Whether the first row holds names. By default it does, unless it is all numbers. */
  header?: boolean;
  /** The columns to read, by name. By default all. */
  columns?: readonly string[];
  /** Read a missing value as NaN. By default it is refused. */
  allowMissing?: boolean;
}

function chooseColumns(
  names: string[],
  first: number,
  wanted: readonly string[] | undefined,
  line: number,
): number[] {
  const placeOf = new Map<string, number>();
  for (let k = first; k < names.length; k++) {
    if (wanted && !wanted.includes(names[k])) continue;
    if (names[k] === '') throw parseError(line, `column ${k + 1} has no name; name it.`);
    if (placeOf.has(names[k])) throw parseError(line, `two columns are named ${show(names[k])}; rename one.`);
    placeOf.set(names[k], k);
  }
  return Array.from(wanted ? checkList(wanted, 'columns') : placeOf.keys(), (name) => {
    if (!placeOf.has(name))
      throw invalidInput(`There is no column ${show(name)}; use any of ${showList(names.slice(first))}.`);
    return placeOf.get(name)!;
  });
}

function readTable(
  input: TextOrBytes,
  options: TableOptions,
  needsHeader: boolean,
): Table & { hasHeader: boolean } {
  checkOptions(options, ['delimiter', 'decimal', 'header', 'columns', 'allowMissing']);
  for (const name of ['header', 'allowMissing'] as const) checkFlag(options[name], name);
  if (options.delimiter !== undefined && !/^[^"\r\n]$/.test(options.delimiter))
    throw invalidInput(`delimiter is ${show(options.delimiter)}; pass one character.`);
  const { rows: all, delimiter } = readRows(decode(input), options.delimiter);
  if (all.length === 0) throw parseError(1, 'the file is empty; pass a table.');
  const body = withoutTitle(all);
  const [header, rows] = splitHeader(body, delimiter, options.header, needsHeader);
  if (rows.length === 0)
    throw parseError(body[0].line, 'there are no rows under the header; pass the whole file.');

  const width = header?.length ?? usedWidth(rows[0]);
  for (const row of rows)
    if (row.cells.length < width || usedWidth(row) > width)
      throw parseError(
        row.line,
        `there are ${row.cells.length} cells where the table has ${width}; correct the row.`,
      );
  const isName = ({ cells: [cell] }: Row) =>
    !looksNumeric(cell) && !isMissing(cell) && Number.isNaN(toNumber(cell, '.'));
  const first = width > 1 && (header?.[0] === '' || rows.every(isName)) ? 1 : 0;
  const names = header ?? Array.from({ length: width }, (_, k) => String(k - first));
  if (first) checkNoTotal(rows[rows.length - 1], names);
  const places = chooseColumns(names, first, options.columns, body[0].line);

  const chosen = rows.map(({ line, cells }) => ({ line, cells: places.map((k) => cells[k]) }));
  const mark = checkChoice(options.decimal ?? decimalMarkOf(chosen, delimiter), ['.', ','], 'decimal');
  const data = buildBlock(rows.length, places.length, (i, j) => {
    const cell = chosen[i].cells[j];
    const value = toNumber(cell, mark);
    if (Number.isFinite(value) || (options.allowMissing && isMissing(cell))) return value;
    const fault = isMissing(cell)
      ? 'has a missing value; fill it in or remove the row'
      : `has ${show(cell)}, which is no number with "${mark}" as its decimal mark; correct it, or name the columns to read`;
    throw parseError(chosen[i].line, `column ${show(names[places[j]])} ${fault}.`);
  });
  const rowNames = first ? rows.map(({ cells }) => cells[0]) : undefined;
  return {
    columns: places.map((k) => names[k]),
    data: toMatrix(data),
    rowNames,
    hasHeader: header !== undefined,
  };
}

/**
 * Reads CSV or TSV with a header, as R, pandas and spreadsheets write it. A title above the header and empty rows
 * are skipped, and a first column that is unnamed or all text is taken as row names.
 *
 * @example
 * ```js
 * import { parseTable } from 'pathsum';
 *
 * const { columns, data } = parseTable('height;weight\n1,82;80\n1,65;58,5\n');
 * [columns, data.getRow(1)]; // → [['height', 'weight'], [1.65, 58.5]]
 * ```
 * @category Files
 */
export function parseTable(input: TextOrBytes, options: TableOptions = {}): Table {
  const { columns, data, rowNames } = readTable(input, options, true);
  return rowNames ? { columns, data, rowNames } : { columns, data };
}

/**
 * A matrix read from CSV.
 * @category Files
 */
export interface LabelledMatrix {
  /** The numbers. */
  readonly matrix: Matrix;
  /** The names of the rows, or else of the columns, if the file has any. */
  readonly labels?: string[];
}

/**
 * Reads a dense matrix from CSV or TSV, with or without labels on its rows and columns.
 * @category Files
 */
export function parseCsvMatrix(input: TextOrBytes, options: TableOptions = {}): LabelledMatrix {
  const { columns, data, rowNames, hasHeader } = readTable(input, options, false);
  if (!hasHeader) return rowNames ? { matrix: data, labels: rowNames } : { matrix: data };
  if (!data.isSquare()) return { matrix: data, labels: rowNames ?? columns };
  const moved = rowNames?.findIndex((name, k) => name !== columns[k] && columns.includes(name)) ?? -1;
  if (rowNames && moved >= 0 && !rowNames.every(looksNumeric))
    throw parseError(
      1,
      `${show(rowNames[moved])} has another place among the rows than among the columns; give both one order.`,
    );
  return { matrix: data, labels: !rowNames || rowNames.every(looksNumeric) ? columns : rowNames };
}
