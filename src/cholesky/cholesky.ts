import type { AbstractMatrix, Matrix } from 'ml-matrix';
import {
  checkCallback,
  checkLimit,
  checkNoOverflow,
  checkOptions,
  checkVector,
  DEFAULT_MAX_BYTES,
  isList,
} from '../arguments.js';
import { allocate, copyBlock, toMatrix, transposeBlock } from '../dense/block.js';
import { invalidInput, show } from '../errors.js';
import { toBlock } from '../matrix/algebra.js';
import { SparseMatrix, type MatrixLike } from '../matrix/sparse.js';
import { symmetricMatrix } from '../matrix/symmetry.js';
import { CholeskyAnalysis, type CholeskyStats } from './analysis.js';
import { checkedPanels, solveWith } from './definiteness.js';
import type { Fronts } from '../elimination/fronts.js';
import { invert } from './invert.js';
import type { Ordering } from '../elimination/ordering.js';
import type { ProgressCallback } from '../elimination/progress.js';
import { SelectedInverse } from './selected-inverse.js';
import { backward, unpermute } from './substitute.js';

/**
 * The options of {@link cholesky}.
 * @category Cholesky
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
}

/**
 * The factorization P·J·Pᵀ = L·Lᵀ, as {@link cholesky} returns it. Indices are your own; P stays inside.
 * @category Cholesky
 */
export class CholeskyFactor {
  /** What is known from the pattern alone. */
  readonly analysis: CholeskyAnalysis;
  readonly #options: CholeskyOptions;
  readonly #fronts: Fronts;
  readonly #panels: Float64Array;
  #diagonal?: Float64Array;
  #selected?: SelectedInverse;

  /** @internal */
  constructor(matrix: SparseMatrix, analysis: CholeskyAnalysis, options: CholeskyOptions) {
    this.analysis = analysis;
    this.#options = { maxBytes: options.maxBytes, onProgress: options.onProgress };
    this.#fronts = analysis.fronts(options.maxBytes ?? DEFAULT_MAX_BYTES);
    this.#panels = checkedPanels(matrix, this.#fronts, options.onProgress);
  }

  /** The size of the factor and the work to make it. */
  get stats(): CholeskyStats {
    return this.analysis.stats;
  }

  /** The x with J·x = b. */
  solve(b: ArrayLike<number>): Float64Array;
  /** The X with J·X = B, for one right-hand side a column. */
  solve(b: MatrixLike): Matrix;
  solve(b: ArrayLike<number> | MatrixLike): Float64Array | Matrix {
    const { size } = this.stats;
    const solve = (column: Float64Array) => checkNoOverflow(solveWith(this.#fronts, this.#panels, column));
    if (isList(b) && !isList(b[0])) return solve(checkVector(b as ArrayLike<number>, size, 'b'));

    const sides = transposeBlock(
      b instanceof SparseMatrix ? toBlock(b) : copyBlock(b as AbstractMatrix, 'b'),
    );
    if (sides.columns !== size)
      throw invalidInput(`b has ${sides.columns} rows; pass ${size}, with one right-hand side a column.`);
    for (let at = 0; at < sides.data.length; at += size)
      sides.data.set(solve(sides.data.subarray(at, at + size)), at);
    return toMatrix(transposeBlock(sides));
  }

  /** log det J */
  logDeterminant(): number {
    const { count, firstColumn, boundarySize, panelStart } = this.#fronts;
    let sum = 0;
    for (let s = 0; s < count; s++) {
      const pivots = firstColumn[s + 1] - firstColumn[s];
      for (let k = 0; k < pivots; k++)
        sum += Math.log(this.#panels[panelStart[s] + k * (pivots + boundarySize[s] + 1)]);
    }
    return 2 * sum;
  }

  /** The diagonal of J⁻¹: for a precision matrix, the variances. */
  inverseDiagonal(): Float64Array {
    return (this.#diagonal ?? this.#invert()).slice();
  }

  /** J⁻¹ on the pattern of the factor. It takes as much memory as the factor. */
  selectedInverse(): SelectedInverse {
    if (!this.#selected) {
      const selected = allocate(this.#panels.length);
      this.#invert(selected);
      this.#selected = new SelectedInverse(this.#fronts, this.#panels, selected);
    }
    return this.#selected;
  }

  /** A new factor for other values. It reuses the analysis if the pattern, stored zeros included, is the same. */
  refactor(J: MatrixLike): CholeskyFactor {
    return cholesky(J, { ...this.#options, analysis: this.analysis });
  }

  /** @internal Pᵀ·L⁻ᵀ·z, which has covariance J⁻¹ if z is white noise. z is used up. */
  colour(z: Float64Array): Float64Array {
    return unpermute(this.#fronts, backward(this.#fronts, this.#panels, z));
  }

  #invert(selected?: Float64Array): Float64Array {
    return (this.#diagonal = checkNoOverflow(
      invert(this.#fronts, this.#panels, selected, this.#options.onProgress),
    ));
  }
}

/**
 * Orders and analyses the pattern of a symmetric matrix, to learn what its factor would cost before paying for it.
 * @category Cholesky
 */
export function analyzeCholesky(
  J: MatrixLike,
  options: Pick<CholeskyOptions, 'ordering' | 'onProgress'> = {},
): CholeskyAnalysis {
  const { ordering = 'auto', onProgress } = checkOptions(options, ['ordering', 'onProgress']);
  return new CholeskyAnalysis(symmetricMatrix(J).pattern, ordering, checkCallback(onProgress, 'onProgress'));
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
 * @category Cholesky
 */
export function cholesky(J: MatrixLike, options: CholeskyOptions = {}): CholeskyFactor {
  const { analysis, maxBytes, onProgress } = checkOptions(options, [
    'ordering',
    'analysis',
    'maxBytes',
    'onProgress',
  ]);
  if (maxBytes !== undefined) checkLimit(maxBytes, 'maxBytes');
  checkCallback(onProgress, 'onProgress');
  if (analysis !== undefined && !(analysis instanceof CholeskyAnalysis))
    throw invalidInput(`analysis is ${show(analysis)}; pass the result of analyzeCholesky.`);
  if (analysis && options.ordering !== undefined)
    throw invalidInput('An analysis has its own ordering; pass one or the other.');
  const matrix = symmetricMatrix(J);
  const { ordering = analysis?.ordering ?? 'auto' } = options;
  const fitting = analysis?.fits(matrix.pattern)
    ? analysis
    : new CholeskyAnalysis(matrix.pattern, ordering, onProgress);
  return new CholeskyFactor(matrix, fitting, options);
}
