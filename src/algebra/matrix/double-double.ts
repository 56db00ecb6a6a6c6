// Vectors in double-double, for residuals: a sum that cancels keeps its digits.
import { packedZeros } from '../dense/allocator.js';
import type { Packed } from '../dense/block.js';
import { REAL } from '../kernels/numbers.js';
import { addDoubleDouble, productError, sumError } from '../kernels/rounding-errors.js';
import type { SparseMatrix } from './sparse.js';

/** Entry i is hi[i] + lo[i]. */
export interface DoubleDoubles {
  readonly hi: Float64Array;
  readonly lo: Float64Array;
}

export function doubleDoubleZeros(size: number): DoubleDoubles {
  return { hi: new Float64Array(size), lo: new Float64Array(size) };
}

/** A double-double vector that shares the memory of x. */
export function asDoubleDoubles(x: Float64Array): DoubleDoubles {
  return { hi: x, lo: new Float64Array(x.length) };
}

export function copyDoubleDoubles({ hi, lo }: DoubleDoubles): DoubleDoubles {
  return { hi: hi.slice(), lo: lo.slice() };
}

/** Most entries of differences and selections are ±1. */
function roundingOf(a: number, b: number, product: number): number {
  return a === 1 || a === -1 ? 0 : productError(a, b, product);
}

/** y[i] += a·(hi + lo) */
export function addTerm(y: DoubleDoubles, i: number, a: number, hi: number, lo: number): void {
  addDoubleDouble(y.hi, i, y.lo, i, a * hi, roundingOf(a, hi, a * hi) + a * lo);
}

/** y[i] += factor·a[j]·b[k] for a `factor` that is a power of two or its negative. */
export function addAccurateTerm(
  y: DoubleDoubles,
  i: number,
  factor: number,
  a: DoubleDoubles,
  j: number,
  b: DoubleDoubles,
  k: number,
): void {
  addTerm(y, i, factor * a.hi[j], b.hi[k], b.lo[k]);
  if (a.lo[j] !== 0) addTerm(y, i, factor * a.lo[j], b.hi[k], 0);
}

/** y += factors ∘ x */
export function addAccurately(
  y: DoubleDoubles,
  factors: number | Float64Array,
  x: DoubleDoubles,
): DoubleDoubles {
  for (let i = 0; i < y.hi.length; i++)
    addTerm(y, i, typeof factors === 'number' ? factors : factors[i], x.hi[i], x.lo[i]);
  return y;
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

/** y += Aᵀ·x */
export function addAccurateTransposed(
  y: DoubleDoubles,
  matrix: SparseMatrix,
  x: DoubleDoubles,
): DoubleDoubles {
  const { rows, pattern, values } = matrix;
  const { start, neighbors } = pattern;
  for (let i = 0; i < rows; i++)
    for (let at = start[i]; at < start[i + 1]; at++) addTerm(y, neighbors[at], values[at], x.hi[i], x.lo[i]);
  return y;
}

/** sum[0] += factor·xᵀ·y for a `factor` that is a power of two or its negative. */
export function addAccurateDot(
  sum: DoubleDoubles,
  factor: number,
  x: DoubleDoubles,
  y: DoubleDoubles,
): DoubleDoubles {
  for (let i = 0; i < x.hi.length; i++) addAccurateTerm(sum, 0, factor, x, i, y, i);
  return sum;
}

/** The entries of a real or double-double block, row after row. They share its memory. */
export function entriesOfBlock(a: Packed): DoubleDoubles {
  return a.format === REAL ? asDoubleDoubles(a.part(0).data) : { hi: a.part(0).data, lo: a.part(1).data };
}

/** A new block of these entries, rounded if the format is real. */
export function blockOfEntries(format: number, { hi, lo }: DoubleDoubles, columns = 1): Packed {
  const block = packedZeros(format, hi.length / columns, columns);
  block.data.set(hi, block.offset);
  if (format !== REAL) block.data.set(lo, block.offset + block.area);
  return block;
}
