// Which rows of a table are its title, its header and its data.
import { show } from '../errors.js';
import { isMissing } from './numerals.js';
import { looksNumeric, type Row } from './rows.js';
import { parseError } from './text.js';

const filled = ({ cells }: Row) => cells.filter(Boolean).length;

/** Without the empty cells that spreadsheets add at the end. */
export const usedWidth = ({ cells }: Row) => cells.findLastIndex(Boolean) + 1;

/** Leaves out a title: lines of text at the top that are narrower than what follows. */
export function withoutTitle(rows: Row[]): Row[] {
  const isValues = ({ cells }: Row) => cells.every((cell) => looksNumeric(cell) || isMissing(cell));
  const isTitle = (row: Row, next?: Row) => {
    if (!next || isValues(row)) return false;
    // A header may be one cell narrower than its data, for the row names.
    const isDataNext = next.cells.some(looksNumeric) || isValues(next);
    return filled(row) < (isDataNext ? filled(next) - 1 : Math.max(2, filled(next)));
  };
  return rows.slice(rows.findIndex((row, r) => !isTitle(row, rows[r + 1])));
}

/** Numbers, perhaps after a row name. Rising whole numbers after an empty corner are a header, as pandas writes it. */
function looksLikeData(row: Row): boolean {
  const [corner, ...rest] = row.cells.slice(0, usedWidth(row));
  if (rest.length === 0) return looksNumeric(corner);
  if (
    corner === '' &&
    rest.every((cell, k) => /^\d+$/.test(cell) && (k === 0 || Number(cell) > Number(rest[k - 1])))
  )
    return false;
  return rest.every((cell) => looksNumeric(cell) || isMissing(cell));
}

/** The names of all columns, with '' for one of row names, and the rows under them. */
export function splitHeader(
  rows: Row[],
  delimiter: string,
  header: boolean | undefined,
  needsHeader: boolean,
): [string[] | undefined, Row[]] {
  const [first, ...rest] = rows;
  if (!(header ?? !looksLikeData(first))) {
    if (header === false || !needsHeader) return [undefined, rows];
    throw parseError(
      first.line,
      'the first row is numbers; add a header, or pass { header: false } or { header: true }.',
    );
  }
  const names = first.cells.slice(0, usedWidth(first));
  // R's write.table leaves out the name of the column of row names.
  const isWider = (row: Row) => usedWidth(row) > names.length || row.cells.length > first.cells.length;
  if (rest.length > 0 && usedWidth(rest[0]) === names.length + 1 && rest.every(isWider)) {
    if (delimiter === ',' && names.length === 1 && looksNumeric(rest[0].cells[0]))
      throw parseError(
        rest[0].line,
        "there is one more cell than names, so a comma may be a decimal mark or a delimiter; pass { delimiter: ';' }, or name every column.",
      );
    names.unshift('');
  }
  if (names[0] === 'Unnamed: 0') names[0] = '';
  return [names, rest];
}

/** A spreadsheet's row of totals would pass for one more case. */
export function checkNoTotal({ line, cells: [name] }: Row, columns: string[]): void {
  if (/^(grand )?(totals?|sum|summe):?$/i.test(name) && !columns.includes(name))
    throw parseError(
      line,
      `the row ${show(name)} looks like a total; remove it, or rename it if it is data.`,
    );
}
