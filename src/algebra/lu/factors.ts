import { FailedPivot } from '../../core/errors.js';
import type { ProgressCallback } from '../../core/progress.js';
import { prepareThreads, withThreads } from '../dense/workspace.js';
import { threadsFor } from '../kernels/threads/count.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import { Determinant, isOdd } from '../numerics/determinant.js';
import { rescale, type Scales, scaleVector } from '../numerics/scaling.js';
import type { Solver, Vector } from '../numerics/singularity.js';
import { blocksOf } from '../rings/blocks-of.js';
import type { Blocks } from '../rings/blocks.js';
import type { LuAnalysis } from './analysis.js';
import { factorizeLu, type FactorizeOptions, type Front } from './factorize.js';
import { invertLu, type Patch, readPatch } from './invert.js';
import { Substitution } from './substitute.js';

export interface FactorOptions {
  readonly threads: number;
  readonly onProgress?: ProgressCallback;
}

/** J⁻¹ = C·(R·J·C)⁻¹·R, from the fronts of the scaled matrix. Nothing is checked or copied. */
export class Factors<T, B = unknown> implements Solver<T> {
  #diagonal?: Vector<T>;
  #patches?: Patch<B>[];
  #frontOf?: { readonly row: Int32Array; readonly column: Int32Array };

  constructor(
    readonly matrix: RingMatrix<T>,
    readonly scales: Scales,
    readonly blocks: Blocks<T, B>,
    readonly fronts: readonly Front<B>[],
    private readonly options: FactorOptions,
  ) {}

  /** J⁻¹·b for each of several vectors, or b·J⁻¹. */
  solveMany(vectors: readonly Vector<T>[], isLeft = false): (T | null)[][] {
    const { blocks, matrix } = this;
    const { rowScale, columnScale } = this.scales;
    const substitution = new Substitution(this.fronts, blocks, matrix.size, vectors.length, isLeft);
    const b = substitution.zeros();
    vectors.forEach((vector, k) =>
      scaleVector(matrix.ring, vector, isLeft ? columnScale : rowScale).forEach((value, i) => {
        if (value !== null) blocks.addEntry(b, isLeft ? k : i, isLeft ? i : k, value);
      }),
    );
    const x = substitution.backward(substitution.forward(b));
    return vectors.map((_, k) => {
      const solved = new Array<T | null>(matrix.size);
      for (let i = 0; i < matrix.size; i++) solved[i] = isLeft ? blocks.get(x, k, i) : blocks.get(x, i, k);
      return scaleVector(matrix.ring, solved, isLeft ? rowScale : columnScale, solved);
    });
  }

  solve(b: Vector<T>): Vector<T> {
    return this.solveMany([b])[0];
  }

  solveLeft(c: Vector<T>): Vector<T> {
    return this.solveMany([c], true)[0];
  }

  diagonal(): Vector<T> {
    return this.#diagonal ?? this.#invert();
  }

  /** Keeps the inverse on the fronts, for `stored`. */
  select(): void {
    if (this.#patches) return;
    const patches = new Array<Patch<B>>(this.fronts.length);
    this.#invert(patches);
    this.#patches = patches;
    const [row, column] = [new Int32Array(this.matrix.size), new Int32Array(this.matrix.size)];
    this.fronts.forEach(({ count, rows, columns }, s) => {
      for (let k = 0; k < count; k++) row[rows[k]] = column[columns[k]] = s;
    });
    this.#frontOf = { row, column };
  }

  /** Entry (i, j) of the inverse, or undefined if it lies outside the fronts. */
  stored(i: number, j: number): T | null | undefined {
    this.select();
    const s = Math.min(this.#frontOf!.column[i], this.#frontOf!.row[j]);
    const { count, rows, columns } = this.fronts[s];
    const [a, b] = [columns.indexOf(i), rows.indexOf(j)];
    return a < 0 || b < 0
      ? undefined
      : this.#unscaled(readPatch(this.blocks, this.#patches![s], count, a, b), i, j);
  }

  /** The product of the pivots, with the sign of the permutation that pairs their rows with their columns. */
  determinant(): Determinant<T> {
    const determinant = new Determinant(this.matrix.ring);
    for (const { count, pivots } of this.fronts)
      for (let k = 0; k < count; k++) determinant.times(this.blocks.get(pivots, 0, k)!);
    const [rows, columns] = (['rows', 'columns'] as const).map((side) =>
      this.fronts.flatMap((front) => front[side].slice(0, front.count)),
    );
    if (isOdd(rows, columns)) determinant.negate();
    determinant.unscale(this.scales.rowScale);
    determinant.unscale(this.scales.columnScale);
    return determinant;
  }

  #unscaled(value: T | null, i: number, j: number): T | null {
    return value === null
      ? null
      : rescale(this.matrix.ring, value, this.scales.columnScale[i], this.scales.rowScale[j]);
  }

  #invert(patches?: Patch<B>[]): Vector<T> {
    const { threads, onProgress } = this.options;
    prepareThreads(threads);
    const diagonal = withThreads(threads, () =>
      invertLu(this.fronts, this.blocks, this.matrix.size, onProgress, patches),
    );
    return (this.#diagonal = diagonal.map((value, v) => this.#unscaled(value, v, v)));
  }
}

/** The factors of a matrix on an analysis of its pattern. */
export function factorsOf<T>(
  matrix: RingMatrix<T>,
  scales: Scales,
  analysis: LuAnalysis,
  options: FactorizeOptions & { threads?: number },
): Factors<T> | FailedPivot {
  const blocks = blocksOf(matrix.ring);
  // Only the kernels' blocks can go to other threads.
  const threads =
    typeof matrix.ring.blocks === 'string' ? threadsFor(2 * analysis.plan.flops, options.threads) : 1;
  prepareThreads(threads);
  const fronts = withThreads(threads, () => factorizeLu(matrix, scales, analysis, blocks, options));
  return fronts instanceof FailedPivot
    ? fronts
    : new Factors(matrix, scales, blocks, fronts, { threads, onProgress: options.onProgress });
}
