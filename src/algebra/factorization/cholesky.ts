import type { Matrix } from 'ml-matrix';
import { checkCallback, checkOptions } from '../../core/arguments.js';
import { FailedPivot, invalidInput, type PathSumError, show } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS, type ExecutionOptions } from '../../core/execution.js';
import type { ProgressCallback } from '../../core/progress.js';
import { Analysis, type CholeskyAnalysis, type CholeskyStats } from '../cholesky/analysis.js';
import { SparseCholesky } from '../cholesky/factor.js';
import { factorizeByLu } from '../lu/in-ring.js';
import { notReal, RingMatrix } from '../matrix/ring-matrix.js';
import { type MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { symmetrize } from '../matrix/symmetry.js';
import { Candidate } from '../numerics/candidate.js';
import { findDefiniteNullVariable } from '../numerics/singularity.js';
import { TestedFactor } from '../numerics/tested-factor.js';
import type { Ordering } from '../ordering/ordering.js';
import { asReal } from '../sparse/compressed-rows.js';
import { Adapter, type AnyMatrix, type Types } from './adapter.js';
import { diagnose, notDefinite } from './definiteness.js';
import { CheckedFactorization, type Factorization } from './factorization.js';

/**
 * The options of {@link cholesky}.
 * @category Elimination
 */
export interface CholeskyOptions extends ExecutionOptions {
  /** `'auto'` by default. */
  ordering?: Ordering;
  /** An analysis to reuse. If the matrix has another pattern, it is analysed afresh. */
  analysis?: CholeskyAnalysis;
}

/**
 * The factorization P·J·Pᵀ = L·Lᵀ, as {@link cholesky} returns it. Indices are your own; P stays inside.
 * @category Elimination
 */
export interface CholeskyFactor<
  T = number,
  Vector = Float64Array,
  Dense = Matrix,
  Input = MatrixLike,
> extends Factorization<T, Vector, Dense, Input> {
  /** What is known from the pattern alone. */
  readonly analysis: CholeskyAnalysis;
  /** The size of the factor and the work to make it. */
  readonly stats: CholeskyStats;
}

/** The scalars as an exactly symmetric matrix, with its analysis. */
function analyzed(adapter: Adapter, onProgress?: ProgressCallback, ordering?: Ordering, earlier?: Analysis) {
  const { blocks, scalars, side } = adapter;
  const real = asReal(scalars);
  if (!real) throw notReal(blocks.ring);
  const matrix = blocks.orThrow(symmetrize(new SparseMatrix(real)));
  const order = ordering ? adapter.ordering(ordering) : (earlier?.ordering ?? 'auto');
  return {
    matrix,
    analysis: earlier?.fits(matrix.pattern) ? earlier : new Analysis(matrix.pattern, order, onProgress, side),
  };
}

/**
 * The factor of a matrix that is positive definite beyond its rounding, judged relative to its own diagonal. Otherwise it is
 * a function that words the refusal, which takes another factorization to tell a singular matrix from an indefinite one.
 */
export function definiteFactor(
  adapter: Adapter,
  options: ExecutionOptions,
  ordering?: Ordering,
  earlier?: Analysis,
): SparseCholesky | (() => PathSumError) {
  const { matrix, analysis } = analyzed(adapter, options.onProgress, ordering, earlier);
  const factor = SparseCholesky.of(matrix.storage, analysis, options);
  const retry = (other: SparseMatrix) =>
    SparseCholesky.of(other.storage, analysis, { ...options, onProgress: undefined });
  if (factor instanceof FailedPivot) return () => notDefinite(...diagnose(matrix, factor, retry));
  const variable = findDefiniteNullVariable(factor);
  return variable === undefined ? factor : () => notDefinite(variable, 'singular');
}

export class CheckedCholesky<Of extends Types>
  extends CheckedFactorization<Of>
  implements CholeskyFactor<Of['element'], Of['vector'], Of['dense'], Of['input']>
{
  readonly method = 'cholesky';
  readonly analysis: Analysis;
  readonly stats: CholeskyStats;
  readonly #options: ExecutionOptions;

  protected constructor(adapter: Adapter<Of>, factor: SparseCholesky) {
    const { matrix, analysis, options } = factor;
    const stronger = () => adapter.blocks.orThrow(factorizeByLu<unknown>(matrix, options));
    super(adapter, new TestedFactor(new Candidate<unknown>(factor), stronger), options);
    [this.analysis, this.#options] = [analysis, options];
    this.stats = Object.freeze({ ...analysis.stats, size: adapter.side.count });
  }

  static of<Of extends Types>(
    adapter: Adapter<Of>,
    options: ExecutionOptions,
    ordering?: Ordering,
    earlier?: Analysis,
  ): CheckedCholesky<Of> {
    const factor = definiteFactor(adapter, options, ordering, earlier);
    if (factor instanceof SparseCholesky) return new CheckedCholesky(adapter, factor);
    throw adapter.blocks.inBlocks(factor());
  }

  protected override singularAt(variable: number): PathSumError {
    return notDefinite(variable, 'singular');
  }

  protected factorizeLike(adapter: Adapter<Of>): CheckedFactorization<Of> {
    return CheckedCholesky.of(adapter, this.#options, undefined, this.analysis);
  }
}

/**
 * Orders and analyses the pattern of a symmetric matrix, to learn what its factor would cost before paying for it.
 * @category Elimination
 */
export function analyzeCholesky(
  J: MatrixLike | RingMatrix<unknown>,
  options: Pick<CholeskyOptions, 'ordering' | 'onProgress'> = {},
): CholeskyAnalysis {
  const { ordering = 'auto', onProgress } = checkOptions(options, ['ordering', 'onProgress']);
  return analyzed(Adapter.of(J), checkCallback(onProgress, 'onProgress'), ordering).analysis;
}

/**
 * Factorizes a sparse symmetric positive definite matrix by supernodal elimination: the engine for large meshes
 * and maps, where no partition has small blocks.
 * @throws `NOT_SYMMETRIC`; `NOT_POSITIVE_DEFINITE` if the matrix is indefinite or singular up to rounding;
 * `LIMIT_EXCEEDED` past `maxBytes`.
 *
 * @example
 * ```js
 * import { cholesky } from 'pathsum';
 *
 * const factor = cholesky([[2, -1, 0], [-1, 2, -1], [0, -1, 2]]);
 * factor.inverseDiagonal(); // → [0.75, 1, 0.75]
 * factor.solve([1, 0, 1]); // → [1, 1, 1]
 * ```
 * @category Elimination
 */
export function cholesky(J: MatrixLike, options?: CholeskyOptions): CholeskyFactor;
/**
 * The same for a real matrix of scalars or of blocks, which it answers in.
 * @category Elimination
 */
export function cholesky<T>(
  J: RingMatrix<T>,
  options?: CholeskyOptions,
): CholeskyFactor<T, T[], T[][], RingMatrix<T>>;
export function cholesky(
  J: AnyMatrix,
  options: CholeskyOptions = {},
): CholeskyFactor<unknown, unknown, unknown, unknown> {
  const { analysis, ordering } = checkOptions(options, ['ordering', 'analysis', ...EXECUTION_OPTIONS]);
  const execution = checkExecution(options);
  if (analysis !== undefined && !(analysis instanceof Analysis))
    throw invalidInput(`analysis is ${show(analysis)}; pass the result of analyzeCholesky.`);
  if (analysis && options.ordering !== undefined)
    throw invalidInput('An analysis has its own ordering; pass one or the other.');
  return CheckedCholesky.of(Adapter.of(J), execution, ordering, analysis);
}
