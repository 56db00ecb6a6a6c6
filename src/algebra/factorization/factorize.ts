import { checkChoice, checkOptions } from '../../core/arguments.js';
import { FailedPivot, hasCode, PathSumError, unlessRefused } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS } from '../../core/execution.js';
import type { Analysis } from '../cholesky/analysis.js';
import { determinantByLu } from '../lu/determinant.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import { type MatrixLike, squareMatrix } from '../matrix/sparse.js';
import { checkCommutative } from '../numerics/determinant.js';
import { singular } from '../numerics/singularity.js';
import { copyOfOrdering } from '../ordering/ordering.js';
import { realRing } from '../rings/real.js';
import { resolve } from '../rings/resolved.js';
import { type ScalarOf, scalarViewOf } from '../rings/scalars.js';
import { adapterFor, type AnyMatrix } from './adapter.js';
import { type BlockPathSumOptions, sumOnPartition } from './block-path-sum.js';
import { CheckedCholesky } from './cholesky.js';
import { type CheckedFactorization, type Factorization, orderingOfScalars } from './factorization.js';
import { CheckedLu, lu, type LuOptions } from './lu.js';

/**
 * The options of {@link factorize}. Each engine takes its own among them.
 * @category Elimination
 */
export interface FactorizeOptions extends LuOptions, BlockPathSumOptions {
  /** The engine. By default it is chosen from the matrix, and it is `'path-sum'` if there is a partition. */
  method?: Factorization['method'];
}

/** A Cholesky factorization that was chosen and not asked for, so that the choice is made again for other values. */
class ChosenCholesky extends CheckedCholesky {
  readonly #options: LuOptions;

  constructor(J: AnyMatrix, options: LuOptions, earlier?: Analysis) {
    super(J, checkExecution(options), options.ordering, earlier);
    this.#options = options;
  }

  protected override singularAt(variable: number): PathSumError {
    return singular(this.factor.matrix.ring, new FailedPivot(variable));
  }

  override refactor(J: AnyMatrix): CheckedFactorization {
    return chooseEngine(J, this.#options, this.analysis);
  }
}

/** Cholesky's method is tried on a real matrix that is exactly symmetric and has a positive diagonal. */
function chooseEngine(input: AnyMatrix, options: LuOptions, earlier?: Analysis): CheckedFactorization {
  const J = input instanceof RingMatrix ? input : squareMatrix(input);
  const isReal =
    !(J instanceof RingMatrix) || (scalarViewOf(resolve(J.ring)) ?? J.square).ring.given === realRing;
  const real = isReal && squareMatrix(J);
  const mayBeDefinite = real && real.isSymmetric() && real.diagonal().every((value) => value > 0);
  return (
    (mayBeDefinite &&
      unlessRefused('NOT_POSITIVE_DEFINITE', () => new ChosenCholesky(J, options, earlier))) ||
    new CheckedLu(J, options)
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
export function factorize(J: AnyMatrix, options: FactorizeOptions = {}): unknown {
  const {
    method: asked,
    ordering,
    partition,
    maxStates,
  } = checkOptions(options, ['method', 'ordering', 'partition', 'maxStates', ...EXECUTION_OPTIONS]);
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
  if (method === 'path-sum') return sumOnPartition(J, { ...execution, partition, maxStates });
  if (method === 'cholesky') return new CheckedCholesky(J, execution, ordering);
  return method === 'lu'
    ? lu(J as MatrixLike, { ...execution, ordering })
    : chooseEngine(J, { ...execution, ordering: copyOfOrdering(ordering) });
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
  const ring = resolve<unknown>(
    J instanceof RingMatrix ? (scalarViewOf(resolve(J.ring)) ?? J).ring : realRing,
  );
  checkCommutative(ring);
  try {
    if (ring.norm) return chooseEngine(J, settled).determinant();
  } catch (error) {
    if (!hasCode(error, 'NOT_INVERTIBLE') || error.reason === 'inaccurate') throw error;
    // A determinant that is zero may still have a derivative.
    if (!ring.partNorms) {
      if (isRingsOwn(error.cause)) throw error;
      return ring.zero(1, 1);
    }
  }
  const adapter = adapterFor(J);
  return determinantByLu(adapter.flattening.scalars, {
    ...settled,
    ordering: orderingOfScalars(adapter, ordering),
  });
}

/** Whether a refusal was caused by an error that a ring threw for an element that is not zero. */
function isRingsOwn(cause: unknown): boolean {
  return cause !== undefined && !(cause instanceof PathSumError);
}
