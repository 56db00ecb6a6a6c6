// Small orthonormal bases, by Gram-Schmidt.
import { addScaled, dot } from './vector.js';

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

/** Σ weights[k]·vectors[k] */
export function combine(
  vectors: readonly Float64Array[],
  weights: ArrayLike<number>,
  length: number,
): Float64Array {
  return vectors.reduce((sum, vector, k) => addScaled(sum, weights[k], vector), new Float64Array(length));
}
