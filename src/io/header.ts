// Which of the first rows of a table are its title, its header and its data.
import { type Phrase, show } from '../core/errors.js';
import { booleanOf, isMissing, looksLikeQuantity, looksNumeric } from './numerals.js';
import { headOf, type Row } from './rows.js';
import { parseError } from './text.js';

const filledCells = ({ cells }: Row) => cells.filter(Boolean).length;
const isValue = (cell: string) => looksNumeric(cell) || isMissing(cell);

/** Without the empty cells that spreadsheets add at the end. */
export const usedWidth = ({ cells }: Row) => cells.findLastIndex(Boolean) + 1;

/** A line of text that is narrower than what follows, and no row of data with empty cells. */
function isTitle(row: Row, next: Row | undefined, header?: boolean): boolean {
  if (!next || row.cells.every(isValue)) return false;
  const isDataNext = next.cells.some(looksNumeric) || next.cells.every(isValue);
  if (
    isDataNext &&
    row.cells.length === next.cells.length &&
    (header === false || row.cells.slice(1).some(looksNumeric))
  )
    return false;
  // A header may be one cell narrower than its data, for the row names.
  return filledCells(row) < (isDataNext ? filledCells(next) - 1 : Math.max(2, filledCells(next)));
}

/** Numbers, perhaps after a row name, and not labels that look like numbers. */
function looksLikeData(row: Row, next?: Row): boolean {
  const [corner, ...rest] = row.cells.slice(0, usedWidth(row));
  // R quotes every name and no number.
  if (
    next &&
    usedWidth(row) === row.quoted?.filter(Boolean).length &&
    next.cells.some((cell, k) => !next.quoted?.[k] && looksNumeric(cell)) &&
    !rest.some((cell) => cell.includes(','))
  )
    return false;
  if (rest.length === 0) return looksNumeric(corner);
  // pandas leaves the corner empty, above ids that rise or that come again down the side.
  const areIds =
    corner === '' && rest.every((cell) => /^\d+$/.test(cell)) && new Set(rest).size === rest.length;
  if (
    areIds &&
    (rest.includes(next?.cells[0] ?? '') ||
      rest.every((cell, k) => k === 0 || Number(cell) > Number(rest[k - 1])))
  )
    return false;
  return rest.every(isValue);
}

/** The names in a comment, as numpy.savetxt writes its header, if there is one for each column. */
function namesIn(remark: string, delimiter: string, width: number): string[] | undefined {
  const splits = [delimiter, ',', ' '].map((mark) => headOf(remark.replace(/^#+/, ''), mark)[0]?.cells ?? []);
  return splits.find((names) => names.length === width && !names.every(looksNumeric));
}

/** R's write.table leaves out the name of the column of row names. With commas, so does a comma inside a number seem to. */
function checkExtraCell(names: string[], rows: Row[]): void {
  if (rows.some(({ cells, quoted }) => quoted?.[0] || !looksNumeric(cells[0]))) return;
  const fault = (cause: Phrase) =>
    parseError(
      rows[0].line,
      (say) =>
        `there is one more cell than names, so ${cause(say)}, or ${say.option('rowNames', true)} if the first cell is a name.`,
    );
  if (names.length === 1)
    throw fault((say) => `a comma may be a decimal mark or a delimiter; pass ${say.option('decimal', ',')}`);
  const groupOf = ({ cells }: Row) =>
    cells.findIndex((cell, k) => /^\d{3}(\.\d*)?$/.test(cell) && /^-?\d{1,3}$/.test(cells[k - 1] ?? ''));
  const counts = rows.length > 3 && rows.every(({ cells }, i) => Number(cells[0]) === i + 1);
  if (
    !counts &&
    rows.every((row) => groupOf(row) > 0) &&
    !rows.every(({ cells }) => names.includes(cells[0]))
  )
    throw fault(
      () =>
        `${show(rows[0].cells.slice(groupOf(rows[0]) - 1, groupOf(rows[0]) + 1).join())} may be one number; remove its separator`,
    );
  if (new Set(rows.map(({ cells }) => cells[0])).size < rows.length)
    throw fault(() => 'a comma may lie inside a number; quote such numbers');
}

export interface Layout {
  /** Of all columns, with '' for one of row names. Undefined without a header. */
  readonly names?: string[];
  readonly headerLine: number;
  /** The first rows of data. */
  readonly head: Row[];
}

export function layoutOf(
  all: Row[],
  delimiter: string,
  { header, rowNames }: { header?: boolean; rowNames?: boolean },
  needsHeader: boolean,
): Layout {
  // "#a,b" is a comment, unless all rows are named like that.
  const isComment = (row: Row) =>
    row.remark !== undefined &&
    (row.cells.length === 0 || !(isMissing(row.cells[0]) || row.cells.slice(1).some(looksNumeric)));
  const top = all.findIndex((row) => !isComment(row));
  const remarked = all[top - 1];
  const body = top < 0 ? [] : all.slice(top).filter(({ cells }) => cells.length > 0);
  // In one column of text, nothing sets a title apart from the rest.
  const isOneText = body.every(({ cells }) => cells.length === 1 && !looksNumeric(cells[0]));
  const rows = body.slice(isOneText ? 0 : body.findIndex((row, r) => !isTitle(row, body[r + 1], header)));
  if (rows.length === 0) throw parseError(1, 'the file is empty; pass a table.');

  const [first, ...rest] = rows;
  const isData = looksLikeData(first, rest[0]);
  const remarkedNames =
    header !== false && isData && remarked && namesIn(remarked.remark!, delimiter, first.cells.length);
  if (remarkedNames) return { names: remarkedNames, headerLine: remarked.line, head: rows };
  if (!(header ?? !isData)) {
    if (header === false || !needsHeader) return { headerLine: first.line, head: rows };
    throw parseError(
      first.line,
      (say) =>
        `the first row is numbers; add a header, or pass ${say.option('header', false)} or ${say.option('header', true)}.`,
    );
  }
  const names = first.cells.slice(0, usedWidth(first));
  const isWider = (row: Row) => usedWidth(row) > names.length || row.cells.length > first.cells.length;
  if (rowNames !== false && rest.some((row) => usedWidth(row) === names.length + 1) && rest.every(isWider)) {
    if (delimiter === ',' && !rowNames) checkExtraCell(names, rest);
    names.unshift('');
  }
  if (names[0] === 'Unnamed: 0') names[0] = '';
  return { names, headerLine: first.line, head: rest };
}

/** Whether the first cells are all text, or all codes in quotes beside numbers without them. */
export function hasRowNames(rows: Iterable<Row>): boolean {
  let [areTexts, areCodes, areBooleans, isBesideNumbers, count] = [true, true, true, false, 0];
  let unit: string | undefined;
  for (const { cells, quoted } of rows) {
    const [cell] = cells;
    areTexts &&= !looksNumeric(cell) && !isMissing(cell) && !looksLikeQuantity(cell);
    areCodes &&= !!quoted?.[0] && /^\d+$/.test(cell);
    areBooleans &&= !Number.isNaN(booleanOf(cell));
    if (!areTexts && !areCodes) return false;
    isBesideNumbers ||= cells.some((other, k) => !quoted?.[k] && looksNumeric(other));
    // "5 kg" above "7 kg" is a column of values.
    const own = /^[\d.,]{1,30} ?(\p{L}[\p{L}/²³]{0,7})$/u.exec(cell)?.[1] ?? '';
    unit = count++ === 0 || own === unit ? own : '';
  }
  return areTexts ? !((unit || areBooleans) && count > 1) : isBesideNumbers;
}
