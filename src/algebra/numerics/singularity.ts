// Every engine's result is judged here. A factorization can succeed on a matrix that is singular up to rounding, and
// the last pivot need not show it. A few solves find the direction in which the matrix is nearest to singular.
import { type FailedPivot, messageOf, PathSumError } from '../../core/errors.js';
import { addScaled, indexOfLargest, maxNorm, scaleEach, sumOf } from '../dense/vector.js';
import { reversed } from '../graph/adjacency.js';
import { addOrNull, epsilonOf, mulAdd, scaled, sizeOf } from '../rings/defaults.js';
import type { Ring } from '../rings/ring.js';
import type { RingRows, Vector } from '../sparse/ring-rows.js';
import { CLEAR_DOMINANCE, dominanceOf } from './dominance.js';
import type { Factor, Solver } from './factor.js';
import { absoluteProduct, residualOf, sizesOf } from './refinement.js';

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

/** The vector of each weight times the identity. Opaque blocks get one such vector for each size that they come in. */
export function weightedOnes<T>(matrix: RingRows<T>, weights: Float64Array): Vector<T>[] {
  const { ring } = matrix;
  const sizes = ring.shape && Array.from(weights, (_, v) => ring.shape!(matrix.at(v, v)!)[0]);
  return Array.from(new Set(sizes ?? [1]), (size) => {
    const [one, vector] = [ring.one(size), new Array<T | null>(weights.length)];
    for (let v = 0; v < vector.length; v++)
      vector[v] = sizes && sizes[v] !== size ? null : scaled(ring, one, weights[v]);
    return vector;
  });
}

/** A random right-hand side b whose entries are about 1 in the scaled units, and its solution x. */
interface Probe<T> {
  readonly b: Vector<T>;
  readonly x: Vector<T>;
  /** The size of each entry of x in the scaled units. */
  readonly sizes: Float64Array;
  /** The largest of them, which is infinite after an overflow. */
  readonly growth: number;
}

function probe<T>(solver: Solver<T>, isLeft = false, factor = 1): Probe<T> {
  const { matrix, scales } = solver;
  const [inner, outer] = isLeft
    ? [scales.columnScale, scales.rowScale]
    : [scales.rowScale, scales.columnScale];
  const weights = isLeft ? probeVector(matrix.size).reverse() : probeVector(matrix.size);
  for (let i = 0; i < weights.length; i++) weights[i] = (weights[i] / inner[i]) * factor;
  const sides = weightedOnes(matrix, weights);
  const probes = solver.solve(sides, isLeft).map((x, k) => {
    const sizes = sizesOf(matrix.ring, x);
    for (let i = 0; i < sizes.length; i++) sizes[i] = sizes[i] < Infinity ? sizes[i] / outer[i] : Infinity;
    return { b: sides[k], x, sizes, growth: maxNorm(sizes) };
  });
  return probes.reduce((largest, next) => (next.growth > largest.growth ? next : largest));
}

/** A solution that is less than this share of 1/ε times its right-hand side shows the matrix to be far from singular. */
const SUSPICIOUS_GROWTH = 1e-9;

/**
 * The variable with the largest share in a null vector, if A has one up to rounding.
 *
 * For random p and q, both x = A⁻¹·p and y = q·A⁻¹ are dominated by the nearest null vectors. Rounding the entries of A,
 * or summing its rows, moves y·A·x by about ε·|y|·|A|·|x|. If y·A·x is no larger than that, A cannot be told from a
 * singular matrix. Neither side depends on the unit of a row or a column.
 */
function findNullVariable<T>(solver: Solver<T>, { x, sizes, growth } = probe(solver)): number | undefined {
  const { matrix } = solver;
  const { ring, size, pattern } = matrix;
  if (growth * epsilonOf(ring) < SUSPICIOUS_GROWTH) return undefined;
  if (growth === Infinity) return indexOfLargest(sizes);

  // The second probe is made small, so that the product of the two solutions stays in range.
  const { x: y } = probe(solver, true, 1 / growth);
  const [product, terms] = [
    matrix.multiply(x),
    absoluteProduct(pattern, matrix.magnitudes, sizesOf(ring, x)),
  ];
  let [form, noise]: [T | null, number] = [null, 0];
  for (let i = 0; i < size; i++) {
    const [left, right] = [y[i], product[i]];
    if (left === null || right === null) continue;
    form = mulAdd<T>(ring, form, left, right, 1);
    // Two roundings are those of the entry and of the product. Those of a long sum grow like a random walk.
    noise += ring.norm!(left) * terms[i] * (2 + Math.sqrt(pattern.start[i + 1] - pattern.start[i]) / 2);
  }
  return sizeOf(ring, form) > epsilonOf(ring) * noise ? undefined : indexOfLargest(sizes);
}

/** The largest scaled entry of the residual beside that of its terms, in the part of the elements where that is worst. */
function backwardError<T>({ matrix, scales }: Solver<T>, { b, x }: Probe<T>): number {
  const { ring, pattern, magnitudes } = matrix;
  const { residual, terms } = residualOf(matrix, b, x);
  const ratio = (errors: Float64Array, sums: Float64Array) => {
    const largest = maxNorm(scaleEach(errors, scales.rowScale));
    return largest && largest / maxNorm(scaleEach(sums, scales.rowScale));
  };
  let worst = ratio(sizesOf(ring, residual), terms);
  if (!ring.partNorms) return worst;
  const [ofMatrix, ofSolution, ofResidual] = [matrix.values, x, residual].map((list) =>
    Array.from(list, (a) => (a === null ? [] : ring.partNorms!(a))),
  );
  for (let part = 1; part < ofMatrix[0].length; part++) {
    const sizes = (norms: number[][]) => Float64Array.from(norms, (parts) => parts[part] ?? 0);
    // By the product rule, the terms of a derivative are |J′|·|x| + |J|·|x′|.
    const sums = addScaled(
      absoluteProduct(pattern, sizes(ofMatrix), sizesOf(ring, x)),
      1,
      absoluteProduct(pattern, magnitudes, sizes(ofSolution)),
    );
    worst = Math.max(worst, ratio(sizes(ofResidual), sums));
  }
  return worst;
}

/** The largest error, in the scaled units, of solving for a known vector whose entries are about 1. */
export function forwardError<T>(solver: Solver<T>): number {
  const { matrix, scales } = solver;
  const { ring } = matrix;
  const errors = weightedOnes(matrix, scaleEach(probeVector(matrix.size), scales.columnScale)).map(
    (known) => {
      const [found] = solver.solve([matrix.multiply(known)]);
      return maxNorm(
        scales.columnScale.map(
          (unit, i) =>
            sizeOf(ring, addOrNull(ring, found[i], known[i] === null ? null : ring.neg(known[i]))) / unit,
        ),
      );
    },
  );
  return Math.max(...errors);
}

/** What solving for a random vector shows of a factorization, in a ring that rounds. */
export interface Verdict {
  /** A variable that depends on the others, if the matrix seems singular up to rounding. */
  readonly nullVariable?: number;
  /** The backward error of the solution, in units of ε. It is large if the entries grew during elimination. */
  readonly roundings: number;
  /**
   * Whether the solution is over 1/ε times its right-hand side without showing a null vector, or overflows. That happens
   * where the inverse grows exponentially along a chain. One vector then says too little; see `isInverseOnPattern`.
   */
  readonly isExponential: boolean;
}

export function judge<T>(solver: Solver<T>): Verdict {
  const { ring, size } = solver.matrix;
  if (!ring.norm || size === 0) return { roundings: 0, isExponential: false };
  const probed = probe(solver);
  const nullVariable = findNullVariable(solver, probed);
  if (probed.growth === Infinity) return { nullVariable, roundings: 0, isExponential: true };
  const isExponential = nullVariable === undefined && probed.growth * epsilonOf(ring) > 1;
  return { nullVariable, roundings: backwardError(solver, probed) / epsilonOf(ring), isExponential };
}

/** Half of the digits: the error that a row of J·Σ may have beside its terms, as a power of ε. */
const IDENTITY_POWER = 0.5;
/** Rounding the entries may change the determinant by this share. A singular matrix gives 0.01 or more. */
const MAX_DETERMINANT_CHANGE = 1e-4;

/**
 * Judges a factorization by Σ on the pattern of Jᵀ, which no scaling of rows or columns can spoil. The products
 * J[i, j]·Σ[j, i] of each row must add up to 1. The sum of all their sizes is the condition number of the determinant.
 */
export function isInverseOnPattern<T>(factor: Factor<T>): boolean {
  const { ring, pattern, values, size } = factor.matrix;
  if (ring.shape) return false;
  const [turned, epsilon] = [reversed(pattern), epsilonOf(ring)];
  const inverse = factor.entriesOn(turned);
  const [sums, terms] = [new Array<T>(size).fill(ring.neg(ring.one(1))), new Float64Array(size)];
  turned.neighbors.forEach((i, at) => {
    const entry = inverse[at];
    if (entry === null) return;
    const term = mulAdd(ring, null, values[turned.source[at]], entry, 1);
    sums[i] = ring.add(sums[i], term);
    terms[i] += ring.norm!(term);
  });
  return (
    sumOf(terms) * epsilon < MAX_DETERMINANT_CHANGE &&
    sums.every((sum, i) => ring.norm!(sum) <= epsilon ** IDENTITY_POWER * terms[i])
  );
}

/** {@link findNullVariable} for a positive definite matrix, which is nonsingular anyway if its diagonal dominates. */
export function findDefiniteNullVariable<T>(solver: Solver<T>): number | undefined {
  const { pattern, values } = solver.matrix;
  // Real values need no array of their magnitudes.
  const entries = values instanceof Float64Array ? values : solver.matrix.magnitudes;
  return dominanceOf(pattern, entries) > CLEAR_DOMINANCE ? undefined : findNullVariable(solver);
}

export function singular<T>(ring: Ring<T>, { variable, cause }: FailedPivot): PathSumError {
  const threw =
    cause !== undefined && !(cause instanceof PathSumError)
      ? ` The ring's inv threw "${messageOf(cause)}".`
      : '';
  return new PathSumError(
    'NOT_INVERTIBLE',
    (say) =>
      `The matrix is singular${ring.norm ? ', at least up to rounding' : ''}: variable ${say.index(variable)} depends on the others. Remove that variable, or fix its value.${threw}`,
    { cause, indices: [variable], reason: 'singular' },
  );
}
