// Elimination with all pivots on the diagonal, which is stable for a positive definite matrix. It serves the numbers that
// Cholesky's kernels do not have.
import { FailedPivot } from '../../core/errors.js';
import { pack } from '../dense/allocator.js';
import { Block, Packed } from '../dense/block.js';
import { packedPlace, rescaleInPlace } from '../dense/packed-algebra.js';
import { identityOrder } from '../graph/adjacency.js';
import { DOUBLE_DOUBLE } from '../kernels/numbers.js';
import { scaleByDiagonal, type Scales } from '../numerics/scaling.js';
import { DIAGONAL_PIVOTS } from '../rings/blocks.js';
import type { DoubleDouble } from '../rings/double-double.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { type EliminationOptions, type LuAnalysis, planLu } from './analysis.js';
import { eliminateLu } from './driver.js';
import { SparseLu } from './factor.js';
import type { LuParts } from './factorize.js';
import { Substitution } from './substitute.js';

/** The factor on an analysis that matches each row with its own column, unless a pivot is zero. */
export function eliminateOnDiagonal<T>(
  matrix: CompressedRows<T>,
  scales: Scales,
  options: EliminationOptions,
  analysis?: LuAnalysis,
): LuParts<T> | FailedPivot {
  analysis ??= planLu(matrix, identityOrder(matrix.size), options).complete();
  const parts = eliminateLu(matrix, scales, analysis, { ...options, ordering: undefined }, DIAGONAL_PIVOTS);
  return parts.tree.failure ?? parts;
}

/** A double-double matrix as Uᵀ·D·U, with positive pivots in D. */
export class DefiniteLu extends SparseLu<DoubleDouble, Packed> {
  override readonly isDefinite = true;

  static of(
    matrix: CompressedRows<DoubleDouble>,
    options: EliminationOptions,
    analysis?: LuAnalysis,
  ): DefiniteLu | FailedPivot {
    const parts = eliminateOnDiagonal(
      matrix,
      scaleByDiagonal(matrix.diagonal().parts![0]),
      options,
      analysis,
    );
    if (parts instanceof FailedPivot) return parts;
    const refactor = (wider: LuAnalysis) => {
      const factor = DefiniteLu.of(matrix, options, wider);
      return factor instanceof DefiniteLu ? factor : undefined;
    };
    const factor = new DefiniteLu(parts as LuParts<DoubleDouble, Packed>, { isStable: true, refactor });
    const negative = factor.#pivots().findIndex((pivot) => !(pivot > 0));
    return negative < 0 ? factor : new FailedPivot(negative);
  }

  /** The first 16 digits of the scaled pivot of each variable. */
  #pivots(): Float64Array {
    const { fronts, reciprocals } = this.parts.tree;
    const pivots = Float64Array.from(reciprocals, (reciprocal) => 1 / reciprocal?.hi);
    for (const front of fronts) front?.rows.forEach((row, k) => (pivots[row] = front.pivots.get(0, k)));
    return pivots;
  }

  /** U⁻¹·D^(−1/2)·z has the covariance J⁻¹ for white noise z. A rounding in the size of the noise costs no digit. */
  correlate(noise: Block): Packed {
    const { parts } = this;
    const scaled = pack(
      DOUBLE_DOUBLE,
      rescaleInPlace(
        noise,
        this.#pivots().map((pivot) => pivot ** -0.5),
      ).part(0),
    );
    const substitution = new Substitution(parts, scaled);
    packedPlace(substitution.x, scaled, 0, 0);
    for (let s = parts.tree.fronts.length - 1; s >= 0; s--) substitution.backward(s);
    return rescaleInPlace(substitution.x, parts.scales.columnScale);
  }
}
