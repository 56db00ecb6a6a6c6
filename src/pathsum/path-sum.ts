import { checkIndex, checkLimit, checkList, checkOptions } from '../arguments.js';
import { invalidInput, PathSumError, show } from '../errors.js';
import { reversed } from '../graph/adjacency.js';
import { simplePaths, take } from '../graph/simple-paths.js';
import { checkElement, RingMatrix } from '../matrix/ring-matrix.js';
import { copyOf, shapeOf, zeroLike } from '../rings/defaults.js';
import { Arithmetic, type Sum } from './arithmetic.js';
import { cycleTerm, pathTerm } from './contributions.js';
import { Entries } from './entries.js';
import { Sweep, type SweepOptions } from './sweep.js';

const DEFAULT_MAX_STATES = 3_000_000;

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
export class PathSum<T> {
  readonly #matrix: RingMatrix<T>;
  readonly #arithmetic: Arithmetic<T>;
  readonly #options: SweepOptions;
  /** The most numbers in one element. */
  readonly #area: number;
  #states = 0;
  #sweep?: Sweep<T>;
  #rooted?: Sweep<T>;
  #diagonal?: T[];
  #entries?: Entries<T>;

  /** @internal */
  constructor(matrix: RingMatrix<T>, { maxStates, maxGrowth }: PathSumOptions) {
    const { ring } = matrix;
    let side = 1;
    if (ring.shape)
      for (let v = 0; v < matrix.size; v++) side = Math.max(side, shapeOf(ring, matrix.loop(v))[0]);
    const cost = ring.shape ? 4 + side ** 2 / 4 + side ** 3 / 2000 : 1;
    this.#matrix = matrix;
    this.#arithmetic = new Arithmetic(ring);
    this.#area = side ** 2;
    this.#options = {
      maxStates: checkLimit(maxStates ?? Math.max(100, Math.floor(DEFAULT_MAX_STATES / cost)), 'maxStates'),
      maxGrowth: maxGrowth === undefined ? undefined : checkLimit(maxGrowth, 'maxGrowth'),
    };
  }

  /** The work done so far. */
  get stats(): PathSumStats {
    return { states: this.#states, operations: this.#arithmetic.operations };
  }

  /** Σ[i, j]: the sum over the simple paths from j to i. */
  entry(i: number, j: number): T {
    const { size } = this.#matrix;
    return this.#result(
      this.rawEntry(checkIndex(i, size, 'The row'), checkIndex(j, size, 'The column')),
      i,
      j,
    );
  }

  /** Every Σ[v, v]. */
  diagonal(): T[] {
    return this.rawDiagonal().map((value, v) => this.#result(value, v, v));
  }

  /** Σ·b, for one element a vertex. Blocks may have any one number of columns. */
  solve(b: ArrayLike<T>): T[] {
    const { ring, size } = this.#matrix;
    if (checkList(b, 'b').length !== size) throw invalidInput(`b has ${b.length} elements; pass ${size}.`);
    const copy = Array.from(b, (value, v) => checkElement(ring, value, () => `b[${v}]`));
    if (ring.shape)
      copy.forEach((value, v) => {
        const [found, needed] = [
          shapeOf(ring, value),
          [shapeOf(ring, this.#matrix.loop(v))[0], shapeOf(ring, copy[0])[1]],
        ];
        if (String(found) !== String(needed))
          throw invalidInput(`b[${v}] is ${found.join('×')}; pass ${needed.join('×')}.`);
      });
    return this.rawSolve(copy).map((value, v) => this.#result(value, v, v));
  }

  /** The simple paths from j to i, shortest first and one at a time. Their values add up to `entry(i, j)`. */
  paths(i: number, j: number, options: PathOptions = {}): Generator<Path<T>> {
    const { size, pattern } = this.#matrix;
    checkIndex(i, size, 'The row');
    checkIndex(j, size, 'The column');
    return take(
      i === j ? [[j]] : simplePaths(reversed(pattern), j, i),
      checkPathLimit(options),
      (vertices) => ({
        vertices,
        value: this.#result(pathTerm(this.#towards(j), vertices), i, j),
      }),
    );
  }

  /** The simple cycles through v, from its self-loop on. Their values add up to the inverse of `entry(v, v)`. */
  cycles(v: number, options: PathOptions = {}): Generator<Path<T>> {
    const { size, pattern } = this.#matrix;
    checkIndex(v, size, 'The vertex');
    return take(simplePaths(reversed(pattern), v, v), checkPathLimit(options), (vertices) => ({
      vertices,
      value: this.#result(cycleTerm(this.#towards(v), vertices), v, v),
    }));
  }

  /** @internal Like the other raw members: nothing is checked or copied, and null is zero. */
  rawEntry(i: number, j: number): Sum<T> {
    const capacity = Math.min(2 ** 23, Math.max(2 * this.#matrix.size, 2 ** 20 / this.#area));
    return (this.#entries ??= new Entries(this.sweep(), this.rawDiagonal(), capacity)).get(i, j);
  }

  /** @internal */
  rawDiagonal(): readonly T[] {
    return (this.#diagonal ??= this.sweep().diagonal());
  }

  /** @internal */
  rawSolve(b: Sum<T>[]): Sum<T>[] {
    return this.sweep().solve(b);
  }

  /** @internal */
  sweep(): Sweep<T> {
    return (this.#sweep ??= this.#run());
  }

  #towards(root: number): Sweep<T> {
    return this.#rooted?.cells.roots[0] === root ? this.#rooted : (this.#rooted = this.#run(root));
  }

  #run(root?: number): Sweep<T> {
    const sweep = new Sweep(this.#matrix, this.#arithmetic, { ...this.#options, root });
    this.#states += sweep.states;
    return sweep;
  }

  /** A copy, so that the caller cannot change what is remembered. */
  #result(value: Sum<T>, i: number, j: number): T {
    const matrix = this.#matrix;
    if (value === null) return zeroLike(matrix.ring, matrix.loop(i), matrix.loop(j));
    try {
      return copyOf(matrix.ring, value);
    } catch (cause) {
      throw new PathSumError('LIMIT_EXCEEDED', `The result at vertex ${i} overflows; rescale the input.`, {
        cause,
      });
    }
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
  return new PathSum(matrix, checkOptions(options, ['maxStates', 'maxGrowth']));
}
