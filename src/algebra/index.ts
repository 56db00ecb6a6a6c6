// All that statistics, io and cli may use of the algebra. What users may use is in public.ts.
export { Analyses } from './cholesky/analysis.js';
export { pack, packedZeros } from './dense/allocator.js';
export { orthogonalize } from './dense/basis.js';
export { Block, buildBlock, cloneBlock, identityBlock, Packed, rowIn, submatrix } from './dense/block.js';
export { divideDefinite, logDeterminant, packedDivide } from './dense/divide.js';
export { adjustMargins, type MarginStep } from './dense/margins.js';
export { type DenseLike, denseSource, toMatrix } from './dense/ml-matrix.js';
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
export { blockPathSum } from './factorization/block-path-sum.js';
export { analyzeCholesky, cholesky } from './factorization/cholesky.js';
export {
  byColumns,
  eliminationEngine,
  type Engine,
  type Inverse,
  overDoubleDoubles,
  pathSumEngine,
} from './factorization/definite-inverse.js';
export { diagnose, notDefinite } from './factorization/definiteness.js';
export type { Factorization } from './factorization/factorization.js';
export { factorize } from './factorization/factorize.js';
export { lu } from './factorization/lu.js';
export { pathSum } from './factorization/path-sum.js';
export { checkPathLimit, type Path, type PathOptions } from './factorization/paths.js';
export {
  type Adjacency,
  bandwidthOf,
  complementOf,
  compress,
  concatenate,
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
export {
  chordalCliques,
  complementGraph,
  countPairs,
  coveringCliques,
  edgesOf,
  type Joined,
} from './graph/cliques.js';
export { DisjointSets } from './graph/disjoint-sets.js';
export { Graph } from './graph/graph.js';
export { groupByLabel, type Grouping, membersOf } from './graph/grouping.js';
export { simplePaths, take } from './graph/simple-paths.js';
export { componentsOf, countEdges, reverseCuthillMcKee } from './graph/traversal.js';
export { type BeliefPropagationResult, solveByMessages } from './iterative/belief-propagation.js';
export {
  conjugateGradientMethod,
  type ConjugateGradientOptions,
  solveByConjugateGradient,
} from './iterative/conjugate-gradient.js';
export {
  type EmbeddedTreesOptions,
  type EmbeddedTreesResult,
  type RateBounds,
  rateBounds,
  rateOfTrees,
  solveByTrees,
} from './iterative/embedded-trees.js';
export { iterate } from './iterative/iterate.js';
export {
  checkSettings,
  type IterativeOptions,
  type IterativeResult,
  type System,
  systemOf,
} from './iterative/iteration.js';
export { solveByJacobi } from './iterative/jacobi.js';
export type { TreeOptions } from './iterative/splitting.js';
export { squaresOf } from './iterative/walks/dominance.js';
export { walkSummability } from './iterative/walks/walk-summability.js';
export { allocate } from './kernels/heaps.js';
export { DOUBLE_DOUBLE, REAL } from './kernels/numbers.js';
export { DOUBLE_DOUBLE_EPSILON, productError } from './kernels/rounding-errors.js';
export {
  absolute,
  add,
  Assembly,
  denseRow,
  diagonalMatrix,
  filterEntries,
  forEachEntry,
  mapEntries,
  overReals,
  pick,
  product,
  rowLength,
  rowOf,
  scaleRows,
  selection,
  shiftColumns,
  stack,
  toBlock,
  weightedGram,
  withoutZeros,
  zeroMatrix,
} from './matrix/algebra.js';
export { bandedPartition } from './matrix/banded-partition.js';
export { partialCorrelationsOf } from './matrix/correlations.js';
export {
  addAccurateDot,
  addAccurately,
  addAccurateProduct,
  addAccurateTerm,
  addAccurateTransposed,
  addTerm,
  asDoubleDoubles,
  blockOfEntries,
  copyDoubleDoubles,
  type DoubleDoubles,
  doubleDoubleZeros,
  entriesOfBlock,
} from './matrix/double-double.js';
export { checkPartition, Partition, type PartitionLike } from './matrix/partition.js';
export { RingMatrix, ringMatrixOf } from './matrix/ring-matrix.js';
export {
  assemble,
  averageWithTranspose,
  isVector,
  type MatrixLike,
  mirrored,
  multiply,
  SparseMatrix,
  sparseOf,
  squareMatrix,
  structureOf,
} from './matrix/sparse.js';
export { symmetricMatrix } from './matrix/symmetry.js';
export { treePartition } from './matrix/tree-partition.js';
export { conditionFromProbe, scaledLength, scaledProbe } from './numerics/condition.js';
export { dominanceOf } from './numerics/dominance.js';
export { batchWidth } from './numerics/factor.js';
export { probeVector } from './numerics/probe.js';
export type { InverseOptions } from './pathsum/factor.js';
export { DIAGONAL_PIVOTS, wholeSquare } from './rings/blocks.js';
export { type Complex, complexRing } from './rings/complex.js';
export { doubleDoubleRing } from './rings/double-double.js';
export { doubleDoubleBlocks, realBlocks } from './rings/packed.js';
export { rationalRing } from './rings/rational.js';
export { checkFinite, realRing } from './rings/real.js';
export { resolve } from './rings/resolved.js';
