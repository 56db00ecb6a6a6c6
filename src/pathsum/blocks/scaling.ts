import { addScaled, maxNorm, nearestPowerOfTwo } from '../../dense/vector.js';
import { PathSumError } from '../../errors.js';
import { forEachEntry } from '../../matrix/algebra.js';
import type { SparseMatrix } from '../../matrix/sparse.js';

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

function checkNotEmpty(counts: Float64Array, line: string): void {
  const i = counts.indexOf(0);
  if (i < 0) return;
  const message = `The matrix is singular: ${line} ${i} is all zeros. Remove that variable or give it a value.`;
  throw new PathSumError('NOT_INVERTIBLE', message, { indices: [i] });
}

/** Rows whose sizes differ by more than this many bits are taken to be in different units. */
const SAME_UNITS = 10;

/**
 * Scales that bring the largest entry of each row and column to about 1 (Ruiz). Where units differ that is not
 * enough, and the mean logarithms are first brought to zero (Curtis and Reid), which undoes any choice of units. But
 * it also mistakes a tiny entry for a small unit, so it may move a scale no further than the units differ.
 */
export function equilibrate(matrix: SparseMatrix): Scaled {
  const size = matrix.rows;
  // The logarithms of the scales of the rows, and after them of the columns.
  const shifts = new Float64Array(2 * size);
  const logs = matrix.values.map((value) => Math.log2(Math.abs(value)));
  const eachLog = (visit: (line: number, log: number) => void) => {
    let at = -1;
    forEachEntry(matrix, (i, j) => {
      if (logs[++at] === -Infinity) return;
      visit(i, logs[at] + shifts[i] + shifts[size + j]);
      visit(size + j, logs[at] + shifts[i] + shifts[size + j]);
    });
  };
  const counts = new Float64Array(2 * size);
  eachLog((line) => counts[line]++);
  checkNotEmpty(counts.subarray(0, size), 'row');
  checkNotEmpty(counts.subarray(size), 'column');

  const measures = new Float64Array(2 * size);
  const settle = (start: number, measure: (line: number, log: number) => void) => {
    for (let round = 0; round < 30 && (round === 0 || maxNorm(measures) > 0.5); round++) {
      measures.fill(start);
      eachLog(measure);
      addScaled(shifts, -0.5, measures);
    }
  };
  const byLargest = () => settle(-Infinity, (line, log) => (measures[line] = Math.max(measures[line], log)));

  byLargest();
  const spread =
    2 *
    (shifts.reduce((a, b) => Math.max(a, b), -Infinity) - shifts.reduce((a, b) => Math.min(a, b), Infinity));
  if (spread > SAME_UNITS) {
    const before = shifts.slice();
    settle(0, (line, log) => (measures[line] += log / counts[line]));
    before.forEach(
      (shift, line) => (shifts[line] = Math.max(shift - spread, Math.min(shift + spread, shifts[line]))),
    );
    byLargest();
  }
  const scales = shifts.map((shift) => nearestPowerOfTwo(2 ** shift));
  return { matrix, rowScale: scales.subarray(0, size), columnScale: scales.subarray(size) };
}
