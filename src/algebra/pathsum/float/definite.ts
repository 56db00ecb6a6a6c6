// The rings for a real matrix that should be positive definite. They divide by Cholesky, at half the cost, and fail
// unless it is. Growth cannot happen, so they need no norm.
import { FailedPivot, hasCode } from '../../../core/errors.js';
import { packedDivideDefinite } from '../../dense/divide.js';
import type { Packed } from '../../dense/packed.js';
import { overReals } from '../../factorization/adapter.js';
import { type Grouping, membersOf } from '../../graph/grouping.js';
import type { SparseMatrix } from '../../matrix/sparse.js';
import { scaleByDiagonal } from '../../numerics/scaling.js';
import { doubles, findDefiniteNullVariable } from '../../numerics/singularity.js';
import { realBlocks } from '../../rings/packed.js';
import { realRing } from '../../rings/real.js';
import { noInverse, type Ring } from '../../rings/ring.js';
import { type Division, GroupInverse, type InverseOptions } from '../group-inverse.js';
import { checkCycles } from './regularity.js';

function definiteDivision(): Division<number> {
  const inv = (a: number) => {
    if (a > 0) return realRing.inv(a);
    throw noInverse(String(a));
  };
  const divide = (a: Packed, b: Packed | null, c: Packed | null) => {
    const quotients = packedDivideDefinite(a, b, c);
    if (quotients) return quotients;
    throw noInverse('A block that is not positive definite');
  };
  const ring: Ring<Packed> = {
    ...realBlocks.ring,
    norm: undefined,
    divide,
    inv: (a) => divide(a, null, null)[0],
  };
  return { scalars: { ...realRing, norm: undefined, inv }, blocks: { ...realBlocks, ring } };
}

/** The inverse of a symmetric matrix, if all its pivots are positive definite, however small. */
export function invertPositive(
  matrix: SparseMatrix,
  grouping: Grouping,
  options: InverseOptions,
): GroupInverse<number> | FailedPivot {
  const diagonal = matrix.diagonal();
  const bad = diagonal.findIndex((value) => value <= 0);
  if (bad >= 0) return new FailedPivot(bad);
  try {
    return new GroupInverse(
      overReals(matrix),
      scaleByDiagonal(diagonal),
      grouping,
      options,
      definiteDivision(),
    );
  } catch (error) {
    if (hasCode(error, 'NOT_INVERTIBLE')) return new FailedPivot(membersOf(grouping, error.indices[0])[0]);
    throw error;
  }
}

/** The inverse of a symmetric matrix, if it is safely positive definite. */
export function invertDefinite(
  matrix: SparseMatrix,
  grouping: Grouping,
  options: InverseOptions,
): GroupInverse<number> | FailedPivot {
  const inverse = invertPositive(matrix, grouping, options);
  if (inverse instanceof FailedPivot) return inverse;
  const variable = findDefiniteNullVariable(matrix, (b) => doubles(inverse.solve(b)));
  return variable === undefined ? checkCycles(inverse) : new FailedPivot(variable);
}
