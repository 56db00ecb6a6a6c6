// All that statistics, io and cli may use of the algebra. What users may use is in public.ts.
export { Analyses } from './cholesky/analysis.js';
export { diagnose, notDefinite } from './cholesky/definiteness.js';
export { orthogonalize } from './dense/basis.js';
export {
  allocate,
  Block,
  buildBlock,
  cloneBlock,
  type DenseLike,
  denseSource,
  identityBlock,
  rowIn,
  submatrix,
  toMatrix,
  transposeBlock,
} from './dense/block.js';
export { divideDefinite, logDeterminant, packedDivide, solveDefinite } from './dense/divide.js';
export { productError, WIDE_EPSILON } from './dense/exact.js';
export {
  addNumber,
  leadingEntry,
  packedPick,
  packedPlace,
  packedProduct,
  packedScale,
  packedSum,
  packedTranspose,
  rescaleInPlace,
  scatter,
} from './dense/packed-algebra.js';
export { pack, Packed, packedZeros, zeroRange } from './dense/packed.js';
export { blockProduct, blockSum } from './dense/product.js';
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
} from './dense/vector.js';
export { addProduct, copy, mirrorUpper, View } from './dense/view.js';
export { withWorkspace, Workspace } from './dense/workspace.js';
export { overReals } from './factorization/adapter.js';
export { blockPathSum } from './factorization/block-path-sum.js';
export { analyzeCholesky, cholesky, Factor } from './factorization/cholesky.js';
export { lu } from './factorization/lu.js';
export { checkPathLimit, type Path, type PathOptions, pathSum } from './factorization/path-sum.js';
export {
  type Adjacency,
  bandwidthOf,
  complementOf,
  compress,
  identityOrder,
  inverseOrder,
  isSamePattern,
  neighborsOf,
  NONE,
  owners,
  search,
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
export { Heap } from './graph/heap.js';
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
export { DOUBLE_DOUBLE, REAL } from './kernels/numbers.js';
export { checkThreads, withUsualThreads } from './kernels/threads/count.js';
export { analyzeLu } from './lu/analysis.js';
export { Factors, factorsOf } from './lu/factors.js';
export { Substitution } from './lu/substitute.js';
export {
  absolute,
  add,
  Assembly,
  denseRow,
  diagonalMatrix,
  filterEntries,
  forEachEntry,
  identityMatrix,
  isVector,
  mapEntries,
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
export { dominanceOf } from './matrix/dominance.js';
export {
  addTerm,
  addWide,
  addWideDot,
  addWideProduct,
  addWideTerm,
  addWideTransposed,
  blockOfEntries,
  copyWide,
  entriesOfBlock,
  type Wide,
  widen,
  wideZeros,
} from './matrix/double-double.js';
export { checkPartition, Partition, type PartitionLike } from './matrix/partition.js';
export { RingMatrix } from './matrix/ring-matrix.js';
export {
  assemble,
  type MatrixLike,
  mirrored,
  multiply,
  SparseMatrix,
  sparseOf,
  squareMatrix,
  structureOf,
} from './matrix/sparse.js';
export { averageWithTranspose, symmetricMatrix } from './matrix/symmetry.js';
export { treePartition } from './matrix/tree-partition.js';
export { scaleByDiagonal } from './numerics/scaling.js';
export { doubles, probeVector, type Vector } from './numerics/singularity.js';
export { invertPositive } from './pathsum/float/definite.js';
export { GroupInverse, type InverseOptions } from './pathsum/group-inverse.js';
export { ON_DIAGONAL } from './rings/blocks.js';
export { type Complex, complexRing } from './rings/complex.js';
export { mulAdd } from './rings/defaults.js';
export { type DoubleDouble, doubleDoubleRing } from './rings/double-double.js';
export { doubleDoubleBlocks, realBlocks } from './rings/packed.js';
export { checkFinite, realRing } from './rings/real.js';
export { joinRows } from './sparse/real-rows.js';
