import { type Adjacency, identityOrder, neighborsOf, reversed } from '../graph/adjacency.js';
import { type RingRows, unitColumn, type Vector } from '../sparse/ring-rows.js';
import type { Determinant } from './determinant.js';
import type { Scales } from './scaling.js';

/** Solves with a square matrix J of scalars, in J's own units. */
export interface Solver<T> {
  readonly matrix: RingRows<T>;
  /** The units in which the entries of J are about 1. */
  readonly scales: Scales;
  /** J⁻¹·b for each vector b, or b·J⁻¹. */
  solve(vectors: readonly Vector<T>[], isLeft?: boolean): Vector<T>[];
}

/** The entries of J⁻¹ that an engine finds without solving. */
export interface Selection<T> {
  /** Undefined for an entry that it does not have, and null for a zero. */
  get(i: number, j: number): T | null | undefined;
  /** Visits each of the entries that it stores. */
  forEach(visit: (i: number, j: number) => void): void;
}

/** What each engine makes of a matrix of scalars. Nothing is checked or copied; a `Factorization` does that. */
export interface Factor<T> extends Solver<T> {
  /** Whether the matrix is positive definite, so that a solution is accurate without refinement. */
  readonly isDefinite: boolean;
  /** The diagonal of J⁻¹. */
  diagonal(): Vector<T>;
  /** J⁻¹ at each slot of a pattern. */
  entriesOn(wanted: Adjacency): Vector<T>;
  selection(): Selection<T>;
  determinant(): Determinant<T>;
}

/** How many right-hand sides of this length to solve at once: enough for the kernels, and at most 64 MiB. */
export function batchWidth(size: number): number {
  return Math.max(1, Math.min(64, Math.floor(2 ** 23 / size)));
}

/** Fills in the undefined ones among the entries of J⁻¹ on a pattern, by a solve for each column that has any. */
export function completeBySolves<T>(
  solver: Solver<T>,
  wanted: Adjacency,
  entries: (T | null | undefined)[],
): Vector<T> {
  const byColumn = reversed(wanted);
  const slotsOf = (j: number) => byColumn.source.subarray(byColumn.start[j], byColumn.start[j + 1]);
  const columns = identityOrder(wanted.size).filter((j) =>
    slotsOf(j).some((at) => entries[at] === undefined),
  );
  for (let first = 0, width = batchWidth(wanted.size); first < columns.length; first += width) {
    const batch = Array.from(columns.subarray(first, first + width));
    solver.solve(batch.map((j) => unitColumn(solver.matrix, j))).forEach((x, k) => {
      const rows = neighborsOf(byColumn, batch[k]);
      slotsOf(batch[k]).forEach((at, r) => entries[at] === undefined && (entries[at] = x[rows[r]]));
    });
  }
  return entries as Vector<T>;
}
