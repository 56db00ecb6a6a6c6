// A factorization can succeed on a matrix that is singular up to rounding, and the last pivot need not show it.
// A few solves find the direction in which the matrix is weakest, and that shows it at any size and scale.
import { indexOfLargest, norm, scale, scaleEach } from '../dense/vector.js';
import { forEachEntry } from './algebra.js';
import type { SparseMatrix } from './sparse.js';

type Solve = (b: Float64Array) => Float64Array;

/** A fixed vector with no structure for a matrix to be blind to. */
export function probeVector(size: number): Float64Array {
  const x = new Float64Array(size);
  for (let i = 0, state = 0x9e3779b9; i < size; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    x[i] = state / 2 ** 31 + 0.25;
  }
  return x;
}

/** Whether each diagonal entry exceeds the rest of its row by `margin` of itself. */
export function isDiagonallyDominant({ rows, pattern, values }: SparseMatrix, margin: number): boolean {
  const { start, neighbors } = pattern;
  for (let i = 0; i < rows; i++) {
    let excess = 0;
    for (let at = start[i], end = start[i + 1]; at < end; at++)
      excess += Math.abs(values[at]) * (neighbors[at] === i ? 1 - margin : -1);
    if (!(excess > 0)) return false;
  }
  return true;
}

export interface Solver {
  readonly solve: Solve;
  readonly solveTransposed: Solve;
  /** Scales that bring the entries of A to about 1. */
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

/** The variable with the largest share in a null vector, if A has one up to rounding; otherwise -1. */
export function findNullVariable(
  a: SparseMatrix,
  { solve, solveTransposed, rowScale, columnScale }: Solver,
): number {
  const over = (x: Float64Array, scales: Float64Array) => x.map((value, i) => value / scales[i]);
  const unit = (x: Float64Array) => scale(x, 1 / norm(x));
  const right = (b: Float64Array) => over(solve(over(b, rowScale)), columnScale);

  const first = right(unit(probeVector(a.rows)));
  if (norm(first) < 1e7) return -1;
  const y = unit(over(solveTransposed(over(unit(first), columnScale)), rowScale));
  const x = unit(right(y));
  const weakest = indexOfLargest(x);
  scaleEach(y, rowScale);
  scaleEach(x, columnScale);

  // yᵀAx is the smallest singular value. Rounding the entries, or summing a row, moves it by up to `noise`.
  const { start } = a.pattern;
  const image = new Float64Array(a.rows);
  let noise = 0;
  forEachEntry(a, (i, j, entry) => {
    const term = y[i] * entry * x[j];
    image[i] += term;
    noise += Math.abs(term) * (2 + Math.sqrt(start[i + 1] - start[i]) / 2);
  });
  return Math.abs(image.reduce((sum, term) => sum + term, 0)) > Number.EPSILON * noise ? -1 : weakest;
}
