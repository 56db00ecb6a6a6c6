// Johnson, "Walk-Summable Gauss-Markov Random Fields".
import { checkIndex, checkSize } from '../../../core/arguments.js';
import { invalidInput, PathSumError, unlessRefused } from '../../../core/errors.js';
import { unitVector } from '../../dense/vector.js';
import { cholesky } from '../../factorization/cholesky.js';
import { absolute, add, forEachEntry } from '../../matrix/algebra.js';
import { partialCorrelationsOf } from '../../matrix/correlations.js';
import { type MatrixLike, multiply, SparseMatrix } from '../../matrix/sparse.js';
import { symmetricMatrix } from '../../matrix/symmetry.js';

/**
 * Entry (i, j) of J⁻¹ as a truncated sum over walks: value k of the result has all walks of up to k steps. The
 * values converge if the model is walk-summable.
 * @category Walk-sums
 */
export function walkSums(J: MatrixLike, i: number, j: number, maxLength: number): Float64Array {
  const precision = symmetricMatrix(J);
  const correlations = partialCorrelationsOf(precision);
  const [row, column] = [
    checkIndex(i, precision.rows, 'The row'),
    checkIndex(j, precision.rows, 'The column'),
  ];
  const unit = Math.sqrt(precision.get(row, row)) * Math.sqrt(precision.get(column, column));
  const sums = new Float64Array(checkSize(maxLength, 'maxLength') + 1);
  for (
    let k = 0, sum = 0, walks = unitVector(precision.rows, column);
    k <= maxLength;
    k++, walks = multiply(correlations, walks)
  ) {
    sums[k] = sum += walks[row] / unit;
    if (!Number.isFinite(sum))
      throw new PathSumError(
        'LIMIT_EXCEEDED',
        `The sum diverges, and overflows at walks of length ${k}; ask for shorter ones.`,
      );
  }
  return sums;
}

/**
 * The result of {@link absoluteWalkSums}, for J scaled to a unit diagonal.
 * @category Walk-sums
 */
export interface AbsoluteWalkSums {
  /** For each variable, the sum of |weight| over all walks from it back to it. The walk of no steps counts 1. */
  readonly closed: Float64Array;
  /** The same over the walks that return only at their end. It is below 1, and closed = 1 / (1 − singleRevisit). */
  readonly singleRevisit: Float64Array;
}

/**
 * The absolute closed and single-revisit walk-sums of each variable (Johnson's Proposition 4).
 * @throws `INVALID_INPUT` if the model is not walk-summable, so that the sums diverge.
 *
 * @example
 * ```js
 * import { absoluteWalkSums } from 'pathsum';
 *
 * absoluteWalkSums([[1, 0.5], [0.5, 1]]).singleRevisit; // → [0.25, 0.25]
 * ```
 * @category Walk-sums
 */
export function absoluteWalkSums(J: MatrixLike): AbsoluteWalkSums {
  const sizes = absolute(partialCorrelationsOf(symmetricMatrix(J)));
  const selected = unlessRefused('NOT_POSITIVE_DEFINITE', () =>
    cholesky(add(SparseMatrix.identity(sizes.rows), sizes, -1)),
  )?.selectedInverse();
  if (!selected)
    throw invalidInput(
      'The walk-sums diverge, since the spectral radius of |R| is not below 1; see walkSummability.',
    );
  // The closed walks that take a step, summed on their own: 1 − 1/closed would cancel where they are few.
  const returning = new Float64Array(sizes.rows);
  forEachEntry(sizes, (i, j, size) => (returning[i] += size * selected.get(j, i)));
  return { closed: returning.map((sum) => 1 + sum), singleRevisit: returning.map((sum) => sum / (1 + sum)) };
}
