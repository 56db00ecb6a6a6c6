import { FailedPivot, PathSumError, type Wording } from '../../core/errors.js';
import { mapEntries, rowOf } from '../matrix/algebra.js';
import type { SparseMatrix } from '../matrix/sparse.js';

/**
 * To tell singular from indefinite, the diagonal is enlarged by this share, far above rounding. A semidefinite matrix
 * then becomes definite, and an indefinite one does not.
 */
const NUDGE = 1e-10;

/** `model` says what kind of statistical model the matrix is the precision of, if any. */
export function notDefinite(
  variable: number,
  reason: 'singular' | 'indefinite',
  model?: 'proper' | 'intrinsic',
): PathSumError {
  const remedy = (say: Wording) =>
    model === undefined
      ? 'Remove that variable, or fix its value'
      : model === 'intrinsic'
        ? 'Fix or observe a variable, or complete the null space, which lacks a direction'
        : `Fix or observe a variable, or for an intrinsic model give its ${say.option('nullSpace')}`;
  return new PathSumError(
    'NOT_POSITIVE_DEFINITE',
    (say) =>
      reason === 'singular'
        ? `The matrix is singular, at least up to rounding: variable ${say.index(variable)} has no precision left given the others. ${remedy(say)}.`
        : `The matrix is indefinite: the pivot of variable ${say.index(variable)} is negative. Check its signs and its diagonal, or use ${say.generalInverse}, which needs no definiteness.`,
    { indices: [variable], reason },
  );
}

/** Where and why a factorization failed. `retry` runs it on other values of the same pattern. */
export function diagnose(
  matrix: SparseMatrix,
  { variable }: FailedPivot,
  retry: (matrix: SparseMatrix) => unknown,
): [variable: number, reason: 'singular' | 'indefinite'] {
  const isEmpty = (i: number) => rowOf(matrix, i).values.every((value) => value === 0);
  if (isEmpty(variable)) return [variable, 'singular'];
  const again = retry(mapEntries(matrix, (i, j, value) => (i === j ? value * (1 + NUDGE) : value)));
  if (!(again instanceof FailedPivot)) return [variable, 'singular'];
  return [again.variable, isEmpty(again.variable) ? 'singular' : 'indefinite'];
}
