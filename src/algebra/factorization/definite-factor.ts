// Factors of a positive definite matrix of real or double-double numbers, as a statistical model needs them. Their results are
// not tested, since a model measures errors against its own unrounded terms.
import { FailedPivot } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';
import { Analyses } from '../cholesky/analysis.js';
import { SparseCholesky } from '../cholesky/factor.js';
import { DefiniteLu } from '../lu/definite.js';
import { Partition } from '../matrix/partition.js';
import { treeGrouping } from '../matrix/tree-partition.js';
import type { Factor } from '../numerics/factor.js';
import { sumOnDiagonal, sumPositive } from '../pathsum/driver.js';
import { type InverseOptions, PathSumFactor } from '../pathsum/factor.js';
import type { DoubleDouble } from '../rings/double-double.js';
import { asReal, CompressedRows } from '../sparse/compressed-rows.js';
import { withDiagonal } from '../sparse/operations.js';

/** Cholesky's method in doubles, and lu in the same order in double-double. */
export function eliminateDefinite(
  matrix: CompressedRows<unknown>,
  analyses: Analyses,
  options: ExecutionOptions = {},
): Factor<unknown> | FailedPivot {
  const [real, analysis] = [asReal(matrix), analyses.of(matrix.pattern, options.onProgress)];
  if (real) return SparseCholesky.of(real, analysis, options);
  return DefiniteLu.of(matrix as CompressedRows<DoubleDouble>, {
    ...options,
    ordering: analysis.permutation(),
  });
}

/** The block path-sum, on the caller's groups or on those of `treePartition`. */
export function sumDefiniteOn(
  given: CompressedRows<unknown>,
  partition: Partition | undefined,
  options: InverseOptions,
): PathSumFactor<unknown> | FailedPivot {
  const matrix = withDiagonal(given.withoutZeros(true));
  const [real, grouping] = [asReal(matrix), partition?.grouping ?? treeGrouping(matrix.structure)];
  if (real) return sumPositive(real, grouping, options);
  return sumOnDiagonal(matrix, matrix.diagonal().parts![0], grouping, { ...options, maxGrowth: Infinity });
}
