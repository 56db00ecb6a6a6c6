import { FailedPivot, refusal, type PathSumError } from '../errors.js';
import { mapEntries, rowOf } from '../matrix/algebra.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { factorize } from './factorize.js';
import type { Schedule } from './schedule.js';

/** A semidefinite matrix becomes definite when its diagonal grows by this share. An indefinite one does not. */
const NUDGE = 1e-10;

export function notDefinite(variable: number, reason: 'singular' | 'indefinite'): PathSumError {
  return refusal(
    'NOT_POSITIVE_DEFINITE',
    (say) =>
      reason === 'singular'
        ? `The matrix is singular, at least up to rounding: variable ${say.index(variable)} has no precision left given the others. Fix or observe a variable; for an intrinsic model, give its ${say.option('nullSpace')}.`
        : `The matrix is indefinite: the pivot of variable ${say.index(variable)} is negative. Check its signs and its diagonal, or use ${say.generalInverse}, which needs no definiteness.`,
    { indices: [variable], reason },
  );
}

/** The refusal of a matrix whose factorization failed. */
export function diagnose(matrix: SparseMatrix, schedule: Schedule, { variable }: FailedPivot): PathSumError {
  const isEmpty = (i: number) => rowOf(matrix, i).values.every((value) => value === 0);
  if (isEmpty(variable)) return notDefinite(variable, 'singular');
  const nudged = mapEntries(matrix, (i, j, value) => (i === j ? value * (1 + NUDGE) : value));
  const again = factorize(nudged.values, schedule, { threads: 1 });
  if (!(again instanceof FailedPivot)) return notDefinite(variable, 'singular');
  return notDefinite(again.variable, isEmpty(again.variable) ? 'singular' : 'indefinite');
}
