export { PathSumError, type PathSumErrorCode } from './errors.js';

export type { BlockRing, LenientOperations, LenientRing, Ring, SignedLog } from './rings/ring.js';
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
export { SparseMatrix, type ForeignSparseMatrix, type MatrixLike } from './matrix/sparse.js';
export type { Triplets } from './matrix/triplets.js';
export type { DenseLike } from './dense/block.js';
export { RingMatrix, type Tridiagonal } from './matrix/ring-matrix.js';

export { Partition, type PartitionLike, type PartitionSummary } from './partition/partition.js';
export { bandedPartition } from './partition/banded.js';
export { treePartition } from './partition/tree.js';

export {
  pathSum,
  type Path,
  type PathOptions,
  type PathSum,
  type PathSumOptions,
  type PathSumStats,
} from './pathsum/path-sum.js';
export { blockPathSum, type BlockInverse, type BlockPathSumOptions } from './pathsum/block-path-sum.js';

export { analyzeCholesky, cholesky, type CholeskyFactor, type CholeskyOptions } from './cholesky/cholesky.js';
export type { CholeskyAnalysis, CholeskyStats } from './cholesky/analysis.js';
export type { Ordering } from './elimination/ordering.js';
export type { Progress, ProgressCallback } from './elimination/progress.js';
export type { SelectedInverse } from './elimination/selected-inverse.js';

export { lu, type LuFactor, type LuOptions, type LuStats } from './lu/lu.js';

export { formatMatrixMarket, parseComplexMatrixMarket, parseMatrixMarket } from './io/matrix-market.js';
export { parseGraph } from './io/graph-file.js';
export { parseTable, type Table, type TableOptions } from './io/table.js';
export { parseCsvMatrix, type LabelledMatrix } from './io/csv-matrix.js';
export type { TextOrBytes } from './io/text.js';

export { Gmrf, type EstimatedError, type MarginalOptions } from './gmrf/gmrf.js';
export type { GmrfOptions } from './gmrf/field.js';
export type { Marginals } from './gmrf/marginals.js';
export type { Observation } from './gmrf/observation.js';
export type { SampleOptions } from './gmrf/sampling.js';

export type { PriorOptions } from './priors/prior.js';
export { autoregressive } from './priors/autoregressive.js';
export { besag } from './priors/besag.js';
export { thinMembrane, thinPlate } from './priors/grids.js';
export { independent } from './priors/independent.js';
export { randomWalk } from './priors/random-walk.js';
export { seasonal } from './priors/seasonal.js';
export { separable } from './priors/separable.js';

export { walkSummability, type WalkSummability } from './walks/walk-summability.js';
export { absoluteWalkSums, walkSums, type AbsoluteWalkSums } from './walks/walk-sums.js';
export type { PairwiseDecomposition } from './walks/dominance.js';
export type { IterationState, IterativeOptions, IterativeResult } from './iterative/iteration.js';
export {
  beliefPropagation,
  conjugateGradient,
  embeddedTrees,
  embeddedTreesRate,
  embeddedTreesRateBounds,
  gaussJacobi,
} from './gmrf/estimators.js';
export type { ConjugateGradientOptions } from './iterative/conjugate-gradient.js';
export type { BeliefPropagationResult } from './iterative/belief-propagation.js';
export type { EmbeddedTreesOptions, EmbeddedTreesResult, RateBounds } from './iterative/embedded-trees.js';
export type { TreeOptions } from './iterative/splitting.js';

export { fitCovarianceSelection, type Fit, type FitOptions } from './selection/covariance-selection.js';
export { completeCovariance, type CompletionOptions } from './selection/completion.js';
export { iDivergence } from './selection/divergence.js';
export type { FitMethod } from './selection/algorithms.js';
export type { Edges } from './selection/problem.js';
export type { Completion, CycleOptions } from './selection/solve.js';

export { Mesh, type MeshOptions } from './mesh/mesh.js';
export type { Points } from './mesh/points.js';
export { matern } from './priors/matern.js';

export { fitLatentModel } from './latent/fit.js';
export type { Effect, EffectRows, LatentOptions, LatentRows } from './latent/options.js';
export type { FittedCoefficient, FittedEffect, LatentFit } from './latent/result.js';

export { graphicalLasso, type LassoFit, type LassoOptions, type LassoStep } from './selection/lasso.js';
export {
  selectGraph,
  type GraphSelection,
  type SelectionStep,
  type SelectOptions,
} from './selection/stepwise.js';
export type { SampleInput } from './selection/sample.js';
