// Vectors in double-double, for residuals: a sum that cancels keeps its digits.
import { productError, sumError } from '../dense/exact.js';
import { type Packed, packedZeros } from '../dense/packed.js';
import { REAL } from '../kernels/numbers.js';
import type { SparseMatrix } from './sparse.js';

/** Entry i is hi[i] + lo[i]. */
export interface Wide {
  readonly hi: Float64Array;
  readonly lo: Float64Array;
}

export function wideZeros(size: number): Wide {
  return { hi: new Float64Array(size), lo: new Float64Array(size) };
}

/** A wide vector that shares the memory of x. */
export function widen(x: Float64Array): Wide {
  return { hi: x, lo: new Float64Array(x.length) };
}

export function copyWide({ hi, lo }: Wide): Wide {
  return { hi: hi.slice(), lo: lo.slice() };
}

/** Most entries of differences and selections are ±1. */
function roundingOf(a: number, b: number, product: number): number {
  return a === 1 || a === -1 ? 0 : productError(a, b, product);
}

/** y[i] += a·(hi + lo) */
export function addTerm(y: Wide, i: number, a: number, hi: number, lo: number): void {
  const before = y.hi[i];
  const term = a * hi;
  const sum = before + term;
  const error = sumError(before, term, sum) + (roundingOf(a, hi, term) + a * lo + y.lo[i]);
  y.hi[i] = sum + error;
  y.lo[i] = sumError(sum, error, y.hi[i]);
}

/** y[i] += factor·a[j]·b[k] for a `factor` that is a power of two or its negative. */
export function addWideTerm(
  y: Wide,
  i: number,
  factor: number,
  a: Wide,
  j: number,
  b: Wide,
  k: number,
): void {
  addTerm(y, i, factor * a.hi[j], b.hi[k], b.lo[k]);
  if (a.lo[j] !== 0) addTerm(y, i, factor * a.lo[j], b.hi[k], 0);
}

/** y += factors ∘ x */
export function addWide(y: Wide, factors: number | Float64Array, x: Wide): Wide {
  for (let i = 0; i < y.hi.length; i++)
    addTerm(y, i, typeof factors === 'number' ? factors : factors[i], x.hi[i], x.lo[i]);
  return y;
}

/** y += sign·A·x. The errors of a row are gathered beside its sum (Ogita, Rump and Oishi). */
export function addWideProduct(y: Wide, sign: number, matrix: SparseMatrix, { hi, lo }: Wide): Wide {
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
export function addWideTransposed(y: Wide, matrix: SparseMatrix, x: Wide): Wide {
  const { rows, pattern, values } = matrix;
  const { start, neighbors } = pattern;
  for (let i = 0; i < rows; i++)
    for (let at = start[i]; at < start[i + 1]; at++) addTerm(y, neighbors[at], values[at], x.hi[i], x.lo[i]);
  return y;
}

/** sum[0] += factor·xᵀ·y for a `factor` that is a power of two or its negative. */
export function addWideDot(sum: Wide, factor: number, x: Wide, y: Wide): Wide {
  for (let i = 0; i < x.hi.length; i++) addWideTerm(sum, 0, factor, x, i, y, i);
  return sum;
}

/** The entries of a real or double-double block, row after row. They share its memory. */
export function entriesOfBlock(a: Packed): Wide {
  return a.format === REAL ? widen(a.part(0).data) : { hi: a.part(0).data, lo: a.part(1).data };
}

/** A new block of these entries, rounded if the format is real. */
export function blockOfEntries(format: number, { hi, lo }: Wide, columns = 1): Packed {
  const block = packedZeros(format, hi.length / columns, columns);
  block.data.set(hi, block.offset);
  if (format !== REAL) block.data.set(lo, block.offset + block.area);
  return block;
}
