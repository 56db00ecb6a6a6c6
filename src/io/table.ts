import type { Matrix } from 'ml-matrix';
import { allocate, Block, toMatrix } from '../algebra/index.js';
import { checkChoice, checkFlag, checkList, checkOptions } from '../core/arguments.js';
import { invalidInput, show, showList, type Wording } from '../core/errors.js';
import { findDelimiter } from './delimiter.js';
import { hasRowNames, layoutOf, usedWidth } from './header.js';
import { booleanOf, decimalMarkOf, isMissing, looksComplex, looksNumeric, toNumber } from './numerals.js';
import { headOf, type Row, rowsOfText } from './rows.js';
import { countLines, decode, parseError, type TextOrBytes, tooLarge } from './text.js';
import { TotalsCheck } from './totals.js';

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
  /** Whether the first column holds names. By default it does if it is unnamed, all text, or codes in quotes. */
  rowNames?: boolean;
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
  const [placeOf, isWanted] = [new Map<string, number>(), wanted && new Set(wanted)];
  for (let k = first; k < names.length; k++) {
    if (isWanted && !isWanted.has(names[k])) continue;
    if (names[k] === '') throw parseError(line, `column ${k + 1} has no name; name it.`);
    if (placeOf.has(names[k])) throw parseError(line, `two columns are named ${show(names[k])}; rename one.`);
    placeOf.set(names[k], k);
  }
  return Array.from(wanted ?? placeOf.keys(), (name) => {
    if (!placeOf.has(name))
      throw invalidInput(`There is no column ${show(name)}; use any of ${showList(names.slice(first))}.`);
    return placeOf.get(name)!;
  });
}

/** Each name is a string of its own, of some 50 bytes. */
const MAX_NAMES = 10_000_000;

export interface FullTable extends Table {
  readonly hasHeader: boolean;
}

/** Finds the delimiter, the header and the row names. Each call of `rows` then passes over the data once more. */
export function scanTable(input: TextOrBytes, options: TableOptions, needsHeader: boolean) {
  const { decimal } = checkOptions(options, [
    'delimiter',
    'decimal',
    'header',
    'rowNames',
    'columns',
    'allowMissing',
  ]);
  for (const name of ['header', 'rowNames', 'allowMissing'] as const) checkFlag(options[name], name);
  if (decimal !== undefined) checkChoice(decimal, ['.', ','], 'decimal');
  const wanted =
    options.columns === undefined ? undefined : Array.from(checkList(options.columns, 'columns'));
  const { text, delimiter } = findDelimiter(decode(input), options.delimiter, decimal);
  // A fault in the quotes of the first rows comes before any guess from them.
  const top = rowsOfText(text, delimiter);
  for (let k = 0; k < 3; k++) top.next();
  const {
    names: header,
    headerLine,
    head,
  } = layoutOf(headOf(text, delimiter), delimiter, options, needsHeader);
  if (head.length === 0)
    throw parseError(
      headerLine,
      `there are no rows under the header; pass the whole file${/\n\s*#/.test(text) ? ', with quotes around a first cell that starts with # and is no comment' : ''}.`,
    );
  const width =
    header?.length ??
    Math.max(...head.filter(({ cells }) => cells.length === head[0].cells.length).map(usedWidth));

  function* rows(): Generator<Row> {
    for (const row of rowsOfText(text, delimiter, width)) {
      const fits = row.cells.length === width || (row.cells.length > width && usedWidth(row) <= width);
      const isRemarkedRecord =
        row.remark !== undefined &&
        /^[\s#]/.test(row.remark) &&
        fits &&
        header !== undefined &&
        row.line > headerLine;
      if ((row.line < head[0].line && !isRemarkedRecord) || (row.remark !== undefined && !fits)) continue;
      // "# 1,2,3" among numbers is a row that was commented out. Among labels it may be a row named "# 1".
      const isAllNumbers = () =>
        row.cells.slice(1).every(looksNumeric) && head.every(({ cells }) => looksNumeric(cells[0]));
      if (isRemarkedRecord && isAllNumbers()) continue;
      if (/^[\s#]/.test(row.remark ?? '') && !isRemarkedRecord) continue;
      if (isRemarkedRecord)
        throw parseError(
          row.line,
          `${show(row.cells[0])} may begin a comment or a row of data; put that cell in quotes to keep the row, or delete the line.`,
        );
      const hint = (say: Wording) =>
        delimiter === ',' && Math.max(width, row.cells.length) === 2
          ? `, or pass ${say.option('decimal', ',')} if commas are decimal marks`
          : '';
      if (!fits)
        throw parseError(
          row.line,
          (say) =>
            `there are ${row.cells.length} cells where the table has ${width}; correct the row${hint(say)}.`,
        );
      yield row;
    }
  }
  const isAskedFor = header !== undefined && wanted?.includes(header[0]) && header[0] !== '';
  const first = Number(
    options.rowNames ?? (width > 1 && !isAskedFor && (header?.[0] === '' || hasRowNames(rows()))),
  );
  const names = header ?? Array.from({ length: width }, (_, k) => String(k - first));
  // No row is shorter than its delimiters.
  const mostRows = Math.min(1 + countLines(text, 0, text.length), Math.ceil((text.length + 1) / width));
  const placesOf = (columns: readonly string[] | undefined, from: number) =>
    chooseColumns(names, from, columns, headerLine);
  return { names, first, rows, delimiter, placesOf, mostRows, hasHeader: header !== undefined };
}

/** Passes over the text a few times, so that no more is held than one row and the numbers. */
export function readTable(
  input: TextOrBytes,
  options: TableOptions,
  needsHeader: boolean,
  convert = toNumber,
): FullTable {
  const { names, first, rows, delimiter, placesOf, mostRows, hasHeader } = scanTable(
    input,
    options,
    needsHeader,
  );
  const { decimal, allowMissing } = options;
  const places = placesOf(options.columns, first);
  const mark = decimal ?? decimalMarkOf(rows(), places, delimiter);

  const numberIn = ({ line, cells }: Row, k: number) => {
    const value = convert(cells[k], mark);
    if (Number.isNaN(value) && convert === toNumber && cells[k].length > 1 && booleanOf(cells[k]) >= 0)
      return booleanOf(cells[k]);
    if (Number.isFinite(value) || (allowMissing && isMissing(cells[k]))) return value;
    const fault = (say: Wording) =>
      isMissing(cells[k])
        ? 'has a missing value; fill it in or remove the row'
        : looksComplex(cells[k])
          ? `has the complex number ${show(cells[k])}; pass real ones, or use ${say.generalInverse}`
          : `has ${show(cells[k])}, which is no number with "${mark}" as its decimal mark; correct it, or ${k === 0 ? `pass ${say.option('rowNames', true)} if it is a name` : needsHeader ? `leave it out of ${say.option('columns')}` : 'remove that column'}`;
    throw parseError(line, (say) => `column ${show(names[k])} ${fault(say)}.`);
  };
  // Memory that is not written to is not taken.
  const values = allocate(mostRows * places.length);
  const [rowNames, totals] = [[] as string[], new TotalsCheck(names, mark)];
  let count = 0;
  for (const row of rows()) {
    for (let j = 0; j < places.length; j++) values[count * places.length + j] = numberIn(row, places[j]);
    if (first && rowNames.push(row.cells[0]) > MAX_NAMES)
      throw tooLarge(`The table has over ${MAX_NAMES} row names`);
    // The last row of a square matrix may well be the sum of the others.
    if (needsHeader || (first && count >= places.length)) totals.add(row);
    count++;
  }
  totals.check();
  return {
    columns: places.map((k) => names[k]),
    data: toMatrix(new Block(count, places.length, values.subarray(0, count * places.length))),
    rowNames: first ? rowNames : undefined,
    hasHeader,
  };
}

/**
 * Reads CSV or TSV with a header, as R, pandas and spreadsheets write it. A title, comments and empty rows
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
