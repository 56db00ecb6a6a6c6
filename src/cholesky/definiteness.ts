import { gather } from '../dense/vector.js';
import { PathSumError } from '../errors.js';
import { mapEntries, rowOf } from '../matrix/algebra.js';
import { findNullVariable, isDiagonallyDominant } from '../matrix/conditioning.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { factorize } from './factorize.js';
import type { Fronts } from '../elimination/fronts.js';
import type { ProgressCallback } from '../elimination/progress.js';
import { backward, forward, unpermute } from './substitute.js';

/** A semidefinite matrix becomes definite when its diagonal grows by this share. An indefinite one does not. */
const NUDGE = 1e-10;

const SINGULAR = 'The matrix is singular, at least up to rounding';

/** Whether a refusal of `checkedPanels` found the matrix singular, and not indefinite. */
export const looksSingular = (error: PathSumError) => error.message.startsWith(SINGULAR);

function refusal(variable: number, isSingular: boolean): PathSumError {
  const message = isSingular
    ? `${SINGULAR}: variable ${variable} has no precision left given the others. Fix or observe a variable; for an intrinsic model, give Gmrf its nullSpace.`
    : `The matrix is indefinite: the pivot of variable ${variable} is negative. Check its signs and its diagonal, or use blockPathSum, which needs no definiteness.`;
  return new PathSumError('NOT_POSITIVE_DEFINITE', message, { indices: [variable] });
}

export function solveWith(fronts: Fronts, panels: Float64Array, b: Float64Array): Float64Array {
  return unpermute(fronts, backward(fronts, panels, forward(fronts, panels, gather(b, fronts.order))));
}

/** The factor of a matrix that is safely positive definite, judged relative to its own diagonal. */
export function checkedPanels(
  matrix: SparseMatrix,
  fronts: Fronts,
  onProgress?: ProgressCallback,
): Float64Array {
  const panels = factorize(matrix, fronts, onProgress);
  if (typeof panels === 'number') {
    if (rowOf(matrix, panels).values.every((value) => value === 0)) throw refusal(panels, true);
    const nudged = mapEntries(matrix, (i, j, value) => (i === j ? value * (1 + NUDGE) : value));
    const failed = factorize(nudged, fronts);
    if (typeof failed !== 'number') throw refusal(panels, true);
    throw refusal(
      failed,
      rowOf(matrix, failed).values.every((value) => value === 0),
    );
  }
  if (isDiagonallyDominant(matrix, 1e-9)) return panels;

  const scale = matrix.diagonal().map((value) => 1 / Math.sqrt(value));
  const solve = (b: Float64Array) => solveWith(fronts, panels, b);
  const variable = findNullVariable(matrix, {
    solve,
    solveTransposed: solve,
    rowScale: scale,
    columnScale: scale,
  });
  if (variable >= 0) throw refusal(variable, true);
  return panels;
}
