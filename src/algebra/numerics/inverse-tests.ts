// Entries of Σ = J⁻¹ are not refined, so they have tests of their own.
import { dot, indexOfLargest, sumOf } from '../dense/vector.js';
import { type Adjacency, owners } from '../graph/adjacency.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { CompressedRows, unitColumn } from '../sparse/compressed-rows.js';
import { absoluteProduct, Vector } from '../sparse/vector.js';
import type { Entries, Factor } from './factor.js';
import { distance, hasOverflowed } from './residual.js';
import { MAX_ERROR, smallErrorOf, STABLE_ROUNDINGS } from './tolerances.js';

export interface RowSums {
  readonly isAccurate: boolean;
  /** The row whose sum is the worst. */
  readonly worst: number;
  /** Σ|J[i, j]|·|Σ[j, i]|: the relative change of det J for a relative change of each entry. */
  readonly sensitivity: number;
}

/**
 * The products J[i, j]·Σ[j, i] of each row must add up to 1, and no scaling of rows or columns changes them. What they
 * lack, summed over all rows, is the error of log det J. `mirrored` gives Σ[j, i] for the slot of J[i, j].
 */
export function testRowSums<T>(
  matrix: CompressedRows<T>,
  mirrored: (slot: number, i: number, j: number) => T | null | undefined,
): RowSums {
  const { ring, size, pattern, values, magnitudes } = matrix;
  const [shares, terms] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    let sum = ring.one(ring.shape ? ring.shapeOf(matrix.at(i, i)!)[0] : 1);
    for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) {
      const entry = mirrored(at, i, pattern.neighbors[at]) ?? null;
      if (entry === null) continue;
      sum = ring.mulAdd(sum, values.get(at) as T, entry, -1);
      terms[i] += magnitudes[at] * ring.norm!(entry);
    }
    shares[i] = ring.norm!(sum) / (smallErrorOf(ring) + STABLE_ROUNDINGS * ring.epsilon * terms[i]);
  }
  return {
    isAccurate: shares.every((share) => share <= 1),
    worst: indexOfLargest(shares),
    sensitivity: sumOf(terms),
  };
}

/** |y|·|J|·|x|. For row i and column j of Σ, a change of J's entries by a share ε moves Σ[i, j] by up to ε times this. */
export function sensitivityOf<T>(
  { pattern, magnitudes }: CompressedRows<T>,
  y: Vector<T>,
  x: Vector<T>,
): number {
  return dot(y.sizes(), absoluteProduct(pattern, magnitudes, x.sizes()));
}

/** An entry of a result beside the value that refined solves give for it. */
export interface Comparison {
  readonly difference: number;
  /** The size that an error is relative to. */
  readonly size: number;
  readonly sensitivity: number;
}

/**
 * Whether the entry is as accurate as a stable method can make it. With the `epsilon` that it and the solves were computed
 * with, it must also keep its digits.
 */
export function isAccurate<T>(
  ring: ResolvedRing<T>,
  { difference, size, sensitivity }: Comparison,
  epsilon?: number,
): boolean {
  return (
    difference <= smallErrorOf(ring) * size + STABLE_ROUNDINGS * ring.epsilon * sensitivity &&
    (epsilon === undefined || Math.max(difference, epsilon * sensitivity) <= MAX_ERROR * size)
  );
}

/** A refined solution, or undefined if it fails its test. One that overflows is returned as it is. */
export type TrySolve<T> = (b: Vector<T>, isLeft?: boolean) => Vector<T> | undefined;

/**
 * The row sums do not see an entry of Σ that faces a zero of J, nor one that is far more sensitive than det J. So a few are
 * compared with refined solves: the largest, the smallest, and one in the column `suspect`.
 */
export function agreesWithSolves<T>(
  factor: Pick<Factor<T>, 'matrix' | 'scales' | 'isDefinite' | 'epsilon'>,
  solve: TrySolve<T>,
  wanted: Adjacency,
  { values, isMissing }: Entries<T>,
  suspect: number,
): boolean {
  const { matrix, scales, isDefinite } = factor;
  const { ring } = matrix;
  const [rowOf, columnOf] = [owners(wanted), wanted.neighbors];
  const unitAt = (at: number) => scales.columnScale[rowOf[at]] * scales.rowScale[columnOf[at]];
  const sizes = values.sizes().map((size, at) => size / unitAt(at));
  const extremes = [sizes, sizes.map((size) => size && 1 / size)].map(indexOfLargest);
  return [...new Set([columnOf.indexOf(suspect), ...extremes])].every((at) => {
    if (at < 0 || at >= values.length || isMissing?.[at]) return true;
    const [i, entry] = [rowOf[at], values.get(at)];
    const [x, y] = [solve(unitColumn(matrix, columnOf[at])), solve(unitColumn(matrix, i), true)];
    if (!x || !y) return false;
    // Where a row or a column of Σ overflows, as it may along a chain, it shows nothing.
    if (hasOverflowed(x) || hasOverflowed(y)) return true;
    const comparison = {
      difference: distance(ring, entry, x.get(i)),
      size: ring.sizeOf(entry) + unitAt(at),
      sensitivity: sensitivityOf(matrix, y, x),
    };
    // No variance is more sensitive than the condition says, so a definite matrix has the digits that Cholesky's method gives.
    return isAccurate(ring, comparison, isDefinite ? undefined : (factor.epsilon ?? ring.epsilon));
  });
}
