import type { Matrix } from 'ml-matrix';
import { checkChoice, checkOptions } from '../../core/arguments.js';
import { FailedPivot, hasCode, PathSumError, unlessRefused } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS } from '../../core/execution.js';
import type { Analysis } from '../cholesky/analysis.js';
import { Graph } from '../graph/graph.js';
import { determinantByLu } from '../lu/determinant.js';
import { Partition } from '../matrix/partition.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike } from '../matrix/sparse.js';
import { checkCommutative } from '../numerics/determinant.js';
import { singular } from '../numerics/singularity.js';
import { copyOfOrdering } from '../ordering/ordering.js';
import { type JudgedSum, sumOnGroups } from '../pathsum/driver.js';
import { STRICT_GROWTH } from '../pathsum/merging.js';
import type { ScalarOf } from '../rings/scalars.js';
import { asReal } from '../sparse/compressed-rows.js';
import { doubles } from '../sparse/typed-vector.js';
import { Adapter, type AnyMatrix, type Types } from './adapter.js';
import { type BlockPathSumOptions, CheckedPathSum, sumOnPartition } from './block-path-sum.js';
import { CheckedCholesky } from './cholesky.js';
import { checkDenseInverse, type CheckedFactorization, type Factorization } from './factorization.js';
import { CheckedLu, type LuOptions } from './lu.js';

/**
 * The options of {@link factorize}. Each engine takes its own among them.
 * @category Elimination
 */
export interface FactorizeOptions extends LuOptions, BlockPathSumOptions {
  /** The engine. By default it is chosen from the matrix, and it is `'path-sum'` if there is a partition. */
  method?: Factorization['method'];
}

const FACTORIZE_OPTIONS = /* @__PURE__ */ (
  ['method', 'ordering', 'partition', 'maxStates'] as (keyof FactorizeOptions)[]
).concat(EXECUTION_OPTIONS);

/** A Cholesky factorization that was chosen and not asked for, so that the choice is made again for other values. */
class ChosenCholesky<Of extends Types> extends CheckedCholesky<Of> {
  readonly #options: LuOptions;

  constructor(adapter: Adapter<Of>, options: LuOptions, earlier?: Analysis) {
    super(adapter, checkExecution(options), options.ordering, earlier);
    this.#options = options;
  }

  protected override singularAt(variable: number): PathSumError {
    return singular(this.factor.matrix.ring, new FailedPivot(variable));
  }

  protected override factorizeLike(adapter: Adapter<Of>): CheckedFactorization<Of> {
    return chooseEngine(adapter, this.#options, this.analysis);
  }
}

/** A path-sum that was chosen likewise. */
class ChosenPathSum<Of extends Types> extends CheckedPathSum<Of> {
  readonly #options: LuOptions;

  constructor(adapter: Adapter<Of>, sum: JudgedSum<unknown>, partition: Partition, options: LuOptions) {
    super(adapter, sum, partition, checkExecution(options));
    this.#options = options;
  }

  protected override factorizeLike(adapter: Adapter<Of>): CheckedFactorization<Of> {
    return chooseEngine(adapter, this.#options);
  }
}

/** From this mean width of the blocks on, their products outweigh the objects that a path-sum makes for each. */
const WIDE_BLOCK = 8;

/** The path-sum on a forest of wide, mostly full blocks of numbers, unless a pivot block is bad. It needs no analysis. */
function sumOnWideForest<Of extends Types>(
  adapter: Adapter<Of>,
  options: LuOptions,
): CheckedFactorization<Of> | undefined {
  const { blocks, scalars, side } = adapter;
  if (
    !scalars.values.parts ||
    side.count < 2 ||
    side.size < WIDE_BLOCK * side.count ||
    (options.ordering ?? 'auto') !== 'auto'
  )
    return undefined;
  const { structure } = blocks;
  if (2 * scalars.values.length < side.areaOf(structure) || !new Graph(structure).isForest())
    return undefined;
  const partition = Partition.uniform(side.count, 1);
  const sum = unlessRefused('LIMIT_EXCEEDED', () =>
    unlessRefused('NOT_INVERTIBLE', () =>
      sumOnGroups(scalars, side.expandGrouping(partition.grouping), {
        ...checkExecution(options),
        maxGrowth: STRICT_GROWTH,
      }),
    ),
  );
  return sum && new ChosenPathSum(adapter, sum, partition, options);
}

/** Cholesky's method is tried on a real matrix that is exactly symmetric and has a positive diagonal. */
function chooseEngine<Of extends Types>(
  adapter: Adapter<Of>,
  options: LuOptions,
  earlier?: Analysis,
): CheckedFactorization<Of> {
  const real = asReal(adapter.scalars);
  const mayBeDefinite = real?.isSymmetric && doubles(real.diagonal()).every((value) => value > 0);
  return (
    (mayBeDefinite &&
      unlessRefused('NOT_POSITIVE_DEFINITE', () => new ChosenCholesky(adapter, options, earlier))) ||
    sumOnWideForest(adapter, options) ||
    new CheckedLu(adapter, options)
  );
}

/**
 * Factorizes a square matrix by the engine that suits it, and says which in `method`: {@link cholesky} if it is real,
 * symmetric and positive definite, and otherwise {@link lu}.
 *
 * @example
 * ```js
 * import { factorize } from 'pathsum';
 *
 * const factor = factorize([[2, -1], [-1, 2]]);
 * factor.method; // → 'cholesky'
 * factor.update([[1, 0], [0, 0]]).solve([2, 1]); // → [1, 1]
 * ```
 * @category Elimination
 */
export function factorize(J: MatrixLike, options?: FactorizeOptions): Factorization;
/**
 * The same over any ring.
 * @category Elimination
 */
export function factorize<T>(
  J: RingMatrix<T>,
  options?: FactorizeOptions,
): Factorization<T, T[], T[][], RingMatrix<T>>;
export function factorize(
  J: AnyMatrix,
  options: FactorizeOptions = {},
): Factorization<unknown, unknown, unknown, unknown> {
  return factorizeAsAsked(Adapter.of(J), options);
}

function factorizeAsAsked(adapter: Adapter, options: FactorizeOptions): CheckedFactorization<Types> {
  const { method: asked, ordering, partition, maxStates } = checkOptions(options, FACTORIZE_OPTIONS);
  const method =
    asked === undefined
      ? partition && 'path-sum'
      : checkChoice(asked, ['cholesky', 'lu', 'path-sum'], 'method');
  const execution = checkExecution(options);
  if (method === 'path-sum' ? ordering !== undefined : (partition ?? maxStates) !== undefined)
    throw new PathSumError(
      'INVALID_INPUT',
      (say) =>
        `Only the path-sum takes a partition or ${say.option('maxStates')}, and it takes no ordering; leave that out, or change ${say.option('method')}.`,
    );
  if (method === 'path-sum') return sumOnPartition(adapter, { ...execution, partition, maxStates });
  if (method === 'cholesky') return new CheckedCholesky(adapter, execution, ordering);
  const settled = { ...execution, ordering: copyOfOrdering(ordering) };
  return method === 'lu' ? new CheckedLu(adapter, settled) : chooseEngine(adapter, settled);
}

/**
 * The whole inverse, which is dense. For a part of it, or to solve a system, {@link factorize} is much faster.
 * @throws `NOT_INVERTIBLE` if J is singular; `LIMIT_EXCEEDED` past `maxBytes`.
 *
 * @example
 * ```js
 * import { inverse } from 'pathsum';
 *
 * inverse([[2, 1], [0, 4]]).to2DArray(); // → [[0.5, -0.125], [0, 0.25]]
 * ```
 * @category Elimination
 */
export function inverse(J: MatrixLike, options?: FactorizeOptions): Matrix;
/**
 * The same over any ring, in the blocks of J.
 * @category Elimination
 */
export function inverse<T>(J: RingMatrix<T>, options?: FactorizeOptions): RingMatrix<T>;
export function inverse(J: AnyMatrix, options: FactorizeOptions = {}): Matrix | RingMatrix<unknown> {
  const adapter = Adapter.of(J);
  checkDenseInverse(adapter.scalars, checkExecution(checkOptions(options, FACTORIZE_OPTIONS)));
  return adapter.whole(factorizeAsAsked(adapter, options).inverseColumns());
}

/**
 * det J. It is zero if J is singular, or in floating point if J is singular up to rounding.
 * @throws `LIMIT_EXCEEDED` if it is beyond the range of doubles; `factorize(J).signedLogDeterminant()` never is.
 *
 * @example
 * ```js
 * import { determinant } from 'pathsum';
 *
 * [determinant([[0, 2], [3, 1]]), determinant([[1, 2], [2, 4]])]; // → [-6, 0]
 * ```
 * @category Elimination
 */
export function determinant(J: MatrixLike, options?: LuOptions): number;
/**
 * The same over any ring whose scalars commute. That of a matrix of blocks is one of their scalars.
 * @category Elimination
 */
export function determinant<T>(J: RingMatrix<T>, options?: LuOptions): ScalarOf<T>;
export function determinant(J: AnyMatrix, options: LuOptions = {}): unknown {
  const { ordering } = checkOptions(options, ['ordering', ...EXECUTION_OPTIONS]);
  const settled = { ...checkExecution(options), ordering };
  const adapter = Adapter.of(J);
  const { ring } = adapter.scalars;
  checkCommutative(ring);
  try {
    if (ring.norm) return chooseEngine(adapter, settled).determinant();
  } catch (error) {
    if (!hasCode(error, 'NOT_INVERTIBLE') || error.reason === 'inaccurate') throw error;
    // A determinant that is zero may still have a derivative.
    if (!ring.partNorms) {
      if (isRingsOwn(error.cause)) throw error;
      return ring.zero(1, 1);
    }
  }
  return determinantByLu(adapter.scalars, { ...settled, ordering: adapter.ordering(ordering) });
}

/** Whether a refusal was caused by an error that a ring threw for an element that is not zero. */
function isRingsOwn(cause: unknown): boolean {
  return cause !== undefined && !(cause instanceof PathSumError);
}
