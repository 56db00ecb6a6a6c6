import type { Matrix } from 'ml-matrix';
import { checkCallback, checkOptions } from '../../core/arguments.js';
import { FailedPivot, invalidInput, type PathSumError, show } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS, type ExecutionOptions } from '../../core/execution.js';
import type { ProgressCallback } from '../../core/progress.js';
import { Analysis, type CholeskyAnalysis, type CholeskyStats } from '../cholesky/analysis.js';
import { SparseCholesky } from '../cholesky/factor.js';
import { factorizeByLu } from '../lu/in-ring.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import { type MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { symmetricMatrix } from '../matrix/symmetry.js';
import { Candidate } from '../numerics/candidate.js';
import { findDefiniteNullVariable } from '../numerics/singularity.js';
import { TestedFactor } from '../numerics/tested-factor.js';
import type { Ordering } from '../ordering/ordering.js';
import type { SignedLog } from '../rings/ring.js';
import { asReal, doubles } from '../sparse/ring-rows.js';
import { adapterFor, type AnyMatrix, realAdapter } from './adapter.js';
import { diagnose, notDefinite } from './definiteness.js';
import { CheckedFactorization, type Factorization, orderingOfScalars } from './factorization.js';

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

/** The factor of a matrix that is positive definite beyond its rounding, judged relative to its own diagonal. */
function checkedFactor(matrix: SparseMatrix, analysis: Analysis, options: ExecutionOptions): SparseCholesky {
  const factor = SparseCholesky.of(matrix, analysis, options);
  if (factor instanceof FailedPivot)
    throw notDefinite(
      ...diagnose(matrix, factor, (other) =>
        SparseCholesky.of(other, analysis, { ...options, onProgress: undefined }),
      ),
    );
  const variable = findDefiniteNullVariable(factor);
  if (variable !== undefined) throw notDefinite(variable, 'singular');
  return factor;
}

/** A symmetric matrix of scalars with its analysis, and with its adapter if it came as a `RingMatrix`. */
function analyzed(J: AnyMatrix, onProgress?: ProgressCallback, ordering?: Ordering, earlier?: Analysis) {
  const adapter = J instanceof RingMatrix ? adapterFor(J) : undefined;
  const scalars = adapter && asReal(adapter.flattening.scalars);
  const naming = <Result>(work: () => Result) => (adapter ? adapter.flattening.naming(work) : work());
  const matrix = naming(() =>
    symmetricMatrix(scalars ? new SparseMatrix(scalars.size, scalars.pattern, doubles(scalars.values)) : J),
  );
  const order =
    adapter && ordering ? orderingOfScalars(adapter, ordering) : (ordering ?? earlier?.ordering ?? 'auto');
  const size = adapter?.flattening.matrix.size ?? matrix.rows;
  const analysis = earlier?.fits(matrix.pattern)
    ? earlier
    : new Analysis(matrix.pattern, order, onProgress, size);
  return { adapter, matrix, analysis, size, naming };
}

export class CheckedCholesky extends CheckedFactorization {
  readonly method = 'cholesky';
  readonly analysis: Analysis;
  readonly stats: CholeskyStats;
  readonly #cholesky: SparseCholesky;

  constructor(J: AnyMatrix, options: ExecutionOptions, ordering?: Ordering, earlier?: Analysis) {
    const { adapter, matrix, analysis, size, naming } = analyzed(J, options.onProgress, ordering, earlier);
    const factor = naming(() => checkedFactor(matrix, analysis, options));
    const tested = new TestedFactor(new Candidate<unknown>(factor), () =>
      factorizeByLu<unknown>(factor.matrix, options),
    );
    super(adapter ?? realAdapter(factor.matrix), tested, options);
    [this.analysis, this.stats, this.#cholesky] = [
      analysis,
      Object.freeze({ ...analysis.stats, size }),
      factor,
    ];
  }

  protected override singularAt(variable: number): PathSumError {
    return notDefinite(variable, 'singular');
  }

  override signedLogDeterminant(): SignedLog<number> {
    return { sign: 1, log: this.#cholesky.logDeterminant() };
  }

  refactor(J: AnyMatrix): CheckedFactorization {
    return new CheckedCholesky(J, this.#cholesky.options, undefined, this.analysis);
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
  return analyzed(J, checkCallback(onProgress, 'onProgress'), ordering).analysis;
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
export function cholesky(J: AnyMatrix, options: CholeskyOptions = {}): unknown {
  const { analysis, ordering } = checkOptions(options, ['ordering', 'analysis', ...EXECUTION_OPTIONS]);
  const execution = checkExecution(options);
  if (analysis !== undefined && !(analysis instanceof Analysis))
    throw invalidInput(`analysis is ${show(analysis)}; pass the result of analyzeCholesky.`);
  if (analysis && options.ordering !== undefined)
    throw invalidInput('An analysis has its own ordering; pass one or the other.');
  return new CheckedCholesky(J, execution, ordering, analysis);
}
