import { checkIndex, checkLimit, checkOptions } from '../../core/arguments.js';
import { invalidInput, show } from '../../core/errors.js';
import { take } from '../graph/simple-paths.js';
import { Partition } from '../matrix/partition.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import { sumOnGroups } from '../pathsum/driver.js';
import { Adapter, type RingTypes } from './adapter.js';
import { CheckedPathSum } from './block-path-sum.js';
import type { SolveOptions } from './factorization.js';
import { checkPathLimit, type Path, type PathOptions, type PathSumStats } from './paths.js';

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
  solve(b: ArrayLike<T>, options?: SolveOptions): T[];
  /** The simple paths from j to i, shortest first and one at a time. Their values add up to `entry(i, j)`. */
  paths(i: number, j: number, options?: PathOptions): Generator<Path<T>>;
  /** The simple cycles through v, from its self-loop on. Their values add up to the inverse of `entry(v, v)`. */
  cycles(v: number, options?: PathOptions): Generator<Path<T>>;
}

/** The path-sum on the vertices of a matrix, behind the checks of the public boundary. It is made when first needed. */
class CheckedSum<T> implements PathSum<T> {
  readonly #adapter: Adapter<RingTypes<T>>;
  readonly #options: PathSumOptions;
  #inverse?: CheckedPathSum<RingTypes<T>>;

  constructor(matrix: RingMatrix<T>, { maxStates, maxGrowth }: PathSumOptions) {
    this.#adapter = Adapter.of(matrix);

    this.#options = {
      maxStates: maxStates === undefined ? undefined : checkLimit(maxStates, 'maxStates'),
      maxGrowth: maxGrowth === undefined ? undefined : checkLimit(maxGrowth, 'maxGrowth'),
    };
  }

  get #made(): CheckedPathSum<RingTypes<T>> {
    if (this.#inverse) return this.#inverse;
    const { blocks, scalars, side } = this.#adapter;
    const partition = Partition.uniform(side.count, 1);
    // The caller has built the blocks already, so their memory is not limited.
    const options = { ...this.#options, maxBytes: Infinity };
    const sum = blocks.orThrow(sumOnGroups(scalars, side.expandGrouping(partition.grouping), options));
    return (this.#inverse = new CheckedPathSum(this.#adapter, sum, partition, options));
  }

  get stats(): PathSumStats {
    return this.#inverse?.stats ?? { states: 0, operations: 0 };
  }

  entry(i: number, j: number): T {
    this.#check(i, 'The row');
    this.#check(j, 'The column');
    return this.#made.get(i, j);
  }

  diagonal(): T[] {
    return this.#made.diagonal();
  }

  solve(b: ArrayLike<T>, options?: SolveOptions): T[] {
    return this.#made.solve(b, options);
  }

  paths(i: number, j: number, options: PathOptions = {}): Generator<Path<T>> {
    this.#check(i, 'The row');
    this.#check(j, 'The column');
    return this.#elements(checkPathLimit(options), () => this.#made.paths(i, j));
  }

  cycles(v: number, options: PathOptions = {}): Generator<Path<T>> {
    this.#check(v, 'The vertex');
    return this.#elements(checkPathLimit(options), () => this.#made.cycles(v));
  }

  /** Each group is one vertex, so each term is a 1×1 array of one element. */
  *#elements(limit: number, paths: () => Iterable<Path<T[][]>>): Generator<Path<T>> {
    yield* take(paths(), limit, ({ vertices, value }) => ({ vertices, value: value[0][0] }));
  }

  #check(v: number, name: string): void {
    checkIndex(v, this.#adapter.side.count, name);
  }
}

/**
 * The inverse of a matrix over any ring, by sums over its simple paths and cycles. The cost is linear on a forest,
 * and exponential in the largest biconnected component; a partition turns any graph into a forest.
 *
 * Its methods throw `NOT_INVERTIBLE` if the matrix is singular or a submatrix that it must invert is, and `LIMIT_EXCEEDED` past `maxStates`.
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
