// The largest eigenvalue of a symmetric matrix with no negative entry.
import { DEFAULT_MAX_BYTES } from '../../../core/arguments.js';
import type { ExecutionOptions } from '../../../core/execution.js';
import { Analysis } from '../../cholesky/analysis.js';
import { SparseCholesky } from '../../cholesky/factor.js';
import { addScaled, dot, filled, norm, scale } from '../../dense/vector.js';
import { add, diagonalMatrix } from '../../matrix/algebra.js';
import { multiply, type SparseMatrix } from '../../matrix/sparse.js';

/** Narrows `low` and `high` around the point where `isAbove` turns true. */
function bisect(
  low: number,
  high: number,
  tolerance: number,
  isAbove: (x: number) => boolean,
): [low: number, high: number] {
  for (
    let middle = (low + high) / 2;
    high - low > tolerance && low < middle && middle < high;
    middle = (low + high) / 2
  ) {
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return [low, high];
}

/** x is above all eigenvalues of the tridiagonal T if x·I − T has positive pivots. */
function topOfTridiagonal(diagonal: number[], beside: number[], low: number, high: number): number {
  return bisect(low, high, 0, (x) => {
    let pivot = 1;
    return diagonal.every((entry, k) => (pivot = x - entry - (k ? beside[k - 1] ** 2 / pivot : 0)) > 0);
  })[0];
}

/**
 * Lanczos's method for a symmetric operator with no negative entry and no eigenvalue above `bound`. The vector of
 * ones has a share in its top eigenvector, and the estimate rises to that eigenvalue even where its negative is one
 * too, as on a bipartite graph.
 */
function lanczos(
  apply: (x: Float64Array) => Float64Array,
  size: number,
  bound: number,
  tolerance: number,
  maxSteps: number,
) {
  const [diagonal, beside]: number[][] = [[], []];
  let before: Float64Array = new Float64Array(size);
  let current: Float64Array = new Float64Array(size).fill(1 / Math.sqrt(size));
  let estimate = 0;
  for (let step = 1, check = 20; step <= maxSteps; step++) {
    const next = addScaled(apply(current), -(beside.at(-1) ?? 0), before);
    diagonal.push(dot(next, current));
    beside.push(norm(addScaled(next, -diagonal[step - 1], current)));
    // What is left is rounding, so the space is invariant.
    const isExhausted = beside[step - 1] <= 1e-14 * bound;
    if (isExhausted || step === check) {
      const last = estimate;
      estimate = topOfTridiagonal(diagonal, beside, estimate, bound);
      if (isExhausted || (step > 20 && estimate - last <= tolerance / 100)) return estimate;
      check = Math.ceil(1.25 * step) + 10;
    }
    [before, current] = [current, scale(next, 1 / beside[step - 1])];
  }
  return estimate;
}

/** The share by which rounding can move a computed bound. */
const ROUNDING = 1e-13;
/**
 * A factorization of more operations than this, some ten seconds, is run only to decide whether the radius is below 1.
 */
const AFFORDABLE_FLOPS = 1e11;

/**
 * Bounds on the spectral radius, given one from above. Lanczos's method gives one from below, but can stall before it
 * has seen a small strong part of the graph. The proof from above is that x·I − A is positive definite.
 */
export function bracketRadius(
  a: SparseMatrix,
  bound: number,
  tolerance: number,
  execution: ExecutionOptions,
): [low: number, high: number] {
  if (bound === 0) return [0, 0];
  // About two seconds of steps, but enough for any graph that mixes well.
  const maxSteps = Math.min(5000, Math.max(400, 2e9 / (a.entryCount + 8 * a.rows)));
  let [low, high] = [
    lanczos((x) => multiply(a, x), a.rows, bound, tolerance, maxSteps) * (1 - ROUNDING),
    bound * (1 + ROUNDING),
  ];
  if (high - low <= tolerance && (high < 1 || low >= 1)) return [low, high];

  const shifted = (x: number) => add(diagonalMatrix(filled(a.rows, x)), a, -1);
  const analysis = new Analysis(shifted(1).pattern, 'auto');
  if (analysis.stats.bytes > DEFAULT_MAX_BYTES) return [low, high];
  const isAbove = (x: number) =>
    SparseCholesky.of(shifted(x).storage, analysis, execution) instanceof SparseCholesky;
  const test = (x: number) => {
    if (x > low && x < high) [low, high] = isAbove(x) ? [low, x] : [x, high];
  };
  if (analysis.stats.flops <= AFFORDABLE_FLOPS) {
    for (let gap = tolerance; low + gap < high; gap *= 16) test(low + gap);
    [low, high] = bisect(low, high, tolerance, isAbove);
  }
  for (const x of [1 - 2 * ROUNDING, 1 + 2 * ROUNDING])
    if (low < 1 + 2 * ROUNDING && high > 1 - 2 * ROUNDING) test(x);
  return [low * (1 - ROUNDING), high * (1 + ROUNDING)];
}
