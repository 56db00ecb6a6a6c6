// What the solution for one random right-hand side shows of a factor, in a ring that rounds.
import { maxNorm, scaleEach } from '../dense/vector.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { partCountOf, vectorOfParts, zeroVector } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';
import type { Solver } from './factor.js';
import { errorOfOtherParts, normwiseError, residualOf } from './residual.js';
import { scalesOfSolve } from './scaling.js';

/** A fixed pseudo-random vector, so that no structure of a matrix can make it orthogonal to a null vector. */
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

/** The vector of each weight times the identity. Opaque blocks get one such vector for each size that they come in. The weights are used up. */
export function weightedOnes<T>(matrix: CompressedRows<T>, weights: Float64Array): Vector<T>[] {
  const { ring } = matrix;
  const count = partCountOf(ring);
  // The first part of a typed number is its real value.
  if (count > 0)
    return [vectorOfParts(ring, count > 1 ? [weights, new Float64Array(weights.length)] : [weights])];
  const sizes = ring.shape && Array.from(weights, (_, v) => ring.shape!(matrix.at(v, v)!)[0]);
  return Array.from(new Set(sizes ?? [1]), (size) => {
    const [one, vector] = [ring.one(size), zeroVector(ring, weights.length)];
    weights.forEach((weight, v) => (!sizes || sizes[v] === size) && vector.set(v, ring.scale(one, weight)));
    return vector;
  });
}

/** A random right-hand side b whose entries are about 1 in the scaled units, and its solution x. */
export interface Probe<T> {
  readonly b: Vector<T>;
  readonly x: Vector<T>;
  /** The size of each entry of x in the scaled units. */
  readonly sizes: Float64Array;
  /** The largest of them, which estimates ‖J⁻¹‖. It is infinite after an overflow. */
  readonly growth: number;
}

export function probeOf<T>(solver: Solver<T>, isLeft = false, factor = 1): Probe<T> {
  const { matrix, scales } = solver;
  const [inner, outer] = scalesOfSolve(scales, isLeft);
  const weights = isLeft ? probeVector(matrix.size).reverse() : probeVector(matrix.size);
  for (let i = 0; i < weights.length; i++) weights[i] = (weights[i] / inner[i]) * factor;
  const sides = weightedOnes(matrix, weights);
  const probes = solver.solve(sides, isLeft).map((x, k) => {
    const sizes = x.sizes();
    for (let i = 0; i < sizes.length; i++) sizes[i] = sizes[i] < Infinity ? sizes[i] / outer[i] : Infinity;
    return { b: sides[k], x, sizes, growth: maxNorm(sizes) };
  });
  return probes.reduce((largest, next) => (next.growth > largest.growth ? next : largest));
}

export interface ProbeErrors {
  /** The backward error in norm and in units of ε. It is large if the entries grew during elimination. */
  readonly roundings: number;
  /** The scaled residual, which estimates ‖I − J·Σ‖ for the inverse Σ that the factor stands for. */
  readonly residual: number;
}

export function errorsOfProbe<T>({ matrix, scales }: Solver<T>, { b, x, growth }: Probe<T>): ProbeErrors {
  if (growth === Infinity) return { roundings: Infinity, residual: Infinity };
  const epsilon = matrix.ring.epsilon;
  const { residual, terms } = residualOf(matrix, b, x);
  const errors = residual.sizes();
  const ofOtherParts = errorOfOtherParts(matrix, x, residual, scales.rowScale);
  const error = Math.max(normwiseError(errors, terms, scales.rowScale), ofOtherParts);
  // A residual can be zero by luck, but the error is never below the rounding of x.
  return { roundings: error / epsilon, residual: Math.max(epsilon * growth, error * maxNorm(terms)) };
}

/** The largest error, in the scaled units, of solving for a known vector whose entries are about 1. */
export function forwardError<T>(solver: Solver<T>): number {
  const { matrix, scales } = solver;
  const errors = weightedOnes(matrix, scaleEach(probeVector(matrix.size), scales.columnScale)).map(
    (known) => {
      const [found] = solver.solve([matrix.multiply(known)]);
      return maxNorm(
        found
          .add(known, -1)
          .sizes()
          .map((error, i) => error / scales.columnScale[i]),
      );
    },
  );
  return Math.max(...errors);
}
