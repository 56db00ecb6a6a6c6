import type { Matrix } from 'ml-matrix';
import {
  checkCallback,
  checkLimit,
  checkNoOverflow,
  checkOptions,
  checkVector,
} from '../../core/arguments.js';
import { FailedPivot, invalidInput, show } from '../../core/errors.js';
import type { ProgressCallback } from '../../core/progress.js';
import { Analysis, type CholeskyAnalysis, type CholeskyStats } from '../cholesky/analysis.js';
import { diagnose, notDefinite } from '../cholesky/definiteness.js';
import { type Crew, factorize } from '../cholesky/factorize.js';
import { invert } from '../cholesky/invert.js';
import type { Schedule } from '../cholesky/schedule.js';
import { SymmetricSelection } from '../cholesky/selected-inverse.js';
import type { Run } from '../cholesky/storage.js';
import { solveWith, substitute } from '../cholesky/substitute.js';
import { allocate, Block, toMatrix } from '../dense/block.js';
import { prepareThreads } from '../dense/workspace.js';
import { type Adjacency, mirrorSlots } from '../graph/adjacency.js';
import { checkThreads, threadsFor } from '../kernels/threads/count.js';
import { checkSides, isVector } from '../matrix/algebra.js';
import type { MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { symmetricMatrix } from '../matrix/symmetry.js';
import { findDefiniteNullVariable } from '../numerics/singularity.js';
import type { Ordering } from '../ordering/ordering.js';
import type { SelectedInverse } from './selected-inverse.js';

/**
 * The options of {@link cholesky}.
 * @category Elimination
 */
export interface CholeskyOptions {
  /** `'auto'` by default. */
  ordering?: Ordering;
  /** An analysis to reuse. If the matrix has another pattern, it is analysed afresh. */
  analysis?: CholeskyAnalysis;
  /** The most memory for the factor and its workspace; 4 GiB by default. */
  maxBytes?: number;
  /** Follows this factorization, and the inversions and refactorizations that come from it. */
  onProgress?: ProgressCallback;
  /** By default the cores of the machine for work large enough to gain, and otherwise 1. The result has the same bits. */
  threads?: number;
}

/**
 * The factorization P·J·Pᵀ = L·Lᵀ, as {@link cholesky} returns it. Indices are your own; P stays inside.
 * @category Elimination
 */
export interface CholeskyFactor {
  /** What is known from the pattern alone. */
  readonly analysis: CholeskyAnalysis;
  /** The size of the factor and the work to make it. */
  readonly stats: CholeskyStats;
  /** The x with J·x = b. */
  solve(b: ArrayLike<number>): Float64Array;
  /** The X with J·X = B, for one right-hand side a column. */
  solve(b: MatrixLike): Matrix;
  /** log det J */
  logDeterminant(): number;
  /** The diagonal of J⁻¹: for a precision matrix, the variances. */
  inverseDiagonal(): Float64Array;
  /** J⁻¹ on the pattern of the factor. It takes as much memory as the factor. */
  selectedInverse(): SelectedInverse;
  /** A new factor for other values. It reuses the analysis if the pattern, stored zeros included, is the same. */
  refactor(J: MatrixLike): CholeskyFactor;
}

export class Factor implements CholeskyFactor {
  readonly #schedule: Schedule;
  readonly #panels: Float64Array;
  readonly #options: CholeskyOptions;
  #diagonal?: Float64Array;
  #selected?: SelectedInverse;
  #onPattern?: Float64Array;

  private constructor(
    readonly analysis: Analysis,
    panels: Float64Array,
    options: CholeskyOptions,
  ) {
    this.#options = { maxBytes: options.maxBytes, onProgress: options.onProgress, threads: options.threads };
    this.#schedule = analysis.schedule(options.maxBytes);
    this.#panels = panels;
  }

  /** The factor of a matrix of the analysed pattern, if all its pivots are positive, however small. */
  static of(matrix: SparseMatrix, analysis: Analysis, options: CholeskyOptions = {}): Factor | FailedPivot {
    const crew = crewFor(analysis, options);
    prepareThreads(crew.threads);
    const panels = factorize(matrix.values, analysis.schedule(options.maxBytes), crew);
    return panels instanceof FailedPivot ? panels : new Factor(analysis, panels, options);
  }

  get stats(): CholeskyStats {
    return this.analysis.stats;
  }

  solve(b: ArrayLike<number>): Float64Array;
  solve(b: MatrixLike): Matrix;
  solve(b: ArrayLike<number> | MatrixLike): Float64Array | Matrix {
    const { size } = this.stats;
    if (isVector(b))
      return checkNoOverflow(solveWith(this.#schedule, this.#panels, checkVector(b, size, 'b')));
    const solved = this.solveInPlace(checkSides(b, size));
    checkNoOverflow(solved.data);
    return toMatrix(solved);
  }

  /** X ← J⁻¹·X, without checks. */
  solveInPlace(x: Block): Block {
    return substitute(this.#schedule, this.#panels, x);
  }

  /** Gives each column of white noise the covariance J⁻¹, in place. */
  colour(noise: Block): Block {
    return substitute(this.#schedule, this.#panels, noise, true);
  }

  logDeterminant(): number {
    const { count, firstColumn, boundarySize, panelStart } = this.#schedule;
    let sum = 0;
    for (let s = 0; s < count; s++) {
      const pivots = firstColumn[s + 1] - firstColumn[s];
      for (let k = 0; k < pivots; k++)
        sum += Math.log(this.#panels[panelStart[s] + k * (pivots + boundarySize[s] + 1)]);
    }
    return 2 * sum;
  }

  inverseDiagonal(): Float64Array {
    return (this.#diagonal ?? this.#invert()).slice();
  }

  selectedInverse(): SelectedInverse {
    if (!this.#selected) {
      const selected = allocate(this.#panels.length);
      this.#invert((run, panels) => selected.set(panels, this.#schedule.panelStart[run.first]));
      this.#selected = new SymmetricSelection(this.#schedule, this.#panels, selected);
    }
    return this.#selected;
  }

  /** J⁻¹ on the pattern of J alone. Each entry lies where the matrix's own was added to its front. */
  inverseOn(pattern: Adjacency): Float64Array {
    if (this.#onPattern) return this.#onPattern;
    const { panelStart, entryStart, entrySlot, entryPlace } = this.#schedule;
    const [values, mirror] = [new Float64Array(pattern.neighbors.length), mirrorSlots(pattern)];
    this.#invert(({ first, end }, panels) => {
      for (let s = first; s < end; s++)
        for (let k = entryStart[s], panel = panelStart[s] - panelStart[first]; k < entryStart[s + 1]; k++)
          values[entrySlot[k]] = values[mirror[entrySlot[k]]] = panels[panel + entryPlace[k]];
    });
    return (this.#onPattern = values);
  }

  refactor(J: MatrixLike): CholeskyFactor {
    return cholesky(J, { ...this.#options, analysis: this.analysis });
  }

  #invert(keep?: (run: Run, panels: Float64Array) => void): Float64Array {
    const crew = crewFor(this.analysis, this.#options);
    return (this.#diagonal = checkNoOverflow(invert(this.#schedule, this.#panels, crew, keep)));
  }
}

function crewFor({ stats }: Analysis, { threads, onProgress }: CholeskyOptions): Crew {
  return { threads: threadsFor(stats.flops, threads), onProgress };
}

/** The factor of a matrix that is safely positive definite, judged relative to its own diagonal. */
function checkedFactor(matrix: SparseMatrix, analysis: Analysis, options: CholeskyOptions = {}): Factor {
  const factor = Factor.of(matrix, analysis, options);
  if (factor instanceof FailedPivot)
    throw notDefinite(
      ...diagnose(matrix, factor, (other) => Factor.of(other, analysis, { maxBytes: options.maxBytes })),
    );
  const variable = findDefiniteNullVariable(
    matrix,
    (b) => factor.solveInPlace(new Block(b.length, 1, b)).data,
  );
  if (variable !== undefined) throw notDefinite(variable, 'singular');
  return factor;
}

/**
 * Orders and analyses the pattern of a symmetric matrix, to learn what its factor would cost before paying for it.
 * @category Elimination
 */
export function analyzeCholesky(
  J: MatrixLike,
  options: Pick<CholeskyOptions, 'ordering' | 'onProgress'> = {},
): CholeskyAnalysis {
  const { ordering = 'auto', onProgress } = checkOptions(options, ['ordering', 'onProgress']);
  return new Analysis(symmetricMatrix(J).pattern, ordering, checkCallback(onProgress, 'onProgress'));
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
export function cholesky(J: MatrixLike, options: CholeskyOptions = {}): CholeskyFactor {
  const { analysis, maxBytes, onProgress } = checkOptions(options, [
    'ordering',
    'analysis',
    'maxBytes',
    'onProgress',
    'threads',
  ]);
  checkThreads(options.threads);
  if (maxBytes !== undefined) checkLimit(maxBytes, 'maxBytes');
  checkCallback(onProgress, 'onProgress');
  if (analysis !== undefined && !(analysis instanceof Analysis))
    throw invalidInput(`analysis is ${show(analysis)}; pass the result of analyzeCholesky.`);
  if (analysis && options.ordering !== undefined)
    throw invalidInput('An analysis has its own ordering; pass one or the other.');
  const matrix = symmetricMatrix(J);
  const { ordering = analysis?.ordering ?? 'auto' } = options;
  const fitting = analysis?.fits(matrix.pattern)
    ? analysis
    : new Analysis(matrix.pattern, ordering, onProgress);
  return checkedFactor(matrix, fitting, options);
}
