// The test of a Schur complement S of [A B; C D]. For a random v, and x from a refined solve of A·x = −B·v, the product S·v
// must be C·x + D·v.
import { indexOfLargest } from '../dense/vector.js';
import { CompressedRows, unitColumn } from '../sparse/compressed-rows.js';
import { absoluteProduct, Vector } from '../sparse/vector.js';
import type { Candidate } from './candidate.js';
import { FEW_SOLVES } from './factor.js';
import { sensitivityOf } from './inverse-tests.js';
import { probeVector, weightedOnes } from './probe.js';
import { distance, hasOverflowed } from './residual.js';
import { withExponents } from './scaling.js';
import { solveBudget } from './small-entries.js';
import { smallErrorOf, STABLE_ROUNDINGS } from './tolerances.js';

/** Where D exceeds the scaled B and C by this many bits, their product vanishes beside it, and it is left out of the test. */
const NEGLIGIBLE_BITS = 900;

/**
 * `candidate` is a factor of A. In `matrix`, the rows of C and the columns of B have been scaled by powers of two with these
 * exponents, while D and the `complement` have not.
 */
export function isComplementAccurate<T>(
  candidate: Candidate<T>,
  matrix: CompressedRows<T>,
  complement: CompressedRows<T>,
  exponents?: readonly [rows: Float64Array, columns: Float64Array],
): boolean {
  const { ring, size } = matrix;
  if (!exponents || candidate.factor.isStable) return true;
  const count = size - complement.size;
  /** The matrix with its entries from row and column `first` on in the scaled units. */
  const withScaledCorner = (part: CompressedRows<T>, first: number) =>
    withExponents(part, (i, j, at) =>
      i < first || j < first
        ? 0
        : Math.min(
            exponents[0][i - first] + exponents[1][j - first],
            NEGLIGIBLE_BITS - Math.ceil(Math.log2(part.magnitudes[at])),
          ),
    );
  const [whole, corner] = [withScaledCorner(matrix, count), withScaledCorner(complement, 0)];

  /** The vector with the kept part of `kept` that the matrix takes to zero in the eliminated rows, or columns. */
  function extended(kept: Vector<T>, isLeft: boolean): Vector<T> | undefined {
    const side = whole.multiply(kept, isLeft).slice(0, count);
    const { solutions, isAccurate } = candidate.solve([side.scale(-1)], isLeft);
    if (!isAccurate && !hasOverflowed(solutions[0])) return undefined;
    return kept.slice().place(solutions[0], 0);
  }

  // A small entry hides in the sum of its row, so each column is tested by itself where that costs little.
  const probes =
    complement.size <= Math.max(FEW_SOLVES, solveBudget(matrix).free)
      ? Array.from({ length: complement.size }, (_, k) => unitColumn(whole, count + k))
      : weightedOnes(whole, probeVector(size).fill(0, 0, count));
  return probes.every((kept) => {
    const z = extended(kept, false);
    if (!z) return false;
    const v = kept.slice(count);
    const [found, expected] = [corner.multiply(v), whole.multiply(z).slice(count)];
    const ofCorner = absoluteProduct(corner.pattern, corner.magnitudes, v.sizes());
    const terms = absoluteProduct(whole.pattern, whole.magnitudes, z.sizes()).subarray(count);
    const errors = ofCorner.map(
      (sum, i) => distance(ring, found.get(i), expected.get(i)) - smallErrorOf(ring) * sum,
    );
    const shares = errors.map((error, i) => (error > 0 ? error / (ring.epsilon * terms[i]) : 0));
    const worst = indexOfLargest(shares);
    if (!(shares[worst] > STABLE_ROUNDINGS)) return true;
    const y = extended(unitColumn(whole, count + worst), true);
    return y !== undefined && !(errors[worst] > STABLE_ROUNDINGS * ring.epsilon * sensitivityOf(whole, y, z));
  });
}
