// Johnson, "Walk-Summable Gauss-Markov Random Fields".
import { checkFlag, checkIndex, checkOptions, checkPositive, checkSize } from '../arguments.js';
import { Analysis } from '../cholesky/analysis.js';
import { cholesky, Factor } from '../cholesky/cholesky.js';
import { maxNorm, unitVector } from '../dense/vector.js';
import { PathSumError, unlessRefused } from '../errors.js';
import { partialCorrelationsOf } from '../gmrf/reading.js';
import { owners } from '../graph/adjacency.js';
import { farLevels, isForest } from '../graph/traversal.js';
import { bisect, perronRoot } from '../iterative/spectrum.js';
import { add, diagonalMatrix, mapEntries } from '../matrix/algebra.js';
import { isDiagonallyDominant } from '../matrix/dominance.js';
import { type MatrixLike, multiply, type SparseMatrix } from '../matrix/sparse.js';
import { symmetricMatrix } from '../matrix/symmetry.js';
import { comparisonMatrix, decompose, type PairwiseDecomposition } from './dominance.js';

/**
 * The result of {@link walkSummability}. Each of the three classes implies `walkSummable`.
 * @category Walk-sums
 */
export interface WalkSummability {
  /** The spectral radius of |R|, where R holds the partial correlations. */
  readonly radius: number;
  /** Whether the radius is below 1, so that walks can be summed in any order. */
  readonly walkSummable: boolean;
  /** Each diagonal entry exceeds the rest of its row. */
  readonly diagonallyDominant: boolean;
  /** The model is positive definite and its graph is a forest. */
  readonly tree: boolean;
  /** The model is positive definite, its graph is bipartite, and its interactions have one sign. */
  readonly bipartiteOneSign: boolean;
  /** On request, if the model is walk-summable. */
  readonly decomposition?: PairwiseDecomposition;
}

function radiusOf(absolute: SparseMatrix, tolerance: number): number {
  const size = absolute.rows;
  const bound = maxNorm(multiply(absolute, new Float64Array(size).fill(1)));
  if (bound === 0) return 0;
  const maxSteps = Math.min(5000, Math.max(400, 2e9 / (absolute.entryCount + 8 * size)));
  const { estimate, converged } = perronRoot((x) => multiply(absolute, x), size, bound, tolerance, maxSteps);
  if (converged) return estimate;
  // Eigenvalues crowd like this on long thin graphs, which are cheap to factorize: x·I − |R| is definite above them.
  const shifted = (x: number) => add(diagonalMatrix(new Float64Array(size).fill(x)), absolute, -1);
  const analysis = new Analysis(shifted(1).pattern, 'auto');
  const isAbove = (x: number) => Factor.of(shifted(x), analysis) instanceof Factor;
  let gap = tolerance;
  while (estimate + gap < bound && !isAbove(estimate + gap)) gap *= 16;
  return bisect(estimate, Math.min(bound, estimate + gap), tolerance, isAbove);
}

function isBipartiteWithOneSign({ pattern, values }: SparseMatrix): boolean {
  const { level } = farLevels(pattern);
  return owners(pattern).every(
    (v, at) => level[v] !== level[pattern.neighbors[at]] && values[at] > 0 === values[0] > 0,
  );
}

/**
 * Whether the covariances of a precision matrix are absolutely convergent sums over walks. Path-sums do not need
 * that; Gauss-Jacobi, belief propagation and the conjugate sampler do.
 *
 * @example
 * ```js
 * import { walkSummability } from 'pathsum';
 *
 * const { radius, walkSummable } = walkSummability([[1, 0.6, 0.6], [0.6, 1, 0.6], [0.6, 0.6, 1]]);
 * [radius, walkSummable]; // → [1.2, false]
 * ```
 * @category Walk-sums
 */
export function walkSummability(
  J: MatrixLike,
  options: {
    /** The error allowed in the radius; 1e-8 by default. */
    tolerance?: number;
    /** Also give the pairwise-normalizable decomposition. */
    decomposition?: boolean;
  } = {},
): WalkSummability {
  const tolerance = checkPositive(
    checkOptions(options, ['tolerance', 'decomposition']).tolerance ?? 1e-8,
    'tolerance',
  );
  const wantsDecomposition = checkFlag(options.decomposition, 'decomposition');
  const precision = symmetricMatrix(J);
  const correlations = partialCorrelationsOf(precision);
  const radius = radiusOf(
    mapEntries(correlations, (_i, _j, value) => Math.abs(value)),
    tolerance,
  );
  const diagonallyDominant = isDiagonallyDominant(precision, 1e-13);
  // Too near 1 for the radius to decide, definiteness does.
  const isClose = Math.abs(radius - 1) <= 10 * tolerance + 1e-13;
  const walkSummable =
    diagonallyDominant ||
    (isClose
      ? !!unlessRefused('NOT_POSITIVE_DEFINITE', () => cholesky(comparisonMatrix(precision)))
      : radius < 1);
  return {
    radius,
    walkSummable,
    diagonallyDominant,
    // In these two classes, positive definite and walk-summable are the same.
    tree: walkSummable && isForest(correlations.pattern),
    bipartiteOneSign: walkSummable && isBipartiteWithOneSign(correlations),
    ...(wantsDecomposition && walkSummable && { decomposition: decompose(precision, 1e-13) }),
  };
}

/**
 * Entry (i, j) of J⁻¹ as a truncated sum over walks: value k of the result has all walks of up to k steps. The
 * values converge if the model is walk-summable.
 * @category Walk-sums
 */
export function walkSums(J: MatrixLike, i: number, j: number, maxLength: number): Float64Array {
  const precision = symmetricMatrix(J);
  const correlations = partialCorrelationsOf(precision);
  const [row, column] = [
    checkIndex(i, precision.rows, 'The row'),
    checkIndex(j, precision.rows, 'The column'),
  ];
  const unit = Math.sqrt(precision.get(row, row)) * Math.sqrt(precision.get(column, column));
  const sums = new Float64Array(checkSize(maxLength, 'maxLength') + 1);
  for (
    let k = 0, sum = 0, walks = unitVector(precision.rows, column);
    k <= maxLength;
    k++, walks = multiply(correlations, walks)
  ) {
    sums[k] = sum += walks[row] / unit;
    if (!Number.isFinite(sum))
      throw new PathSumError(
        'LIMIT_EXCEEDED',
        `The sum diverges, and overflows at walks of length ${k}; ask for shorter ones.`,
      );
  }
  return sums;
}
