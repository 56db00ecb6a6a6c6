// The largest eigenvalue of an operator, from a Krylov space.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { combine, orthogonalize } from '../dense/basis.js';
import { addScaled, dot, indexOfLargest, norm, scale } from '../dense/vector.js';
import { probeVector } from '../matrix/conditioning.js';

type Operator = (x: Float64Array) => Float64Array;

/** The point between `low` and `high` where `isAbove` turns true. */
export function bisect(
  low: number,
  high: number,
  tolerance: number,
  isAbove: (x: number) => boolean,
): number {
  for (
    let middle = (low + high) / 2;
    high - low > tolerance && low < middle && middle < high;
    middle = (low + high) / 2
  ) {
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}

/** x is above all eigenvalues of the tridiagonal T if x·I − T has positive pivots. */
function topOfTridiagonal(diagonal: number[], beside: number[], low: number, high: number): number {
  return bisect(low, high, 0, (x) => {
    let pivot = 1;
    return diagonal.every((entry, k) => (pivot = x - entry - (k ? beside[k - 1] ** 2 / pivot : 0)) > 0);
  });
}

/**
 * Lanczos's method for a symmetric operator with no negative entry and no eigenvalue above `bound`. The vector of
 * ones has a share in its top eigenvector, and the estimate rises to that eigenvalue even where its negative is one
 * too, as on a bipartite graph.
 */
export function perronRoot(
  apply: Operator,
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
    const isExhausted = beside[step - 1] <= 1e-14 * bound;
    if (isExhausted || step === check) {
      const last = estimate;
      estimate = topOfTridiagonal(diagonal, beside, estimate, bound);
      if (isExhausted || (step > 20 && estimate - last <= tolerance / 100))
        return { estimate, converged: true };
      check = Math.ceil(1.25 * step) + 10;
    }
    [before, current] = [current, scale(next, 1 / beside[step - 1])];
  }
  return { estimate, converged: false };
}

/** Arnoldi's method for any operator of size about 1, restarted from its best vector. */
export function spectralRadius(apply: Operator, size: number): number {
  let start = probeVector(size);
  let radius = 0;
  for (let restart = 0; restart < 20 && size > 0; restart++) {
    const basis = [scale(start, 1 / norm(start))];
    const columns: number[][] = [];
    let rest = 1;
    while (columns.length < Math.min(size, 40) && rest > 1e-13) {
      const next = apply(basis[columns.length]);
      const shares = orthogonalize(next, basis);
      columns.push([...shares, (rest = norm(next))]);
      basis.push(scale(next, 1 / rest));
    }
    const steps = columns.length;
    const eigen = new EigenvalueDecomposition(
      new Matrix(columns.map((_, i) => columns.map((column) => column[i] ?? 0))),
    );
    const moduli = Float64Array.from(eigen.realEigenvalues, (re, k) =>
      Math.hypot(re, eigen.imaginaryEigenvalues[k]),
    );
    const top = indexOfLargest(moduli);
    const hasSettled = Math.abs(moduli[top] - radius) <= 1e-8 || rest <= 1e-13 || steps === size;
    radius = moduli[top];
    if (hasSettled) break;
    start = combine(basis.slice(0, steps), eigen.eigenvectorMatrix.getColumn(top), size);
  }
  return radius;
}
