// What statistics, io and cli may use of the algebra: all that users may, and these names.
export * from './public.js';
export { Analyses } from './cholesky/analysis.js';
export { pack, packedZeros } from './dense/allocator.js';
export { orthogonalize } from './dense/basis.js';
export { Block, buildBlock, identityBlock, Packed } from './dense/block.js';
export { divideDefinite, logDeterminant, packedDivide } from './dense/divide.js';
export { adjustMargins, type MarginStep } from './dense/margins.js';
export { denseSource, toMatrix } from './dense/ml-matrix.js';
export {
  addNumber,
  packedPick,
  packedPlace,
  packedProduct,
  packedScale,
  packedSum,
  packedTranspose,
  rescaleInPlace,
  scatter,
} from './dense/packed-algebra.js';
export {
  addScaled,
  concatenated,
  dot,
  filled,
  gather,
  indexOfLargest,
  maxNorm,
  nearestPowerOfTwo,
  norm,
  scale,
  scaleEach,
  scatterAdd,
  sumOf,
  unitVector,
  zeroRange,
} from './dense/vector.js';
export { eliminateDefinite, sumDefiniteOn } from './factorization/definite-factor.js';
export { diagnose, notDefinite } from './factorization/definiteness.js';
export { checkPathLimit } from './factorization/paths.js';
export {
  type Adjacency,
  bandwidthOf,
  complementOf,
  compress,
  concatenate,
  diagonalPattern,
  identityOrder,
  inverseOrder,
  isSamePattern,
  neighborsOf,
  NONE,
  owners,
  search,
  sortByKey,
  undirected,
} from './graph/adjacency.js';
export { DisjointSets } from './graph/disjoint-sets.js';
export { groupByLabel, type Grouping, membersOf } from './graph/grouping.js';
export { simplePaths, take } from './graph/simple-paths.js';
export { componentsOf, countEdges, reverseCuthillMcKee } from './graph/traversal.js';
export { solveByMessages } from './iterative/belief-propagation.js';
export { conjugateGradientMethod, solveByConjugateGradient } from './iterative/conjugate-gradient.js';
export { rateBounds, rateOfTrees, solveByTrees } from './iterative/embedded-trees.js';
export { iterate } from './iterative/iterate.js';
export { checkSettings, type System, systemOf } from './iterative/iteration.js';
export { solveByJacobi } from './iterative/jacobi.js';
export { squaresOf } from './iterative/walks/dominance.js';
export { allocate } from './kernels/heaps.js';
export { DOUBLE_DOUBLE, REAL } from './kernels/numbers.js';
export { DOUBLE_DOUBLE_EPSILON, productError } from './kernels/rounding-errors.js';
export {
  absolute,
  add,
  diagonalMatrix,
  filterEntries,
  forEachEntry,
  mapEntries,
  overReals,
  pick,
  product,
  rowLength,
  rowOf,
  toBlock,
  withoutZeros,
} from './matrix/algebra.js';
export { partialCorrelationsOf } from './matrix/correlations.js';
export {
  addAccurateProduct,
  addTerm,
  asDoubleDoubles,
  type DoubleDoubles,
  overDoubleDoubles,
} from './matrix/double-double.js';
export { checkPartition } from './matrix/partition.js';
export { ringMatrixOf } from './matrix/ring-matrix.js';
export {
  assemble,
  averageWithTranspose,
  isVector,
  mirrored,
  multiply,
  sparseOf,
  squareMatrix,
  structureOf,
} from './matrix/sparse.js';
export { symmetricMatrix } from './matrix/symmetry.js';
export { conditionFromProbe, scaledLength, scaledProbe } from './numerics/condition.js';
export { Determinant } from './numerics/determinant.js';
export { dominanceOf } from './numerics/dominance.js';
export { batchWidth, type Factor, solveBlock } from './numerics/factor.js';
export { probeVector } from './numerics/probe.js';
export type { InverseOptions } from './pathsum/factor.js';
export { DIAGONAL_PIVOTS, wholeSquare } from './rings/blocks.js';
export { doubleDoubleBlocks, realBlocks } from './rings/packed.js';
export { checkFinite } from './rings/real.js';
export { resolve } from './rings/resolved.js';
export { CompressedRows } from './sparse/compressed-rows.js';
export { realVector } from './sparse/typed-vector.js';
export { Vector } from './sparse/vector.js';
