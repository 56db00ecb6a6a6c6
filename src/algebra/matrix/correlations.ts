import { PathSumError } from '../../core/errors.js';
import { filterEntries, mapEntries } from './algebra.js';
import type { SparseMatrix } from './sparse.js';

export function positiveDiagonal(precision: SparseMatrix): Float64Array {
  const diagonal = precision.diagonal();
  const bad = diagonal.findIndex((value) => value <= 0);
  if (bad < 0) return diagonal;
  throw new PathSumError(
    'NOT_POSITIVE_DEFINITE',
    (say) =>
      `The diagonal entry of variable ${say.index(bad)} is ${diagonal[bad]}; a precision needs a positive one.`,
    { indices: [bad] },
  );
}

/** R = I − D^(−1/2)·J·D^(−1/2), with only its non-zero entries stored. */
export function partialCorrelationsOf(precision: SparseMatrix): SparseMatrix {
  const root = positiveDiagonal(precision).map(Math.sqrt);
  const edges = filterEntries(precision, (i, j, value) => i !== j && value !== 0);
  return mapEntries(edges, (i, j, value) => -value / (root[i] * root[j]));
}
