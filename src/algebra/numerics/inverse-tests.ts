// Entries of Σ = J⁻¹ are not refined, so they have tests of their own.
import { dot, indexOfLargest, sumOf } from '../dense/vector.js';
import { type Adjacency, owners } from '../graph/adjacency.js';
import { epsilonOf, mulAdd, shapeOf, sizeOf } from '../rings/defaults.js';
import { type RingRows, unitColumn, type Vector } from '../sparse/ring-rows.js';
import type { Entries, Solver } from './factor.js';
import { absoluteProduct, distance, sizesOf } from './residual.js';
import { smallErrorOf, STABLE_ROUNDINGS } from './tolerances.js';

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
  matrix: RingRows<T>,
  mirrored: (slot: number, i: number, j: number) => T | null | undefined,
): RowSums {
  const { ring, size, pattern, values, magnitudes } = matrix;
  const [shares, terms] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    let sum = ring.one(ring.shape ? shapeOf(ring, matrix.at(i, i)!)[0] : 1);
    for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) {
      const entry = mirrored(at, i, pattern.neighbors[at]) ?? null;
      if (entry === null) continue;
      sum = mulAdd(ring, sum, values[at], entry, -1);
      terms[i] += magnitudes[at] * ring.norm!(entry);
    }
    shares[i] = ring.norm!(sum) / (smallErrorOf(ring) + STABLE_ROUNDINGS * epsilonOf(ring) * terms[i]);
  }
  return {
    isAccurate: shares.every((share) => share <= 1),
    worst: indexOfLargest(shares),
    sensitivity: sumOf(terms),
  };
}

/** How far a stable method may move y·J·x. For row i of Σ and column j, that is how far it may move Σ[i, j]. */
export function stableErrorOf<T>(
  { ring, pattern, magnitudes }: RingRows<T>,
  y: Vector<T>,
  x: Vector<T>,
): number {
  const terms = dot(sizesOf(ring, y), absoluteProduct(pattern, magnitudes, sizesOf(ring, x)));
  return STABLE_ROUNDINGS * epsilonOf(ring) * terms;
}

/** A refined solution, or undefined if it fails its test. One that overflows is returned as it is. */
export type TrySolve<T> = (b: Vector<T>, isLeft?: boolean) => Vector<T> | undefined;

/**
 * The row sums do not see an entry of Σ that faces a zero of J. So the entries in a few columns are compared with refined
 * solves: in the column `suspect`, and in those of the largest and the smallest entry.
 */
export function agreesWithSolves<T>(
  { matrix, scales }: Omit<Solver<T>, 'solve'>,
  solve: TrySolve<T>,
  wanted: Adjacency,
  entries: Entries<T>,
  suspect: number,
): boolean {
  const { ring } = matrix;
  const [rowOf, columnOf] = [owners(wanted), wanted.neighbors];
  const unitAt = (at: number) => scales.columnScale[rowOf[at]] * scales.rowScale[columnOf[at]];
  const sizes = Float64Array.from(columnOf, (_, at) => sizeOf(ring, entries[at] ?? null) / unitAt(at));
  const extremes = [sizes, sizes.map((size) => size && 1 / size)].map(indexOfLargest);
  const columns = new Set(sizes.length > 0 ? [suspect, ...extremes.map((at) => columnOf[at])] : []);
  return [...columns].every((j) => {
    const x = solve(unitColumn(matrix, j));
    return (
      x !== undefined &&
      columnOf.every((column, at) => {
        const [i, entry] = [rowOf[at], entries[at]];
        if (column !== j || entry === undefined) return true;
        const excess = distance(ring, entry, x[i]) - smallErrorOf(ring) * (sizeOf(ring, x[i]) + unitAt(at));
        // Where the column overflows, as it may along a chain, it shows nothing.
        if (!(excess > 0 && excess < Infinity)) return true;
        const y = solve(unitColumn(matrix, i), true);
        return y !== undefined && !(excess > stableErrorOf(matrix, y, x));
      })
    );
  });
}
