// Small orthonormal bases, by Gram-Schmidt.
import { addScaled, dot, norm, scale, unitVector } from './vector.js';

/** Takes the span of `basis` out of x, in place, and returns how much of each vector went. Twice is enough. */
export function orthogonalize(x: Float64Array, basis: readonly Float64Array[]): Float64Array {
  const shares = new Float64Array(basis.length);
  for (let pass = 0; pass < 2; pass++) {
    basis.forEach((vector, k) => {
      const share = dot(vector, x);
      shares[k] += share;
      addScaled(x, -share, vector);
    });
  }
  return shares;
}

/** Adds what is new in x to `basis`, if that is longer than `tolerance`. x is used up. */
export function extendBasis(basis: Float64Array[], x: Float64Array, tolerance: number): void {
  orthogonalize(x, basis);
  const length = norm(x);
  if (length > tolerance) basis.push(scale(x, 1 / length));
}

/** An orthonormal basis of the vectors that all `rows` send to zero, up to `tolerance`. The rows are used up. */
export function kernelOf(rows: Iterable<Float64Array>, size: number, tolerance: number): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const row of rows) {
    if (basis.length === size) return [];
    extendBasis(basis, row, tolerance);
  }
  const rank = basis.length;
  // While the basis is short, some unit vector has at least 1/√size outside it.
  for (let k = 0; basis.length < size; k++) extendBasis(basis, unitVector(size, k), 0.5 / Math.sqrt(size));
  return basis.slice(rank);
}

/** Σ weights[k]·vectors[k] */
export function combine(
  vectors: readonly Float64Array[],
  weights: ArrayLike<number>,
  length: number,
): Float64Array {
  return vectors.reduce((sum, vector, k) => addScaled(sum, weights[k], vector), new Float64Array(length));
}
