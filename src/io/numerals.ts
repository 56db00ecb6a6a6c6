// Numbers as spreadsheets write them, with a decimal point or a decimal comma.
import { show } from '../errors.js';
import type { Row } from './rows.js';
import { parseError } from './text.js';

export type DecimalMark = '.' | ',';

export const isMissing = (cell: string) => /^(|na|nan|n\/a|#n\/a|null|none|\.|-|\?)$/i.test(cell);

const SYNTAX = {
  '.': /^[+-]?(\d+|[1-9]\d{0,2}([, '’\u00a0\u202f]\d{3})+|(?=\.\d))(\.\d*)?(e[+-]?\d+)?$/i,
  ',': /^[+-]?(\d+|[1-9]\d{0,2}([. '’\u00a0\u202f]\d{3})+|(?=,\d))(,\d*)?(e[+-]?\d+)?$/i,
};

/** NaN unless the cell is a number in this convention. */
export function toNumber(cell: string, mark: DecimalMark): number {
  const text = cell.replace('−', '-');
  if (!SYNTAX[mark].test(text)) return NaN;
  return Number(
    mark === '.' ? text.replace(/[^\d.e+-]/gi, '') : text.replace(/[^\d,e+-]/gi, '').replace(',', '.'),
  );
}

/** The mark that the first telling cell shows. "1,234" tells nothing: it is a number in both conventions. */
export function decimalMarkOf(rows: Row[], delimiter: string): DecimalMark {
  let doubt: [line: number, cell: string] | undefined;
  const usual = delimiter === ';' ? ',' : '.';
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell)) continue;
      const [point, comma] = [toNumber(cell, '.'), toNumber(cell, ',')].map((value) => !Number.isNaN(value));
      if (point !== comma) return point ? '.' : ',';
      if (point && !cell.includes(usual)) doubt ??= [line, cell];
    }
  }
  if (!doubt) return usual;
  throw parseError(
    doubt[0],
    `${show(doubt[1])} may have a decimal mark or a thousands separator; pass { decimal: '.' } or { decimal: ',' }.`,
  );
}
