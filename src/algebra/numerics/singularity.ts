// A factorization can succeed on a matrix that is singular up to rounding, and the last pivot need not show it. A few solves
// find the direction in which the matrix is nearest to singular.
import { type FailedPivot, messageOf, PathSumError } from '../../core/errors.js';
import { indexOfLargest } from '../dense/vector.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { absoluteProduct } from '../sparse/vector.js';
import { isClearlyDominant } from './dominance.js';
import type { Solver } from './factor.js';
import { probeOf } from './probe.js';

/** A solution that is less than this share of 1/ε times its right-hand side shows the matrix to be far from singular. */
export const SUSPICIOUS_GROWTH = 1e-9;

/**
 * The variable with the largest share in a null vector, if A has one up to rounding.
 *
 * For random p and q, both x = A⁻¹·p and y = q·A⁻¹ are dominated by the nearest null vectors. Rounding the entries of A,
 * or summing its rows, moves y·A·x by about ε·|y|·|A|·|x|. If y·A·x is no larger than that, A cannot be told from a
 * singular matrix. Neither side depends on the unit of a row or a column.
 */
export function findNullVariable<T>(
  solver: Solver<T>,
  { x, sizes, growth } = probeOf(solver),
): number | undefined {
  const { matrix } = solver;
  const { ring, size, pattern } = matrix;
  if (growth * ring.epsilon < SUSPICIOUS_GROWTH) return undefined;
  if (growth === Infinity) return indexOfLargest(sizes);

  // The second probe is made small, so that the product of the two solutions stays in range.
  const { x: y } = probeOf(solver, true, 1 / growth);
  const [ofLeft, terms] = [y.sizes(), absoluteProduct(pattern, matrix.magnitudes, x.sizes())];
  let noise = 0;
  // Two roundings are those of the entry and of the product. Those of a long sum grow like a random walk.
  for (let i = 0; i < size; i++)
    if (ofLeft[i] > 0)
      noise += ofLeft[i] * terms[i] * (2 + Math.sqrt(pattern.start[i + 1] - pattern.start[i]) / 2);
  return ring.sizeOf(y.dot(matrix.multiply(x))) > ring.epsilon * noise ? undefined : indexOfLargest(sizes);
}

/** {@link findNullVariable} for a positive definite matrix, which is nonsingular anyway if its diagonal dominates. */
export function findDefiniteNullVariable<T>(solver: Solver<T>): number | undefined {
  return isClearlyDominant(solver.matrix) ? undefined : findNullVariable(solver);
}

export function singular<T>(ring: ResolvedRing<T>, { variable, cause }: FailedPivot): PathSumError {
  const threw =
    cause !== undefined && !(cause instanceof PathSumError)
      ? ` The ring's inv threw "${messageOf(cause)}".`
      : '';
  return new PathSumError(
    'NOT_INVERTIBLE',
    (say) =>
      `The matrix is singular${ring.norm ? ', at least up to rounding' : ''}: variable ${say.index(variable)} depends on the others. Remove that variable, or fix its value.${threw}`,
    { cause, indices: [variable], reason: 'singular' },
  );
}
