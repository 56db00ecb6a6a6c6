import { checkIndex, checkLimit, checkOptions } from '../../core/arguments.js';
import { invalidInput, show } from '../../core/errors.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import type { Sum } from '../pathsum/arithmetic.js';
import { Evaluation } from '../pathsum/evaluation.js';
import { type Exchange, ringExchange } from './adapter.js';

/**
 * The limits of a path-sum.
 * @category Path-sums
 */
export interface PathSumOptions {
  /**
   * The most states for any one biconnected component; trees need none of them. The default is three million for
   * scalars, and fewer as blocks grow, so that it stands for about the same time and memory.
   */
  maxStates?: number;
  /**
   * In a ring with a `norm`, how far a pivot may outgrow the entries of its row and column before the sum is
   * refused as inaccurate: 1e6 for scalars and 2e3 for blocks by default. Positive definite matrices have no growth.
   */
  maxGrowth?: number;
}

/**
 * The work that a path-sum has done so far.
 * @category Path-sums
 */
export interface PathSumStats {
  /** Entries of inverses of submatrices that were computed. */
  readonly states: number;
  /** Ring operations: inversions, and products, each with its addition. */
  readonly operations: number;
}

/**
 * A simple path or cycle, and what it adds to its sum.
 * @category Path-sums
 */
export interface Path<T> {
  /** The vertices in the order visited. A cycle ends with its first vertex again. */
  readonly vertices: number[];
  /** Its term of Theorem 2. */
  readonly value: T;
}

/**
 * How much of a list of paths to give.
 * @category Path-sums
 */
export interface PathOptions {
  /** The most paths. By default there is no limit. */
  limit?: number;
}

export function checkPathLimit(options: PathOptions): number {
  return checkLimit(checkOptions(options, ['limit']).limit ?? Infinity, 'limit');
}

/**
 * The inverse Σ of a matrix over a ring, as {@link pathSum} returns it. It works when first asked, and remembers.
 * @category Path-sums
 */
export interface PathSum<T> {
  /** The work done so far. */
  readonly stats: PathSumStats;
  /** Σ[i, j]: the sum over the simple paths from j to i. */
  entry(i: number, j: number): T;
  /** Every Σ[v, v]. */
  diagonal(): T[];
  /** Σ·b, for one element a vertex. Blocks may have any one number of columns. */
  solve(b: ArrayLike<T>): T[];
  /** The simple paths from j to i, shortest first and one at a time. Their values add up to `entry(i, j)`. */
  paths(i: number, j: number, options?: PathOptions): Generator<Path<T>>;
  /** The simple cycles through v, from its self-loop on. Their values add up to the inverse of `entry(v, v)`. */
  cycles(v: number, options?: PathOptions): Generator<Path<T>>;
}

/** An evaluation behind the checks of the public boundary. */
class CheckedSum<T> implements PathSum<T> {
  readonly #sum: Evaluation<T>;
  readonly #exchange: Exchange<T, T[], T[][]>;

  constructor(matrix: RingMatrix<T>, options: PathSumOptions) {
    this.#sum = new Evaluation(matrix, options);
    this.#exchange = ringExchange(matrix);
  }

  get stats(): PathSumStats {
    return this.#sum.stats;
  }

  entry(i: number, j: number): T {
    return this.#exchange.entryOut(
      this.#sum.entry(this.#index(i, 'The row'), this.#index(j, 'The column')),
      i,
      j,
    );
  }

  diagonal(): T[] {
    return this.#exchange.vectorOut(this.#sum.diagonal());
  }

  solve(b: ArrayLike<T>): T[] {
    const copy = Array.from(this.#exchange.vectorIn(b));
    return this.#exchange.vectorOut(this.#sum.sweep().solve(copy));
  }

  paths(i: number, j: number, options: PathOptions = {}): Generator<Path<T>> {
    const convert = (value: Sum<T>) => this.#exchange.entryOut(value, i, j);
    return this.#sum.paths(
      this.#index(i, 'The row'),
      this.#index(j, 'The column'),
      checkPathLimit(options),
      convert,
    );
  }

  cycles(v: number, options: PathOptions = {}): Generator<Path<T>> {
    return this.#sum.cycles(this.#index(v, 'The vertex'), checkPathLimit(options), (value) =>
      this.#exchange.entryOut(value, v, v),
    );
  }

  #index(v: number, name: string): number {
    return checkIndex(v, this.#sum.matrix.size, name);
  }
}

/**
 * The inverse of a matrix over any ring, by sums over its simple paths and cycles. The cost is linear on a forest,
 * and exponential in the largest biconnected component; a partition turns any graph into a forest.
 *
 * Its methods throw `NOT_INVERTIBLE` at a singular submatrix, and `LIMIT_EXCEEDED` past `maxStates`.
 *
 * @example
 * ```js
 * import { pathSum, realRing, RingMatrix } from 'pathsum';
 *
 * const sum = pathSum(RingMatrix.fromRows(realRing, [[2, -1, null], [-1, 2, -1], [null, -1, 2]]));
 * sum.diagonal(); // → [0.75, 1, 0.75]
 * sum.entry(2, 0); // → 0.25
 * ```
 * @category Path-sums
 */
export function pathSum<T>(matrix: RingMatrix<T>, options: PathSumOptions = {}): PathSum<T> {
  if (!(matrix instanceof RingMatrix))
    throw invalidInput(
      `The matrix is ${show(matrix)}; pass a RingMatrix, or use blockPathSum for a real matrix.`,
    );
  return new CheckedSum(matrix, checkOptions(options, ['maxStates', 'maxGrowth']));
}
