// Sums and products of vectors in double-double, for the residuals and energies of models.
import {
  addTerm,
  asDoubleDoubles,
  type DoubleDoubles,
  Packed,
  packedZeros,
  REAL,
  SparseMatrix,
  Vector,
} from '../../algebra/index.js';

export function doubleDoubleZeros(size: number): DoubleDoubles {
  return { hi: new Float64Array(size), lo: new Float64Array(size) };
}

export function copyDoubleDoubles({ hi, lo }: DoubleDoubles): DoubleDoubles {
  return { hi: hi.slice(), lo: lo.slice() };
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

/** A copy of a real or a double-double vector. */
export function doubleDoublesOf({ parts }: Vector<unknown>): DoubleDoubles {
  return { hi: parts![0].slice(), lo: parts![1]?.slice() ?? new Float64Array(parts![0].length) };
}
