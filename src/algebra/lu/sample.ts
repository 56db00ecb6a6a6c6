// Samples from a double-double factor of a positive definite matrix, whose pivots were all on the diagonal. The matrix is
// then Uᵀ·D·U with the pivots in D, so U⁻¹·D^(−1/2)·z has the covariance J⁻¹ for white noise z.
import { pack } from '../dense/allocator.js';
import type { Block, Packed } from '../dense/block.js';
import { packedPlace, rescaleInPlace } from '../dense/packed-algebra.js';
import { DOUBLE_DOUBLE } from '../kernels/numbers.js';
import type { DoubleDouble } from '../rings/double-double.js';
import type { LuParts } from './factorize.js';
import { Substitution } from './substitute.js';

/** Gives each column of white noise the covariance J⁻¹. A rounding in the size of the noise costs no digit. */
export function correlate(parts: LuParts<DoubleDouble, Packed>, noise: Block): Packed {
  const { tree, scales } = parts;
  const deviations = Float64Array.from(tree.reciprocals, (reciprocal) => Math.sqrt(reciprocal?.hi));
  for (const front of tree.fronts)
    front?.rows.forEach((row, k) => (deviations[row] = front.pivots.get(0, k) ** -0.5));
  const scaled = pack(DOUBLE_DOUBLE, rescaleInPlace(noise, deviations).part(0));
  const substitution = new Substitution(parts, scaled);
  packedPlace(substitution.x, scaled, 0, 0);
  for (let s = tree.fronts.length - 1; s >= 0; s--) substitution.backward(s);
  return rescaleInPlace(substitution.x, scales.columnScale);
}
