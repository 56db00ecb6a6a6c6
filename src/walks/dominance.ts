import { cholesky } from '../cholesky/cholesky.js';
import { unlessRefused } from '../errors.js';
import { forEachEntry, mapEntries } from '../matrix/algebra.js';
import { isDiagonallyDominant } from '../matrix/dominance.js';
import type { SparseMatrix } from '../matrix/sparse.js';

/**
 * J as a sum of one positive term a variable and one semidefinite term an edge, which exists if and only if J is
 * walk-summable.
 * @category Walk-sums
 */
export interface PairwiseDecomposition {
  /** What is left on the diagonal for each variable. */
  readonly nodes: Float64Array;
  /** For each edge (s, t) with s < t, its 2×2 term on those two variables. */
  readonly edges: {
    /** The smaller variable. */
    readonly s: number;
    /** The larger variable. */
    readonly t: number;
    /** The term, of rank one. */
    readonly matrix: [[number, number], [number, number]];
  }[];
}

/** D − |J − D|, which is positive definite if and only if J is walk-summable. */
export function comparisonMatrix(precision: SparseMatrix): SparseMatrix {
  return mapEntries(precision, (i, j, value) => (i === j ? value : -Math.abs(value)));
}

/** Scales v that make diag(v)·J·diag(v) diagonally dominant: (I − |R|)⁻¹·1, in the units of J. */
function dominatingScales(precision: SparseMatrix, margin: number): Float64Array | undefined {
  if (isDiagonallyDominant(precision, margin)) return new Float64Array(precision.rows).fill(1);
  const factor = unlessRefused('NOT_POSITIVE_DEFINITE', () => cholesky(comparisonMatrix(precision)));
  return factor?.solve(precision.diagonal().map(Math.sqrt));
}

/** Undefined unless J is walk-summable. With a `margin` below 0, a node's term may be zero. */
export function decompose(precision: SparseMatrix, margin: number): PairwiseDecomposition | undefined {
  const scales = dominatingScales(precision, margin);
  if (!scales) return undefined;
  const nodes = precision.diagonal();
  const edges: PairwiseDecomposition['edges'] = [];
  forEachEntry(precision, (s, t, value) => {
    if (s >= t || value === 0) return;
    const ratio = scales[t] / scales[s];
    const [atS, atT] = [Math.abs(value) * ratio, Math.abs(value) / ratio];
    nodes[s] -= atS;
    nodes[t] -= atT;
    edges.push({
      s,
      t,
      matrix: [
        [atS, value],
        [value, atT],
      ],
    });
  });
  return { nodes: nodes.map((rest) => Math.max(0, rest)), edges };
}
