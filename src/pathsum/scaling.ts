import { nearestPowerOfTwo } from '../dense/vector.js';
import { PathSumError } from '../errors.js';
import { forEachEntry } from '../matrix/algebra.js';
import type { SparseMatrix } from '../matrix/sparse.js';

/** A matrix A with powers of two R and C that bring the entries of R·A·C to about 1, and round nothing. */
export interface Scaled {
  readonly matrix: SparseMatrix;
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

/** Symmetric scales that bring the diagonal to about 1, or a variable whose diagonal is not positive. */
export function scaleByDiagonal(matrix: SparseMatrix): Scaled | number {
  const scale = matrix.diagonal();
  const failed = scale.findIndex((value) => value <= 0);
  if (failed >= 0) return failed;
  for (let i = 0; i < scale.length; i++)
    scale[i] = scale[i] >= 0.5 && scale[i] <= 2 ? 1 : nearestPowerOfTwo(1 / Math.sqrt(scale[i]));
  return { matrix, rowScale: scale, columnScale: scale };
}

function checkNotEmpty(largest: Float64Array, line: string): void {
  const i = largest.indexOf(0);
  if (i < 0) return;
  const message = `The matrix is singular: ${line} ${i} is all zeros. Remove that variable or give it a value.`;
  throw new PathSumError('NOT_INVERTIBLE', message, { indices: [i] });
}

/**
 * Scales that bring the mean logarithm of each row and column to zero (Curtis and Reid), which undoes any choice
 * of units, and then the largest entry of each to about 1 (Ruiz).
 */
export function equilibrate(matrix: SparseMatrix): Scaled {
  const size = matrix.rows;
  const [row, column] = [new Float64Array(size), new Float64Array(size)];
  const logs = matrix.values.map((value) => Math.log2(Math.abs(value)));
  const eachLog = (visit: (i: number, j: number, log: number) => void) => {
    let at = -1;
    forEachEntry(matrix, (i, j) => logs[++at] > -Infinity && visit(i, j, logs[at] + row[i] + column[j]));
  };
  const [inRow, inColumn] = [new Float64Array(size), new Float64Array(size)];
  eachLog((i, j) => [inRow[i]++, inColumn[j]++]);
  checkNotEmpty(inRow, 'row');
  checkNotEmpty(inColumn, 'column');

  const [ofRow, ofColumn] = [new Float64Array(size), new Float64Array(size)];
  const settle = (start: number, measure: (i: number, j: number, log: number) => void) => {
    for (let round = 0, change = Infinity; round < 30 && change > 0.5; round++) {
      ofRow.fill(start);
      ofColumn.fill(start);
      eachLog(measure);
      change = 0;
      for (let i = 0; i < size; i++) {
        row[i] -= ofRow[i] / 2;
        column[i] -= ofColumn[i] / 2;
        change = Math.max(change, Math.abs(ofRow[i]), Math.abs(ofColumn[i]));
      }
    }
  };
  settle(0, (i, j, log) => {
    ofRow[i] += log / inRow[i];
    ofColumn[j] += log / inColumn[j];
  });
  settle(-Infinity, (i, j, log) => {
    ofRow[i] = Math.max(ofRow[i], log);
    ofColumn[j] = Math.max(ofColumn[j], log);
  });
  const power = (log: number) => nearestPowerOfTwo(2 ** log);
  return { matrix, rowScale: row.map(power), columnScale: column.map(power) };
}
