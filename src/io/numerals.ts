// Numbers as spreadsheets write them, with a decimal point or a decimal comma.
import { show } from '../core/errors.js';
import { parseError } from './text.js';

export type DecimalMark = '.' | ',';

/** As R, pandas, Stata and spreadsheets in several languages write it. */
export const isMissing = (cell: string) =>
  /^(|na|nan|nat|<na>|n\/a|#n\/a|#nv|#n\/d|#n\/b|null|none|\.|-|\?)$/i.test(cell);

/** In English, German, French, Spanish, Italian, Portuguese and Dutch. */
const TRUE = /^(true|yes|wahr|ja|vrai|oui|verdadero|s[iíì]|vero|verdadeiro|sim|waar)$/i;
const FALSE = /^(false|no|falsch|nein|faux|non|falso|não|onwaar|nee)$/i;

/** 1 or 0, and NaN unless the cell is a boolean. */
export function booleanOf(cell: string): number {
  return cell === 'T' || TRUE.test(cell) ? 1 : cell === 'F' || FALSE.test(cell) ? 0 : NaN;
}

/** No number is written longer than this, and the patterns below take time that grows faster than the length. */
const LONGEST_NUMBER = 400;

const UNSIGNED = String.raw`(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?`;
/** As R, MATLAB, Julia and spreadsheets write it, or in NumPy's parentheses. */
const COMPLEX = new RegExp(
  String.raw`^\(?(?:([+-]?${UNSIGNED}) ?(?=[+-]))?([+-]?) ?(${UNSIGNED})(?:[ij]|im)\)?$`,
  'i',
);

export const looksComplex = (cell: string) => cell.length <= LONGEST_NUMBER && COMPLEX.test(cell);

/** Loosely: what is meant as a number in some convention. "2i" alone is more often a label. */
export const looksNumeric = (cell: string) =>
  cell.length <= LONGEST_NUMBER &&
  (/^[+−-]?[.,]?\d[\d.,'’\u00a0\u202f]*(e[+-]?\d+)?$/i.test(cell) ||
    (/[+-]|j$/.test(cell) && COMPLEX.test(cell)));

/** The real or the imaginary part of a cell that may be complex. */
export function complexPart(part: 're' | 'im', cell: string, mark: DecimalMark): number {
  const [, re = '0', sign, im] = (looksComplex(cell) && COMPLEX.exec(cell)) || [cell, cell, '', '0'];
  return toNumber(part === 're' ? re : sign + im, mark);
}

/** A number with a sign of currency, percent or comparison, or an infinity: a value, though none that can be read. */
export const looksLikeQuantity = (cell: string) =>
  cell.length <= LONGEST_NUMBER &&
  /^[(<>≤≥~≈+−-]*([A-Z]{0,2}\p{Sc})?\s?[+−-]?([.,]?\d[\d.,'’\s]*(e[+-]?\d+)?|inf(inity)?|∞)\s?([%‰°]|\p{Sc})?\)?$/iu.test(
    cell,
  );

const SYNTAX = {
  '.': /^[+-]?(\d+|[1-9]\d{0,2}([, '’\u00a0\u202f]\d{3})+|(?=\.\d))(\.\d*)?(e[+-]?\d+)?$/i,
  ',': /^[+-]?(\d+|[1-9]\d{0,2}([. '’\u00a0\u202f]\d{3})+|(?=,\d))(,\d*)?(e[+-]?\d+)?$/i,
};

/** NaN unless the cell is a number in this convention. */
export function toNumber(cell: string, mark: DecimalMark): number {
  if (mark === '.' ? /^-?\d+(\.\d*)?(e[+-]?\d+)?$/.test(cell) : /^-?\d+$/.test(cell)) return Number(cell);
  const text = cell.replace('−', '-');
  if (!SYNTAX[mark].test(text)) return NaN;
  return Number(
    mark === '.' ? text.replace(/[^\d.e+-]/gi, '') : text.replace(/[^\d,e+-]/gi, '').replace(',', '.'),
  );
}

/** The mark that the first telling cell shows. "1,234" tells nothing: it is a number in both conventions. */
export function decimalMarkOf(
  rows: Iterable<{ line: number; cells: string[] }>,
  places: number[],
  delimiter: string,
): DecimalMark {
  let doubt: [line: number, cell: string] | undefined;
  const usual = delimiter === ';' ? ',' : '.';
  for (const { line, cells } of rows) {
    for (const k of places) {
      const cell = cells[k] ?? '';
      if (!cell.includes('.') && !cell.includes(',')) continue;
      const [point, comma] = (['.', ','] as const).map(
        (mark) => !Number.isNaN(complexPart('re', cell, mark) + complexPart('im', cell, mark)),
      );
      if (point !== comma) return point ? '.' : ',';
      if (point && !cell.includes(usual)) doubt ??= [line, cell];
    }
  }
  if (!doubt) return usual;
  throw parseError(
    doubt[0],
    (say) =>
      `${show(doubt[1])} may have a decimal mark or a thousands separator; pass ${say.option('decimal', '.')} or ${say.option('decimal', ',')}.`,
  );
}
