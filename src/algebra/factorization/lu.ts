import type { Matrix } from 'ml-matrix';
import {
  checkCallback,
  checkIndex,
  checkLimit,
  checkOptions,
  DEFAULT_MAX_BYTES,
} from '../../core/arguments.js';
import { FailedPivot, PathSumError } from '../../core/errors.js';
import type { ProgressCallback } from '../../core/progress.js';
import { identityOrder } from '../graph/adjacency.js';
import { checkThreads } from '../kernels/threads/count.js';
import { type AnalysisOptions, analyzeLu, fitsLu, type LuAnalysis } from '../lu/analysis.js';
import { type Factors, factorsOf } from '../lu/factors.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike } from '../matrix/sparse.js';
import { estimateCondition, residualOf, solveRefined } from '../numerics/refinement.js';
import { type Balance, balance } from '../numerics/scaling.js';
import { findNullVariable, probe, singular, type Vector } from '../numerics/singularity.js';
import type { Ordering } from '../ordering/ordering.js';
import { blocksOf } from '../rings/blocks-of.js';
import { epsilonOf } from '../rings/defaults.js';
import type { SignedLog } from '../rings/ring.js';
import { type Exchange, exchangeFor, unitColumn } from './adapter.js';
import type { SelectedInverse } from './selected-inverse.js';

/**
 * The options of {@link lu}.
 * @category Elimination
 */
export interface LuOptions {
  /** `'auto'` by default. It orders the rows; pivoting may depart from it. */
  ordering?: Ordering;
  /** The most memory for the factor and its fronts; 4 GiB by default. */
  maxBytes?: number;
  /** Follows this factorization, and the inversions and refactorizations that come from it. */
  onProgress?: ProgressCallback;
  /** As for {@link cholesky}. Only real, complex and double-double matrices use more than one. */
  threads?: number;
}

/**
 * The size of a factor and the work to make it.
 * @category Elimination
 */
export interface LuStats {
  /** The number of variables. */
  readonly size: number;
  /** The entries that are stored. `selectedInverse` takes as many again. */
  readonly entries: number;
  /** The products and sums of the factorization, in the ring. Inversion takes about twice that. */
  readonly flops: number;
  /** How often a variable had no acceptable pivot, and went up to the next front. */
  readonly delays: number;
}

/**
 * A factorization, as {@link lu} returns it. Indices are your own. For a `RingMatrix<T>`, vectors are `T[]` and dense
 * matrices `T[][]`.
 * @category Elimination
 */
export interface LuFactor<T = number, Vector = Float64Array, Dense = Matrix, Input = MatrixLike> {
  /** The size of the factor and the work to make it. */
  readonly stats: LuStats;
  /** The x with J·x = b, refined where the ring rounds. */
  solve(b: ArrayLike<T>): Vector;
  /** The X with J·X = B, for one right-hand side a column. */
  solve(b: Dense | ArrayLike<ArrayLike<T>> | (T extends number ? MatrixLike : never)): Dense;
  /** The diagonal of J⁻¹. */
  inverseDiagonal(): Vector;
  /** J⁻¹ on the pattern of the factor. It takes as much memory as the factor. */
  selectedInverse(): SelectedInverse<T>;
  /** det J, over a ring that commutes. One beyond the range of doubles is refused. */
  determinant(): T;
  /** det J as sign·exp(log), over a ring that commutes. */
  signedLogDeterminant(): SignedLog<T>;
  /** An estimate of ‖J‖₁·‖J⁻¹‖₁ from a few solves, in a ring with a norm. It is a lower bound, and seldom far off. */
  conditionEstimate(): number;
  /** A new factor for other values. It finds its own pivots, and reuses the ordering if the pattern allows. */
  refactor(J: Input): LuFactor<T, Vector, Dense, Input>;
}

/** A pivot must be this share of the rest of its row. The second is tried if the first lets the entries grow. */
const THRESHOLDS = [0.1, 0.9];
/** A solve whose backward error is more than this many roundings shows that they did. */
const MAX_GROWTH = [1e5, 1e8];

/** Factors that are stable, of a matrix that is regular beyond its rounding. */
function checkedFactors<T>(
  matrix: RingMatrix<T>,
  scales: Balance,
  analysis: LuAnalysis,
  options: AnalysisOptions & LuOptions,
): Factors<T> {
  for (const [attempt, threshold] of THRESHOLDS.entries()) {
    const factors = factorsOf(matrix, scales, analysis, { ...options, threshold });
    if (factors instanceof FailedPivot) throw singular(factors.variable);
    const probed = scales.isDominant ? undefined : probe(factors);
    if (!probed) return factors;
    const variable = findNullVariable(factors, probed.x);
    if (variable !== undefined) throw singular(variable);
    if (residualOf(factors, probed.b, probed.x).overall <= MAX_GROWTH[attempt] * epsilonOf(matrix.ring))
      return factors;
  }
  const message =
    'The entries grow so much during elimination that the result would be inaccurate; use another ordering, or doubleDoubleRing.';
  throw new PathSumError('NOT_INVERTIBLE', message, { reason: 'inaccurate' });
}

type Input = MatrixLike | RingMatrix<unknown>;

class CheckedFactor<T> implements LuFactor<T, unknown, unknown, Input> {
  readonly stats: LuStats;
  readonly #exchange: Exchange<T, unknown, unknown>;
  readonly #options: LuOptions;
  readonly #analysis: LuAnalysis;
  readonly #factors: Factors<T>;

  constructor(exchange: Exchange<T, unknown, unknown>, options: LuOptions, earlier?: LuAnalysis) {
    const { matrix } = (this.#exchange = exchange);
    const { ordering = 'auto', maxBytes = DEFAULT_MAX_BYTES } = (this.#options = { ...options });
    const settled = { ...options, ordering, maxBytes, bytesPerEntry: blocksOf(matrix.ring).bytesPerEntry };
    const scales = balance(matrix);
    const { columnOfRow } = scales;
    this.#analysis =
      earlier && fitsLu(earlier, matrix.pattern, columnOfRow)
        ? earlier
        : analyzeLu(matrix, columnOfRow, settled);
    this.#factors = checkedFactors(matrix, scales, this.#analysis, settled);

    let [entries, flops, delays] = [0, 0, 0];
    this.#factors.fronts.forEach(({ count, rows: { length } }, s) => {
      entries += count * (2 * length - count);
      flops += 2 * count * length * length;
      delays += length - count - this.#analysis.fronts.boundarySize[s];
    });
    this.stats = Object.freeze({ size: matrix.size, entries, flops, delays });
  }

  solve(b: unknown): unknown {
    const exchange = this.#exchange;
    if (!exchange.isDense(b))
      return exchange.vectorOut(solveRefined(this.#factors, [exchange.vectorIn(b)])[0]);
    const solved = solveRefined(this.#factors, exchange.columnsIn(b));
    return exchange.denseOut(
      identityOrder(this.stats.size),
      identityOrder(solved.length),
      (i, k) => solved[k][i],
    );
  }

  inverseDiagonal(): unknown {
    return this.#exchange.vectorOut(this.#factors.diagonal());
  }

  selectedInverse(): SelectedInverse<T> {
    const [factors, exchange, { size }] = [this.#factors, this.#exchange, this.stats];
    factors.select();
    const stored = (i: number, j: number) =>
      factors.stored(checkIndex(i, size, 'The row'), checkIndex(j, size, 'The column'));
    let solved: { readonly j: number; readonly column: Vector<T> } | undefined;
    return {
      has: (i, j) => stored(i, j) !== undefined,
      get(i, j) {
        const value = stored(i, j);
        if (value !== undefined) return exchange.entryOut(value, i, j);
        if (solved?.j !== j)
          solved = { j, column: solveRefined(factors, [unitColumn(factors.matrix, j)])[0] };
        return exchange.entryOut(solved.column[i], i, j);
      },
    };
  }

  determinant(): T {
    return this.#factors.determinant().value();
  }

  signedLogDeterminant(): SignedLog<T> {
    return this.#factors.determinant().signedLog();
  }

  conditionEstimate(): number {
    return this.stats.size && estimateCondition(this.#factors);
  }

  refactor(J: Input): CheckedFactor<T> {
    return new CheckedFactor(exchangeFor(J) as Exchange<T, unknown, unknown>, this.#options, this.#analysis);
  }
}

/**
 * Factorizes any regular sparse matrix by elimination with pivoting: the engine for indefinite and unsymmetric matrices
 * whose graphs are wide.
 * @throws `NOT_INVERTIBLE` if the matrix is singular by its pattern, or up to rounding whatever its units;
 * `LIMIT_EXCEEDED` past `maxBytes`.
 *
 * @example
 * ```js
 * import { lu } from 'pathsum';
 *
 * const factor = lu([[0, 2, 0], [0, 0, 3], [4, 0, 0]]);
 * factor.solve([2, 3, 4]); // → [1, 1, 1]
 * factor.determinant(); // → 24
 * ```
 * @category Elimination
 */
export function lu(J: MatrixLike, options?: LuOptions): LuFactor;
/**
 * The same over any ring.
 * @category Elimination
 */
export function lu<T>(J: RingMatrix<T>, options?: LuOptions): LuFactor<T, T[], T[][], RingMatrix<T>>;
export function lu(J: Input, options: LuOptions = {}): LuFactor<unknown, unknown, unknown, never> {
  const { maxBytes, onProgress, threads } = checkOptions(options, [
    'ordering',
    'maxBytes',
    'onProgress',
    'threads',
  ]);
  if (maxBytes !== undefined) checkLimit(maxBytes, 'maxBytes');
  checkCallback(onProgress, 'onProgress');
  checkThreads(threads);
  return new CheckedFactor(exchangeFor(J), options);
}
