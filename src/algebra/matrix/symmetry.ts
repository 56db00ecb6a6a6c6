import { type PathSumError, refusal, type Wording } from '../../core/errors.js';
import { add, forEachEntry, mapEntries } from './algebra.js';
import { type MatrixLike, SparseMatrix, squareMatrix } from './sparse.js';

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
  return refusal(
    'NOT_SYMMETRIC',
    (say) =>
      `The matrix is not symmetric: entry (${say.index(i)}, ${say.index(j)}) is ${matrix.get(i, j)} and entry (${say.index(j)}, ${say.index(i)}) is ${matrix.get(j, i)}. ${remedy(say)}`,
    { indices: [i, j] },
  );
}

/** The average of a matrix and its transpose, which may differ only by rounding. */
export function averageWithTranspose(matrix: SparseMatrix): SparseMatrix {
  if (matrix.isSymmetric()) return matrix;
  const halved = mapEntries(matrix, (_i, _j, value) => value / 2);
  const { pattern, values } = add(halved, halved.transpose());
  return new SparseMatrix(matrix.columns, pattern, values, true);
}

/** A checked input as an exactly symmetric matrix. */
export function symmetricMatrix(input: MatrixLike): SparseMatrix {
  const matrix = squareMatrix(input);
  if (matrix.isSymmetric()) return matrix;
  const root = matrix.diagonal().map((value) => Math.sqrt(Math.abs(value)));
  forEachEntry(matrix, (i, j, value) => {
    if (Math.abs(value - matrix.get(j, i)) > TOLERANCE * Math.max(Math.abs(value), root[i] * root[j]))
      throw notSymmetric(matrix, i, j);
  });
  return averageWithTranspose(matrix);
}
