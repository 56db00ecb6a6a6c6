// The largest eigenvalue of an operator, from a Krylov space.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { combine, orthogonalize } from '../dense/basis.js';
import { indexOfLargest, norm, scale } from '../dense/vector.js';
import { probeVector } from '../numerics/probe.js';

/** A new vector this short is rounding: the space is invariant. */
const EXHAUSTED = 1e-13;
/** The longest basis, the most restarts, and the change that ends them. A rate needs only a few digits. */
const [MAX_BASIS, MAX_RESTARTS, SETTLED] = [40, 20, 1e-8];

/** Arnoldi's method for any operator of size about 1 or more, restarted from its best vector. */
export function spectralRadius(apply: (x: Float64Array) => Float64Array, size: number): number {
  let start = probeVector(size);
  let radius = 0;
  for (let restart = 0; restart < MAX_RESTARTS && size > 0; restart++) {
    const basis = [scale(start, 1 / norm(start))];
    const columns: number[][] = [];
    let rest = 1;
    while (columns.length < Math.min(size, MAX_BASIS) && rest > EXHAUSTED) {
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
    const hasSettled =
      Math.abs(moduli[top] - radius) <= SETTLED * Math.max(1, radius) || rest <= EXHAUSTED || steps === size;
    radius = moduli[top];
    if (hasSettled) break;
    start = combine(basis.slice(0, steps), eigen.eigenvectorMatrix.getColumn(top), size);
  }
  return radius;
}
