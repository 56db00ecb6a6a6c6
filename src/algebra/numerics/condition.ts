import { invalidInput } from '../../core/errors.js';
import {
  dot,
  indexOfLargest,
  maxNorm,
  nearestPowerOfTwo,
  norm,
  scale,
  scatterAdd,
  sumOf,
} from '../dense/vector.js';
import { unitColumn } from '../sparse/compressed-rows.js';
import { vectorOf } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';
import type { Solver } from './factor.js';
import { probeVector, weightedOnes } from './probe.js';

/** Hager's ascent nearly always ends after two or three columns. Higham stops it after five. */
const MAX_COLUMNS = 6;

/** ‖J‖₁·‖J⁻¹‖₁ from below, by Hager's ascent over the columns of the inverse and Higham's alternating vector. */
export function estimateCondition<T>(solver: Pick<Solver<T>, 'matrix' | 'solve'>): number {
  const { matrix } = solver;
  const { ring, size, pattern } = matrix;
  if (!ring.norm)
    throw invalidInput(
      'A condition number needs a ring with a norm; over an exact ring, results have no error.',
    );
  if (size === 0) return 0;
  const ones = (weight: (i: number) => number) =>
    weightedOnes(
      matrix,
      new Float64Array(size).map((_, i) => weight(i)),
    )[0];
  // The norms are those of J / unit, whose largest entry is about 1, since either norm of J itself may overflow.
  const unit = nearestPowerOfTwo(maxNorm(matrix.magnitudes));
  const solve = (b: Vector<T>, isLeft = false) => solver.solve([b.scale(unit)], isLeft)[0];
  const total = (x: Vector<T>) => sumOf(x.sizes());
  // |y|·y⁻¹ turns y onto the positive axis, in any ring. Opaque blocks have no such direction.
  const directions = (y: Vector<T>) =>
    ring.shape
      ? ones(() => 1)
      : vectorOf(
          ring,
          y
            .toArray()
            .map((value) =>
              ring.sizeOf(value) > 1e-280
                ? ring.inv(ring.scale(value!, 1 / ring.sizeOf(value)))
                : ring.one(1),
            ),
        );

  let inverseNorm = 0;
  for (let step = 0, y = solve(ones(() => 1 / size)); step < MAX_COLUMNS; step++) {
    if (!(total(y) < Infinity)) return Infinity;
    if (total(y) <= inverseNorm) break;
    inverseNorm = total(y);
    y = solve(unitColumn(matrix, indexOfLargest(solve(directions(y), true).sizes())));
  }
  const alternating = ones((i) => ((i % 2 ? -1 : 1) * (1 + i / size)) / (1.5 * size));
  // Where signs cancel exactly along a chain, both of those miss the growth of the inverse.
  const [random] = weightedOnes(matrix, probeVector(size));
  return (
    Math.max(inverseNorm, total(solve(alternating)), total(solve(random)) / total(random)) *
    maxNorm(scatterAdd(new Float64Array(size), pattern.neighbors, scale(matrix.magnitudes.slice(), 1 / unit)))
  );
}

// For a positive definite matrix one solve is enough. Its `units` are the reciprocal roots of its diagonal, or 0 for a
// variable that is left out.

/** The Euclidean length of x where J has a unit diagonal. */
export function scaledLength(x: Float64Array, units: Float64Array): number {
  return norm(x.map((value, i) => units[i] && value / units[i]));
}

/** A random right-hand side whose entries are about 1 where J has a unit diagonal. */
export function scaledProbe(units: Float64Array): Float64Array {
  return probeVector(units.length).map((value, i) => units[i] && value / units[i]);
}

/**
 * ‖J⁻¹‖₂ from below, where J has a unit diagonal. The solution x for a random b is dominated by the eigenvector of the
 * smallest eigenvalue, so its Rayleigh quotient estimates that eigenvalue.
 */
export function conditionFromProbe(b: Float64Array, x: Float64Array, units: Float64Array): number {
  const [length, energy] = [scaledLength(x, units), dot(b, x)];
  return length === 0 ? 1 : energy > 0 ? Math.max(1, length * (length / energy)) : Infinity;
}
