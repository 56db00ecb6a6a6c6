import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as pathsum from '../src/index.js';

// An export is a promise, so these lists only grow.
const VALUES = `
Gmrf Graph Mesh Partition PathSumError RingMatrix SparseMatrix absoluteWalkSums analyzeCholesky
autoregressive bandedPartition beliefPropagation besag blockPathSum checkRingLaws cholesky
completeCovariance complexDenseRing complexRing conjugateGradient denseRing doubleDoubleDenseRing
doubleDoubleRing dualRing embeddedTrees embeddedTreesRate embeddedTreesRateBounds expressionRing
fitCovarianceSelection fitLatentModel formatMatrixMarket gaussJacobi graphicalLasso iDivergence independent
lu matern matrixRing parseComplexMatrixMarket parseCsvMatrix parseGraph parseMatrixMarket parseTable pathSum
quaternionRing randomWalk rationalFunctionRing rationalRing realRing seasonal selectGraph separable
thinMembrane thinPlate treePartition walkSummability walkSums
booleanSemiring closure comparePartitions determinant factorize modularRing parseColumns parseRationalMatrixMarket
tropicalSemiring inverse`;
const TYPES = `
AbsoluteWalkSums BeliefPropagationResult BlockInverse BlockPathSumOptions BlockRing CholeskyAnalysis
CholeskyFactor CholeskyOptions CholeskyStats Completion CompletionOptions Complex ComplexBlock
ConjugateGradientOptions CycleOptions DenseLike DoubleDouble DoubleDoubleBlock DoubleDoubleRing Dual Edges
Effect EffectRows EmbeddedTreesOptions EmbeddedTreesResult EstimatedError Expression ExpressionRing Fit
FitMethod FitOptions FittedCoefficient FittedEffect ForeignSparseMatrix GmrfOptions GraphSelection
IterationState IterativeOptions IterativeResult LabelledMatrix LassoFit LassoOptions LassoStep LatentFit
LatentOptions LatentRows LenientOperations LenientRing LuFactor LuOptions LuStats MarginalOptions Marginals
MatrixLike MeshOptions Observation Ordering PairwiseDecomposition PartitionLike PartitionSummary Path
PathOptions PathSum PathSumErrorCode PathSumOptions PathSumStats Points PriorOptions Progress
ProgressCallback Quaternion RateBounds RationalFunction RationalFunctionRing RationalLike RationalRing Ring
RingLawOptions SampleInput SampleOptions SelectOptions SelectedInverse SelectionStep SignedLog Table
TableOptions TextOrBytes TreeOptions Tridiagonal Triplets WalkSummability
BlockElement BlockMembers ElementMembers ExecutionOptions Factorization RoundingMembers ScalarOf SpeedMembers
Closure FactorizeOptions ModularRing PartitionComparison PathSumCost Semiring SolveOptions SparseOf SymbolOptions
Blas Column GroupEffect ComplexVector Compressed ConvertingRing FlatOf FlatVector ForeignVector RealRingMatrix`;

const wordsOf = (text) => text.match(/\w+/g).sort();

test('the package exports these values and types', () => {
  expect(Object.keys(pathsum).sort()).toEqual(wordsOf(VALUES));
  const listed = ['algebra', 'statistics', 'io']
    .map((wing) => readFileSync(`src/${wing}/public.ts`, 'utf8'))
    .join()
    .match(/\{[^}]*\}/g)
    .join()
    .replaceAll('type ', '');
  expect([...new Set(wordsOf(listed))]).toEqual(wordsOf(`${VALUES} ${TYPES}`));
});
