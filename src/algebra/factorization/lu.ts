import type { Matrix } from 'ml-matrix';
import { checkOptions } from '../../core/arguments.js';
import { isRefusal, type OrRefusal, orThrow } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS, type ExecutionOptions } from '../../core/execution.js';
import { type Earlier, eliminationOf, factorizeDenseOrSparse } from '../lu/in-ring.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike } from '../matrix/sparse.js';
import { TestedFactor } from '../numerics/tested-factor.js';
import { copyOfOrdering, type Ordering } from '../ordering/ordering.js';
import { Adapter, type AnyMatrix, type Types } from './adapter.js';
import { CheckedFactorization, type Factorization } from './factorization.js';

/**
 * The options of {@link lu}.
 * @category Elimination
 */
export interface LuOptions extends ExecutionOptions {
  /** `'auto'` by default. It orders the rows; pivoting may depart from it. */
  ordering?: Ordering;
}

/**
 * The size of a factor and the work to make it.
 * @category Elimination
 */
export interface LuStats {
  /** The number of rows, which for a matrix of blocks counts blocks. */
  readonly size: number;
  /** The number of rows of scalars. */
  readonly scalars: number;
  /** The scalars that are stored. `selectedInverse` takes as many again, and a few times more for a very sparse factor. */
  readonly entries: number;
  /** The products and sums of the factorization, in the ring. Inversion takes about twice that. */
  readonly flops: number;
  /** How often a variable had no acceptable pivot, and went up to the next front. */
  readonly delays: number;
}

/**
 * A factorization, as {@link lu} returns it.
 * @category Elimination
 */
export interface LuFactor<
  T = number,
  Vector = Float64Array,
  Dense = Matrix,
  Input = MatrixLike,
> extends Factorization<T, Vector, Dense, Input> {
  /** The size of the factor and the work to make it. */
  readonly stats: LuStats;
}

export class CheckedLu<Of extends Types>
  extends CheckedFactorization<Of>
  implements LuFactor<Of['element'], Of['vector'], Of['dense'], Of['input']>
{
  readonly method = 'lu';
  readonly stats: LuStats;
  readonly #options: LuOptions;

  private constructor(adapter: Adapter<Of>, factor: TestedFactor<unknown>, options: LuOptions) {
    super(adapter, factor, options);
    this.#options = options;
    const { entries, flops, delays } = eliminationOf(factor).counts;
    this.stats = Object.freeze({
      size: adapter.side.count,
      scalars: adapter.side.size,
      entries,
      flops,
      delays,
    });
  }

  static of<Of extends Types>(
    adapter: Adapter<Of>,
    options: LuOptions,
    earlier?: Earlier<unknown>,
  ): OrRefusal<CheckedLu<Of>> {
    const { maxBytes, onProgress, threads, blas } = options;
    const settled = {
      maxBytes,
      onProgress,
      threads,
      blas,
      ordering: adapter.ordering(options.ordering),
      blocks: adapter.side,
    };
    const factor = factorizeDenseOrSparse(adapter.stored, settled, earlier);
    return isRefusal(factor) ? adapter.blocks.inBlocks(factor) : new CheckedLu(adapter, factor, options);
  }

  protected factorizeLike(adapter: Adapter<Of>): CheckedLu<Of> {
    return orThrow(CheckedLu.of(adapter, this.#options, eliminationOf(this.factor).earlier));
  }
}

/**
 * Factorizes any nonsingular sparse matrix by elimination with pivoting: the engine for indefinite and unsymmetric matrices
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
export function lu(J: AnyMatrix, options: LuOptions = {}): LuFactor<unknown, unknown, unknown, unknown> {
  const { ordering } = checkOptions(options, ['ordering', ...EXECUTION_OPTIONS]);
  return orThrow(
    CheckedLu.of(Adapter.of(J), { ordering: copyOfOrdering(ordering), ...checkExecution(options) }),
  );
}
