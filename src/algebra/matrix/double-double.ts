// Vectors in double-double, for residuals: a sum that cancels keeps its digits.
import type { Adjacency } from '../graph/adjacency.js';
import { addDoubleDouble, productError, sumError } from '../kernels/rounding-errors.js';
import { type DoubleDouble, doubleDoubleRing } from '../rings/double-double.js';
import { resolve } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { vectorOfParts } from '../sparse/typed-vector.js';
import type { SparseMatrix } from './sparse.js';

/** Entry i is hi[i] + lo[i]. */
export interface DoubleDoubles {
  readonly hi: Float64Array;
  readonly lo: Float64Array;
}

/** A double-double vector that shares the memory of x. */
export function asDoubleDoubles(x: Float64Array): DoubleDoubles {
  return { hi: x, lo: new Float64Array(x.length) };
}

/** Most entries of differences and selections are ±1. */
function roundingOf(a: number, b: number, product: number): number {
  return a === 1 || a === -1 ? 0 : productError(a, b, product);
}

/** y[i] += a·(hi + lo) */
export function addTerm(y: DoubleDoubles, i: number, a: number, hi: number, lo: number): void {
  addDoubleDouble(y.hi, i, y.lo, i, a * hi, roundingOf(a, hi, a * hi) + a * lo);
}

/** y += sign·A·x. The errors of a row are gathered beside its sum (Ogita, Rump and Oishi). */
export function addAccurateProduct(
  y: DoubleDoubles,
  sign: number,
  matrix: SparseMatrix,
  { hi, lo }: DoubleDoubles,
): DoubleDoubles {
  const { rows, pattern, values } = matrix;
  const { start, neighbors } = pattern;
  for (let i = 0; i < rows; i++) {
    let sum = y.hi[i];
    let error = y.lo[i];
    for (let at = start[i], end = start[i + 1]; at < end; at++) {
      const a = sign * values[at];
      const term = a * hi[neighbors[at]];
      error +=
        sumError(sum, term, (sum += term)) + (roundingOf(a, hi[neighbors[at]], term) + a * lo[neighbors[at]]);
    }
    y.hi[i] = sum + error;
    y.lo[i] = sumError(sum, error, y.hi[i]);
  }
  return y;
}

/** The symmetric matrix with these values on a pattern. */
export function overDoubleDoubles(
  pattern: Adjacency,
  { hi, lo }: DoubleDoubles,
): CompressedRows<DoubleDouble> {
  return new CompressedRows(
    pattern,
    vectorOfParts(resolve(doubleDoubleRing), [hi, lo]),
    pattern.size,
    'pattern',
  );
}
