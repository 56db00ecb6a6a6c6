// The entry point pathsum/algebra.
export { PathSumError, type PathSumErrorCode } from '../core/errors.js';
export type { Progress, ProgressCallback } from '../core/progress.js';
export type {
  BlockRing,
  ConvertingRing,
  LenientOperations,
  LenientRing,
  Ring,
  SignedLog,
} from './rings/ring.js';
export type { BlockMembers, ElementMembers, RoundingMembers, SpeedMembers } from './rings/ring.js';
export type { BlockElement, ScalarOf } from './rings/scalars.js';
export type { Blas, ExecutionOptions } from '../core/execution.js';
export type { Factorization, SolveOptions } from './factorization/factorization.js';
export type { SparseOf } from './factorization/adapter.js';
export { determinant, factorize, type FactorizeOptions, inverse } from './factorization/factorize.js';
export { comparePartitions, type PartitionComparison } from './factorization/compare-partitions.js';
export type { PathSumCost } from './pathsum/cost.js';
export type { Path, PathOptions, PathSumStats } from './factorization/paths.js';
export { realRing } from './rings/real.js';
export { complexRing, type Complex } from './rings/complex.js';
export { quaternionRing, type Quaternion } from './rings/quaternion.js';
export { doubleDoubleRing, type DoubleDouble, type DoubleDoubleRing } from './rings/double-double.js';
export {
  complexDenseRing,
  denseRing,
  doubleDoubleDenseRing,
  type ComplexBlock,
  type DoubleDoubleBlock,
} from './rings/dense.js';
export { modularRing, type ModularRing } from './rings/modular.js';
export type { SymbolOptions } from './rings/formulas/expression.js';
export {
  booleanSemiring,
  closure,
  tropicalSemiring,
  type Closure,
  type Semiring,
} from './factorization/closure.js';
export { matrixRing } from './rings/matrix.js';
export { dualRing, type Dual } from './rings/dual.js';
export { rationalRing, type RationalLike, type RationalRing } from './rings/rational.js';
export {
  rationalFunctionRing,
  type RationalFunction,
  type RationalFunctionRing,
} from './rings/formulas/rational-function.js';
export { expressionRing, type Expression, type ExpressionRing } from './rings/formulas/expression.js';
export { checkRingLaws, type RingLawOptions } from './rings/laws.js';
export { Graph } from './graph/graph.js';
export {
  SparseMatrix,
  type ForeignSparseMatrix,
  type MatrixLike,
  type RealRingMatrix,
} from './matrix/sparse.js';
export type { Compressed, Triplets } from './matrix/triplets.js';
export type { ComplexVector } from './matrix/columns.js';
export type { ForeignVector } from './matrix/foreign.js';
export type { DenseLike } from './dense/ml-matrix.js';
export { type FlatOf, type FlatVector, RingMatrix, type Tridiagonal } from './matrix/ring-matrix.js';
export { Partition, type PartitionLike, type PartitionSummary } from './matrix/partition.js';
export { bandedPartition } from './matrix/banded-partition.js';
export { treePartition } from './matrix/tree-partition.js';
export { pathSum, type PathSum, type PathSumOptions } from './factorization/path-sum.js';
export { blockPathSum, type BlockInverse, type BlockPathSumOptions } from './factorization/block-path-sum.js';
export {
  analyzeCholesky,
  cholesky,
  type CholeskyFactor,
  type CholeskyOptions,
} from './factorization/cholesky.js';
export type { CholeskyAnalysis, CholeskyStats } from './cholesky/analysis.js';
export type { Ordering } from './ordering/ordering.js';
export type { SelectedInverse } from './factorization/selected-inverse.js';
export { lu, type LuFactor, type LuOptions, type LuStats } from './factorization/lu.js';
export { walkSummability, type WalkSummability } from './iterative/walks/walk-summability.js';
export { absoluteWalkSums, walkSums, type AbsoluteWalkSums } from './iterative/walks/walk-sums.js';
export type { PairwiseDecomposition } from './iterative/walks/dominance.js';
export type { IterationState, IterativeOptions, IterativeResult } from './iterative/iteration.js';
export type { ConjugateGradientOptions } from './iterative/conjugate-gradient.js';
export type { BeliefPropagationResult } from './iterative/belief-propagation.js';
export type { EmbeddedTreesOptions, EmbeddedTreesResult, RateBounds } from './iterative/embedded-trees.js';
export type { TreeOptions } from './iterative/splitting.js';
