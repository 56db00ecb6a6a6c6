// Johnson, "Walk-Summable Gauss-Markov Random Fields".
import { checkFlag, checkOptions, checkPositive } from '../../../core/arguments.js';
import { checkExecution, type ExecutionOptions } from '../../../core/execution.js';
import { filled, maxNorm } from '../../dense/vector.js';
import { owners } from '../../graph/adjacency.js';
import { farLevels, isForest } from '../../graph/traversal.js';
import { absolute } from '../../matrix/algebra.js';
import { partialCorrelationsOf } from '../../matrix/correlations.js';
import { type MatrixLike, multiply, type SparseMatrix } from '../../matrix/sparse.js';
import { symmetricMatrix } from '../../matrix/symmetry.js';
import { decompose, isDiagonallyDominant, type PairwiseDecomposition, ROW_ROUNDING } from './dominance.js';
import { bracketRadius } from './perron.js';

/**
 * The result of {@link walkSummability}. Each of the three classes implies `walkSummable`.
 * @category Walk-sums
 */
export interface WalkSummability {
  /** The spectral radius of |R|, where R holds the partial correlations. */
  readonly radius: number;
  /** The radius is proven to lie between these. They are within the tolerance unless the graph is too large to factorize. */
  readonly bounds: readonly [number, number];
  /** `'undecided'` if 1 lies between the bounds, so that rounding or the size of the graph leaves the answer open. */
  readonly verdict: 'yes' | 'no' | 'undecided';
  /** Whether the radius is proven to be below 1, so that walks can be summed in any order. */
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
  options: Pick<ExecutionOptions, 'threads' | 'blas'> & {
    /** The error allowed in the radius; 1e-8 by default. */
    tolerance?: number;
    /** Also give the pairwise-normalizable decomposition. */
    decomposition?: boolean;
  } = {},
): WalkSummability {
  const tolerance = checkPositive(
    checkOptions(options, ['tolerance', 'decomposition', 'threads', 'blas']).tolerance ?? 1e-8,
    'tolerance',
  );
  const wantsDecomposition = checkFlag(options.decomposition, 'decomposition');
  const precision = symmetricMatrix(J);
  const correlations = partialCorrelationsOf(precision);
  const sizes = absolute(correlations);
  // Any positive v bounds the radius by the largest (|R|·v)[i] / v[i] (Collatz and Wielandt).
  const bound = Math.min(
    ...[filled(sizes.rows, 1), precision.diagonal().map(Math.sqrt)].map((v) =>
      maxNorm(multiply(sizes, v).map((value, i) => value / v[i])),
    ),
  );
  const bounds = bracketRadius(sizes, bound, tolerance, checkExecution(options));
  // The lower bound is the sharper one.
  const [radius] = bounds;
  const diagonallyDominant = isDiagonallyDominant(precision, ROW_ROUNDING);
  const walkSummable = diagonallyDominant || bounds[1] < 1;
  return {
    radius,
    bounds,
    verdict: walkSummable ? 'yes' : bounds[0] >= 1 ? 'no' : 'undecided',
    walkSummable,
    diagonallyDominant,
    // In these two classes, positive definite and walk-summable are the same.
    tree: walkSummable && isForest(correlations.pattern),
    bipartiteOneSign: walkSummable && isBipartiteWithOneSign(correlations),
    ...(wantsDecomposition && walkSummable && { decomposition: decompose(precision) }),
  };
}
