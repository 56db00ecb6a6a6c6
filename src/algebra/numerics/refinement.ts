// Residuals and iterative refinement, in a ring that rounds.
import { addScaled, maxNorm } from '../dense/vector.js';
import type { Adjacency } from '../graph/adjacency.js';
import { addOrNull, epsilonOf, sizeOf } from '../rings/defaults.js';
import type { Ring } from '../rings/ring.js';
import type { RingRows, Vector } from '../sparse/ring-rows.js';
import type { Factor, Solver } from './factor.js';

/** Each step of refinement that helps at least halves the error, and one or two are the rule. */
const MAX_STEPS = 6;

export function sizesOf<T>(ring: Ring<T>, x: Vector<T>): Float64Array {
  const sizes = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) sizes[i] = sizeOf(ring, x[i]);
  return sizes;
}

/** |A|·|x| or |x|·|A|, from the magnitudes of both. */
export function absoluteProduct(
  { size, start, neighbors }: Adjacency,
  a: Float64Array,
  x: Float64Array,
  isLeft = false,
): Float64Array {
  const y = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (let at = start[i], end = start[i + 1]; at < end; at++) {
      if (isLeft) y[neighbors[at]] += x[i] * a[at];
      else y[i] += a[at] * x[neighbors[at]];
    }
  }
  return y;
}

/** b − J·x, or b − x·J, and the summed sizes of the terms of each entry. */
export function residualOf<T>(matrix: RingRows<T>, b: Vector<T>, x: Vector<T>, isLeft = false) {
  const { ring } = matrix;
  const residual = matrix.multiply(x, isLeft);
  for (let i = 0; i < residual.length; i++) {
    const value = residual[i];
    residual[i] = addOrNull(ring, b[i], value === null ? null : ring.neg(value));
  }
  const terms = absoluteProduct(matrix.pattern, matrix.magnitudes, sizesOf(ring, x), isLeft);
  return { residual, terms: addScaled(terms, 1, sizesOf(ring, b)) };
}

/**
 * Solutions, each refined until it is exact for a matrix within rounding of J, or no longer improves. The error is the
 * share of themselves by which the entries of J and b must change to make x exact (Oettli and Prager).
 */
function solveRefined<T>(solver: Solver<T>, sides: readonly Vector<T>[], isLeft = false): Vector<T>[] {
  const { matrix } = solver;
  const { ring } = matrix;
  const solutions = solver.solve(sides, isLeft);
  let open = ring.norm ? sides.map((_, k) => ({ k, error: Infinity })) : [];
  for (let step = 0; step < MAX_STEPS && open.length > 0; step++) {
    const improving = open.flatMap(({ k, error: before }) => {
      const { residual, terms } = residualOf(matrix, sides[k], solutions[k], isLeft);
      const errors = sizesOf(ring, residual);
      for (let i = 0; i < errors.length; i++) errors[i] &&= errors[i] / terms[i];
      const error = maxNorm(errors);
      return error > 2 * epsilonOf(ring) && error < before / 2 ? [{ k, error, residual }] : [];
    });
    const changes =
      improving.length > 0
        ? solver.solve(
            improving.map(({ residual }) => residual),
            isLeft,
          )
        : [];
    improving.forEach(({ k, residual: sum }, at) => {
      for (let i = 0; i < sum.length; i++) sum[i] = addOrNull(ring, solutions[k][i], changes[at][i]);
      solutions[k] = sum;
    });
    open = improving;
  }
  return solutions;
}

/** Solutions as accurate as a factor can make them. */
export function solveAccurately<T>(
  factor: Factor<T>,
  sides: readonly Vector<T>[],
  isLeft = false,
): Vector<T>[] {
  return factor.isDefinite ? factor.solve(sides, isLeft) : solveRefined(factor, sides, isLeft);
}
