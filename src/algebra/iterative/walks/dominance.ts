import { Analysis } from '../../cholesky/analysis.js';
import { SparseCholesky } from '../../cholesky/factor.js';
import { filled } from '../../dense/vector.js';
import { forEachEntry, mapEntries, rowLength, withoutZeros } from '../../matrix/algebra.js';
import { multiply, type SparseMatrix } from '../../matrix/sparse.js';
import { dominanceOf } from '../../numerics/dominance.js';
import { doubles, realVector } from '../../sparse/typed-vector.js';

/**
 * J as a sum of one positive term a variable and one positive definite term an edge, which exists if and only if J is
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
    /** The term. */
    readonly matrix: [[number, number], [number, number]];
  }[];
}

/** D − |J − D|, which is positive definite if and only if J is walk-summable. */
function comparisonMatrix(precision: SparseMatrix): SparseMatrix {
  return mapEntries(precision, (i, j, value) => (i === j ? value : -Math.abs(value)));
}

/** The share of a diagonal entry that summing its row can round away. */
export const ROW_ROUNDING = 1e-13;

/**
 * J = diag(nodes) + Σ |J[s, t]|·uuᵀ, where u is √(v[t] / v[s]) at s and sign(J[s, t])·√(v[s] / v[t]) at t. The scales
 * v make diag(v)·J·diag(v) diagonally dominant: they are 1, or else (I − |R|)⁻¹·1 in the units of J, which `solve` finds
 * with a definite matrix. Undefined unless J is walk-summable, or on the edge of it if `margin` is below 0.
 */
export function squaresOf(
  precision: SparseMatrix,
  solve: (matrix: SparseMatrix, b: Float64Array) => Float64Array | undefined,
  margin = -ROW_ROUNDING,
): { scales: Float64Array; nodes: Float64Array } | undefined {
  const [comparison, diagonal] = [comparisonMatrix(precision), precision.diagonal()];
  const scales = isDiagonallyDominant(precision, margin)
    ? filled(precision.rows, 1)
    : solve(comparison, diagonal.map(Math.sqrt));
  if (!scales?.every((value) => value > 0)) return undefined;
  const rests = multiply(comparison, scales).map((value, i) => value / scales[i]);
  if (rests.some((rest, i) => rest < -2 * ROW_ROUNDING * diagonal[i])) return undefined;
  // A row that balances, as a Laplacian's do, sums to rounding of either sign.
  return {
    scales,
    nodes: rests.map((rest, i) =>
      margin < 0 && Math.abs(rest) <= 2 * ROW_ROUNDING * diagonal[i] ? 0 : rest,
    ),
  };
}

/** Johnson's Definition 11. Each variable keeps an equal share of its rest, and gives one to each of its edges. */
export function decompose(precision: SparseMatrix): PairwiseDecomposition | undefined {
  const solve = (matrix: SparseMatrix, b: Float64Array) => {
    const factor = SparseCholesky.of(matrix.storage, new Analysis(matrix.pattern, 'auto'));
    return factor instanceof SparseCholesky ? doubles(factor.solve([realVector(b)])[0]) : undefined;
  };
  const graph = withoutZeros(precision);
  const squares = squaresOf(graph, solve, ROW_ROUNDING);
  if (!squares) return undefined;
  const { scales } = squares;
  const nodes = squares.nodes.map((rest, s) => rest / rowLength(graph, s));
  const edges: PairwiseDecomposition['edges'] = [];
  forEachEntry(graph, (s, t, value) => {
    const ratio = scales[t] / scales[s];
    if (s < t)
      edges.push({
        s,
        t,
        matrix: [
          [Math.abs(value) * ratio + nodes[s], value],
          [value, Math.abs(value) / ratio + nodes[t]],
        ],
      });
  });
  return { nodes, edges };
}

/** Whether each diagonal entry exceeds the rest of its row by `margin` of itself. */
export function isDiagonallyDominant(matrix: SparseMatrix, margin: number): boolean {
  const { pattern, values } = matrix;
  return dominanceOf(pattern, values) > margin;
}
