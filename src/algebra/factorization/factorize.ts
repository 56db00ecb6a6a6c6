import type { Matrix } from 'ml-matrix';
import { checkChoice, checkOptions } from '../../core/arguments.js';
import { isRefusal, orThrow, PathSumError } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS } from '../../core/execution.js';
import { determinantByLu } from '../lu/determinant.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike } from '../matrix/sparse.js';
import { checkCommutative } from '../numerics/determinant.js';
import { copyOfOrdering } from '../ordering/ordering.js';
import type { ScalarOf } from '../rings/scalars.js';
import { Adapter, type AnyMatrix, type Types } from './adapter.js';
import { type BlockPathSumOptions, sumOnPartition } from './block-path-sum.js';
import { chooseEngine } from './choice.js';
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

/**
 * Factorizes a square matrix by the engine that suits it, and says which in `method`: {@link cholesky} if it is real,
 * symmetric and positive definite; {@link blockPathSum} for any other chain or tree of wide, full blocks; and otherwise
 * {@link lu}.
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
  if (method === 'cholesky') return CheckedCholesky.of(adapter, execution, ordering);
  const settled = { ordering: copyOfOrdering(ordering), ...execution };
  return orThrow(method === 'lu' ? CheckedLu.of(adapter, settled) : chooseEngine(adapter, settled));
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
  const factor = ring.norm && chooseEngine(adapter, settled);
  if (factor && !isRefusal(factor)) return factor.determinant();
  if (factor?.reason === 'inaccurate') throw factor;
  // A determinant that is zero may still have a derivative.
  if (factor && !ring.partNorms) {
    if (isRingsOwn(factor.cause)) throw factor;
    return ring.zero(1, 1);
  }
  return determinantByLu(adapter.scalars, { ...settled, ordering: adapter.ordering(ordering) });
}

/** Whether a refusal was caused by an error that a ring threw for an element that is not zero. */
function isRingsOwn(cause: unknown): boolean {
  return cause !== undefined && !(cause instanceof PathSumError);
}
