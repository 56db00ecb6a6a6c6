// The plain forms in which real sparse matrices are passed and returned.
import { checkChoice, checkIndices, checkList, checkOptions, checkSize } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { owners } from '../graph/adjacency.js';

/**
 * A matrix as a list of entries. Repeated entries add up, and zeros stay in the pattern.
 * @category Matrices
 */
export interface Triplets {
  /** The number of rows. */
  rows: number;
  /** The number of columns. */
  columns: number;
  /** The row of each entry. */
  rowIndices: ArrayLike<number>;
  /** The column of each entry. */
  columnIndices: ArrayLike<number>;
  /** The value of each entry. */
  values: ArrayLike<number>;
  /** Whether each entry also stands for its mirror image. Give each pair once, in either triangle. */
  symmetric?: boolean;
}

/**
 * A matrix in compressed rows (CSR) or compressed columns (CSC), as plain data.
 * @category Matrices
 */
export interface Compressed<Indices = ArrayLike<number>, Values = ArrayLike<number>> {
  /** The number of rows. */
  rows: number;
  /** The number of columns. */
  columns: number;
  /** Whether the entries are listed row by row, or column by column. */
  by: 'rows' | 'columns';
  /** Row or column k has the entries from `start[k]` up to `start[k + 1]`. */
  start: Indices;
  /** The column of each entry, or its row. */
  indices: Indices;
  /** The value of each entry. */
  values: Values;
}

export function checkAxis(by: Compressed['by']): Compressed['by'] {
  return checkChoice(by, ['rows', 'columns'], 'by');
}

/** The indices and values are not checked yet. */
export function tripletsOfCompressed(compressed: Compressed): Triplets {
  const { rows, columns, by, indices, values } = checkOptions(compressed, [
    'rows',
    'columns',
    'by',
    'start',
    'indices',
    'values',
  ]);
  const [size, others] = checkAxis(by) === 'rows' ? [rows, columns] : [columns, rows];
  const { length } = checkList(indices, 'indices');
  if (checkList(compressed.start, 'start').length !== checkSize(size, by) + 1)
    throw invalidInput(
      `start has ${compressed.start.length} values; pass ${size + 1}, one more than there are ${by}.`,
    );
  if (checkList(values, 'values').length !== length)
    throw invalidInput(`There are ${length} indices and ${values.length} values; pass as many of each.`);
  const start = checkIndices(compressed.start, length + 1, 'start');
  const bad = start.findIndex(
    (first, k) => (k === 0 ? first !== 0 : first < start[k - 1]) || (k === size && first !== length),
  );
  if (bad >= 0)
    throw invalidInput(
      `start[${bad}] is ${start[bad]}; pass values that rise from 0 to ${length}, the number of entries.`,
    );
  const neighbors = checkIndices(indices, checkSize(others, by === 'rows' ? 'columns' : 'rows'), 'indices');
  const lines = owners({ size, start, neighbors });
  const [rowIndices, columnIndices] = by === 'rows' ? [lines, neighbors] : [neighbors, lines];
  return { rows, columns, rowIndices, columnIndices, values };
}
