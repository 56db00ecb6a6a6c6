// A factorization can succeed on a matrix that is singular up to rounding, and the last pivot need not show it.
// A few solves find the direction in which the matrix is weakest, and that shows it at any size and scale.
import { type PathSumError, refusal } from '../../core/errors.js';
import { indexOfLargest, maxNorm } from '../dense/vector.js';
import { overReals } from '../factorization/adapter.js';
import { CLEAR_DOMINANCE, isDiagonallyDominant } from '../matrix/dominance.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { epsilonOf, mulAdd, scaled } from '../rings/defaults.js';
import type { Ring } from '../rings/ring.js';
import { scaleByDiagonal, type Scales } from './scaling.js';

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

/** A vector over a ring, in which null is zero. */
export type Vector<T> = ArrayLike<T | null>;

/** A factorization of A, in A's own units. */
export interface Solver<T> {
  readonly matrix: RingMatrix<T>;
  readonly scales: Scales;
  /** A⁻¹·b */
  solve(b: Vector<T>): Vector<T>;
  /** c·A⁻¹ */
  solveLeft(c: Vector<T>): Vector<T>;
}

/** A real vector in its usual form. */
export function doubles(x: Vector<number>): Float64Array {
  // A loop is several times faster than the constructor, which reads a plain array through its iterator.
  const copy = new Float64Array(x.length);
  for (let i = 0; i < copy.length; i++) copy[i] = x[i] ?? 0;
  return copy;
}

export function sizeOf<T>(ring: Ring<T>, a: T | null): number {
  return a === null ? 0 : ring.norm!(a);
}

/** For each vertex its weight times the identity; among unequal blocks, times a part of the largest identity. */
export function weightedOnes<T>(
  matrix: RingMatrix<T>,
  weights: Float64Array,
  isRow = false,
): T[] | undefined {
  const { ring } = matrix;
  const sizes = ring.shape && Array.from(weights, (_, v) => ring.shape!(matrix.at(v, v)!)[0]);
  const largest = sizes?.reduce((a, b) => Math.max(a, b), 1) ?? 1;
  if (!ring.slice && sizes?.some((size) => size < largest)) return undefined;
  const one = ring.one(largest);
  const ones = new Array<T>(weights.length);
  for (let v = 0; v < ones.length; v++) {
    const size = sizes?.[v] ?? 1;
    ones[v] = scaled(
      ring,
      size === largest ? one : ring.slice!(one, 0, 0, isRow ? largest : size, isRow ? size : largest),
      weights[v],
    );
  }
  return ones;
}

/** A·x, and beside it the sizes of the terms of each row. */
export function multiplyOver<T>(matrix: RingMatrix<T>, x: Vector<T>) {
  const { ring, size, pattern, values } = matrix;
  const product = new Array<T | null>(size);
  const terms = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    let sum: T | null = null;
    for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) {
      const factor = x[pattern.neighbors[at]];
      if (factor === null) continue;
      sum = mulAdd<T>(ring, sum, values[at], factor, 1);
      terms[i] += ring.norm!(values[at]) * ring.norm!(factor);
    }
    product[i] = sum;
  }
  return { product, terms };
}

/** A probe that grows less than this share of 1/ε shows a matrix to be far from singular. */
const SUSPICIOUS_GROWTH = 1e-9;

/** A right-hand side in the units of A's rows, and its solution. */
export function probe<T>(solver: Solver<T>): { b: Vector<T>; x: Vector<T> } | undefined {
  const { matrix, scales } = solver;
  const weights = probeVector(matrix.size);
  for (let i = 0; i < weights.length; i++) weights[i] /= scales.rowScale[i];
  const b = matrix.ring.norm && weightedOnes(matrix, weights);
  return b && { b, x: solver.solve(b) };
}

/**
 * The variable with the largest share in a null vector, if A has one up to rounding.
 *
 * With x = A⁻¹·p and y = q·A⁻¹ for two probes, both lean towards the weakest direction. Rounding the entries of A, or
 * summing its rows, moves y·A·x by about ε·|y|·|A|·|x|. If that is all of it, A is singular for all we know. No unit of
 * a row or column changes either side.
 */
export function findNullVariable<T>(solver: Solver<T>, x = probe(solver)?.x): number | undefined {
  const { matrix, scales } = solver;
  const { ring, size, pattern } = matrix;
  if (!x) return undefined;
  const shares = new Float64Array(size);
  for (let i = 0; i < size; i++) shares[i] = sizeOf(ring, x[i]) / scales.columnScale[i];
  const growth = maxNorm(shares);
  if (growth * epsilonOf(ring) < SUSPICIOUS_GROWTH) return undefined;
  if (!(growth < Infinity)) return shares.findIndex((share) => !(share < Infinity));

  // The second probe is made small, so that the product of the two solutions stays in range.
  const weights = probeVector(size)
    .reverse()
    .map((weight, i) => weight / scales.columnScale[i] / growth);
  const y = solver.solveLeft(weightedOnes(matrix, weights, true)!);
  const { product, terms } = multiplyOver(matrix, x);
  let [form, noise]: [T | null, number] = [null, 0];
  for (let i = 0; i < size; i++) {
    const [left, right] = [y[i], product[i]];
    if (left === null || right === null) continue;
    form = mulAdd<T>(ring, form, left, right, 1);
    noise += ring.norm!(left) * terms[i] * (2 + Math.sqrt(pattern.start[i + 1] - pattern.start[i]) / 2);
  }
  return sizeOf(ring, form) > epsilonOf(ring) * noise ? undefined : indexOfLargest(shares);
}

/** {@link findNullVariable} for a real symmetric matrix with a positive diagonal. `solve` may use up its vector. */
export function findDefiniteNullVariable(
  a: SparseMatrix,
  solve: (b: Float64Array) => Float64Array,
): number | undefined {
  if (isDiagonallyDominant(a, CLEAR_DOMINANCE)) return undefined;
  const either = (b: Vector<number>) => solve(doubles(b));
  return findNullVariable({
    matrix: overReals(a),
    scales: scaleByDiagonal(a.diagonal()),
    solve: either,
    solveLeft: either,
  });
}

export function singular(variable: number, cause?: unknown): PathSumError {
  return refusal(
    'NOT_INVERTIBLE',
    (say) =>
      `The matrix is singular, at least up to rounding: variable ${say.index(variable)} depends on the others. Remove or fix such a variable; for an intrinsic model, give its ${say.option('nullSpace')}.`,
    { cause, indices: [variable], reason: 'singular' },
  );
}
