// How good a factorization is, in a ring that rounds.
import { invalidInput } from '../../core/errors.js';
import { indexOfLargest, maxNorm, scatterAdd } from '../dense/vector.js';
import { unitColumn } from '../factorization/adapter.js';
import type { Factors } from '../lu/factors.js';
import { epsilonOf, scaled } from '../rings/defaults.js';
import type { Ring } from '../rings/ring.js';
import { magnitudesOf } from './scaling.js';
import { multiplyOver, sizeOf, type Solver, type Vector, weightedOnes } from './singularity.js';

/** Each step that helps at least halves the error, and one or two are the rule. */
const MAX_STEPS = 6;

function plus<T>(ring: Ring<T>, a: T | null, b: T | null): T | null {
  return a === null ? b : b === null ? a : ring.add(a, b);
}

/**
 * b − J·x, and by what share of themselves the entries of J and b must change to make x exact (Oettli and Prager).
 * `overall` is the same relative to the largest scaled row.
 */
export function residualOf<T>({ matrix, scales }: Solver<T>, b: Vector<T>, x: Vector<T>) {
  const { ring } = matrix;
  const { product, terms } = multiplyOver(matrix, x);
  let [error, largest, largestTerms] = [0, 0, 0];
  const residual = product.map((value, i) => {
    const rest = plus(ring, b[i], value === null ? null : ring.neg(value));
    const [size, sum] = [sizeOf(ring, rest), terms[i] + sizeOf(ring, b[i])];
    if (size !== 0) error = Math.max(error, size / sum);
    largest = Math.max(largest, size * scales.rowScale[i]);
    largestTerms = Math.max(largestTerms, sum * scales.rowScale[i]);
    return rest;
  });
  return { residual, error, overall: largest && largest / largestTerms };
}

/** Solutions, each refined until it is exact for a matrix within rounding of J, or no longer improves. */
export function solveRefined<T>(factors: Factors<T>, sides: readonly Vector<T>[]): Vector<T>[] {
  const { ring } = factors.matrix;
  const solutions = factors.solveMany(sides);
  let open = ring.norm ? sides.map((_, k) => ({ k, before: Infinity })) : [];
  for (let step = 0; step < MAX_STEPS && open.length > 0; step++) {
    const states = open
      .map(({ k, before }) => ({ k, before, ...residualOf(factors, sides[k], solutions[k]) }))
      .filter(({ error, before }) => error > 2 * epsilonOf(ring) && error < before / 2);
    if (states.length > 0)
      factors.solveMany(states.map(({ residual }) => residual)).forEach((change, at) => {
        const { k } = states[at];
        solutions[k] = solutions[k].map((value, i) => plus(ring, value, change[i]));
      });
    open = states.map(({ k, error }) => ({ k, before: error }));
  }
  return solutions;
}

/** ‖J‖₁·‖J⁻¹‖₁ from below, by Hager's ascent over the columns of the inverse and Higham's alternating vector. */
export function estimateCondition<T>(solver: Solver<T>): number {
  const { matrix } = solver;
  const { ring, size, pattern } = matrix;
  const ones = (weight: (i: number) => number, isRow = false) =>
    weightedOnes(
      matrix,
      new Float64Array(size).map((_, i) => weight(i)),
      isRow,
    );
  const start = ring.norm && ones(() => 1 / size);
  if (!start)
    throw invalidInput(
      'A condition number needs a ring with a norm; over an exact ring, results have no error.',
    );
  const sizes = (x: Vector<T>) => Float64Array.from(x, (value) => sizeOf(ring, value));
  const total = (x: Vector<T>) => sizes(x).reduce((sum, value) => sum + value, 0);
  // |y|·y⁻¹ turns y onto the positive axis, in any ring. Blocks have no such direction.
  const directions = (y: Vector<T>) =>
    ring.shape
      ? ones(() => 1, true)!
      : Array.from(y, (value) =>
          sizeOf(ring, value) > 1e-280
            ? ring.inv(scaled(ring, value!, 1 / sizeOf(ring, value)))
            : ring.one(1),
        );

  let inverseNorm = 0;
  for (let step = 0, y = solver.solve(start); step < MAX_STEPS && total(y) > inverseNorm; step++) {
    inverseNorm = total(y);
    y = solver.solve(unitColumn(matrix, indexOfLargest(sizes(solver.solveLeft(directions(y))))));
  }
  const alternating = ones((i) => ((i % 2 ? -1 : 1) * (1 + i / size)) / (1.5 * size))!;
  return (
    Math.max(inverseNorm, total(solver.solve(alternating))) *
    maxNorm(scatterAdd(new Float64Array(size), pattern.neighbors, magnitudesOf(matrix)))
  );
}
