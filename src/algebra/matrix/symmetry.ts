import { type OrRefusal, orThrow, PathSumError, type Wording } from '../../core/errors.js';
import { forEachEntry } from './algebra.js';
import type { RingMatrix } from './ring-matrix.js';
import { averageWithTranspose, type MatrixLike, type SparseMatrix, squareMatrix } from './sparse.js';

/** Mirrored entries may differ by this much of their scale, which covers an inverse that was computed elsewhere. */
const TOLERANCE = 1e-9;

function notSymmetric(matrix: SparseMatrix, i: number, j: number): PathSumError {
  const sides = new Set<number>();
  forEachEntry(
    matrix,
    (row, column, value) => row !== column && value !== 0 && sides.add(Math.sign(row - column)),
  );
  const remedy = (say: Wording) =>
    sides.size === 1
      ? `Only one triangle is filled: declare that with "symmetric" in a Matrix Market banner${say.inCode(', or with symmetric: true in triplets')}.`
      : `Correct one of them, or use ${say.generalInverse}, which takes unsymmetric matrices.`;
  return new PathSumError(
    'NOT_SYMMETRIC',
    (say) =>
      `The matrix is not symmetric: entry (${say.index(i)}, ${say.index(j)}) is ${matrix.get(i, j)} and entry (${say.index(j)}, ${say.index(i)}) is ${matrix.get(j, i)}. ${remedy(say)}`,
    { indices: [i, j] },
  );
}

/** A square matrix as an exactly symmetric one, if it is that up to rounding. */
export function symmetrize(matrix: SparseMatrix): OrRefusal<SparseMatrix> {
  if (matrix.isSymmetric()) return matrix;
  const root = matrix.diagonal().map((value) => Math.sqrt(Math.abs(value)));
  const { start, neighbors } = matrix.pattern;
  for (let i = 0; i < matrix.rows; i++) {
    for (let at = start[i]; at < start[i + 1]; at++) {
      const j = neighbors[at];
      const value = matrix.values[at];
      if (Math.abs(value - matrix.get(j, i)) > TOLERANCE * Math.max(Math.abs(value), root[i] * root[j]))
        return notSymmetric(matrix, i, j);
    }
  }
  return averageWithTranspose(matrix);
}

/** A checked input as an exactly symmetric matrix. */
export function symmetricMatrix(input: MatrixLike | RingMatrix<unknown>): SparseMatrix {
  return orThrow(symmetrize(squareMatrix(input)));
}
