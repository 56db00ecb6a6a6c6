import type { Matrix } from 'ml-matrix';
import { show } from '../core/errors.js';
import { looksNumeric } from './numerals.js';
import { type FullTable, readTable, type TableOptions } from './table.js';
import { parseError, type TextOrBytes } from './text.js';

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
  return labelledMatrixOf(readTable(input, options, false));
}

export function labelledMatrixOf({ columns, data, rowNames, hasHeader }: FullTable): LabelledMatrix {
  if (!hasHeader) return rowNames ? { matrix: data, labels: rowNames } : { matrix: data };
  if (!data.isSquare()) return { matrix: data, labels: rowNames ?? columns };
  if (!rowNames) return { matrix: data, labels: columns };

  const [down, across] = [rowNames.map(keyOf), columns.map(keyOf)];
  const known = new Set(across);
  const moved = down.findIndex((key, k) => key !== across[k] && known.has(key));
  // Rows that are merely counted say nothing of their order, unless the columns bear the same numbers.
  const areCounted =
    [0, 1].some((base) => down.every((key, k) => key === String(base + k))) &&
    !down.every((key) => known.has(key));
  if (moved >= 0 && !areCounted)
    throw parseError(
      1,
      `${show(rowNames[moved])} has another place among the rows than among the columns; give both one order.`,
    );
  return {
    matrix: data,
    labels:
      areCounted || (rowNames.every(looksNumeric) && columns.some((name, k) => name !== `X${rowNames[k]}`))
        ? columns
        : rowNames,
  };
}

/** A label without what programs do to a numeric one: R's X before it, leading zeros, and pandas's ".0". */
export function keyOf(label: string): string {
  return /^X?(\d{1,15})(\.0)?$/.test(label) ? String(Number(label.replace('X', ''))) : label;
}
