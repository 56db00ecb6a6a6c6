import { composed, inverseOrder, NONE, sortByKey } from '../graph/adjacency.js';
import { type Counted, postorder } from './elimination-tree.js';

/**
 * Columns grouped into supernodes, in postorder. A supernode's front is the dense matrix on its pivots and its
 * boundary: the later rows that they touch.
 */
export interface Supernodes {
  readonly count: number;
  /** The variable of each column. */
  readonly order: Int32Array;
  /** Supernode s has the columns from `firstColumn[s]` up to `firstColumn[s + 1]`. */
  readonly firstColumn: Int32Array;
  readonly boundarySize: Int32Array;
  readonly parent: Int32Array;
}

/** Roughly the nanoseconds that a front takes to factorize and invert: a fixed part, its memory, its arithmetic. */
export function frontCost(pivots: number, boundary: number): number {
  const size = pivots + boundary;
  return 150 + 2.5 * size * size + 0.25 * pivots * (size * boundary + (pivots * pivots) / 3);
}

export function totalCost({ firstColumn, boundarySize }: Supernodes): number {
  return boundarySize.reduce(
    (sum, boundary, s) => sum + frontCost(firstColumn[s + 1] - firstColumn[s], boundary),
    0,
  );
}

/** Merging stores zeros. A panel may be this share zeros, or have this many, and more where fronts cost more. */
const [ZERO_SHARE, FREE_ZEROS, NANOSECONDS_PER_ZERO] = [0.15, 8, 40];

/** Columns as they merge: whether each joins its parent's supernode; and for each that does not, its supernode's pivots. */
interface Mergers {
  readonly joins: Uint8Array;
  readonly pivots: Int32Array;
}

/** A child whose pattern is its parent's costs nothing to merge. */
function mergeFundamental({ parent, counts }: Counted, { joins, pivots }: Mergers): void {
  for (let j = 0; j < parent.length; j++) {
    const p = parent[j];
    if (p === NONE || pivots[p] > 1 || counts[j] !== counts[p] + 1) continue;
    joins[j] = 1;
    pivots[p] += pivots[j];
  }
}

/** The last column of each column's supernode. */
function lastColumns({ parent }: Counted, { joins }: Mergers): Int32Array {
  const last = new Int32Array(parent.length);
  for (let j = parent.length - 1; j >= 0; j--) last[j] = joins[j] ? last[parent[j]] : j;
  return last;
}

/** Merges a supernode into its parent where that stores few zeros and saves time. */
function mergeRelaxed(
  { parent, counts }: Counted,
  { joins, pivots }: Mergers,
  last: Int32Array,
  overhead: number,
): void {
  const [zeros, free] = [new Float64Array(parent.length), FREE_ZEROS + overhead / NANOSECONDS_PER_ZERO];
  for (let j = 0; j < parent.length; j++) {
    if (joins[j] || parent[j] === NONE) continue;
    const p = last[parent[j]];
    const together = pivots[j] + pivots[p];
    const stored = zeros[j] + zeros[p] + pivots[j] * (pivots[p] + counts[p] - counts[j]);
    if (stored > free + ZERO_SHARE * together * (together / 2 + counts[p])) continue;
    const apart = frontCost(pivots[j], counts[j] - 1) + frontCost(pivots[p], counts[p] - 1);
    if (frontCost(together, counts[p] - 1) > apart + overhead) continue;
    joins[j] = 1;
    pivots[p] = together;
    zeros[p] = stored;
  }
}

/** The supernode of each column, numbered in the order of their last columns, which are listed too. */
function numberSupernodes({ parent }: Counted, { joins }: Mergers): [nodeOf: Int32Array, last: Int32Array] {
  const [nodeOf, last] = [new Int32Array(joins.length), new Int32Array(joins.length)];
  let count = 0;
  for (let j = 0; j < joins.length; j++) if (!joins[j]) last[(nodeOf[j] = count++)] = j;
  for (let j = joins.length - 1; j >= 0; j--) if (joins[j]) nodeOf[j] = nodeOf[parent[j]];
  return [nodeOf, last.subarray(0, count)];
}

/** Each supernode's child with the largest fronts below it. It goes first, before its parent's front takes up room. */
function heaviestChildren(parent: Int32Array, pivots: Int32Array, counts: Int32Array): Int32Array {
  const [heaviest, weight] = [new Int32Array(parent.length).fill(NONE), new Float64Array(parent.length)];
  for (let s = 0; s < parent.length; s++) {
    const p = parent[s];
    weight[s] += (pivots[s] + counts[s]) * (pivots[s] + counts[s]);
    if (p === NONE) continue;
    weight[p] += weight[s];
    if (heaviest[p] === NONE || weight[s] > weight[heaviest[p]]) heaviest[p] = s;
  }
  return heaviest;
}

/**
 * Relaxed supernodes (Ashcraft and Grimes), with the columns renumbered so that each one's are adjacent. An engine
 * pays `overhead` nanoseconds for each front beyond `frontCost`.
 */
export function findSupernodes(counted: Counted, overhead: number): Supernodes {
  const size = counted.order.length;
  const mergers = { joins: new Uint8Array(size), pivots: new Int32Array(size).fill(1) };
  mergeFundamental(counted, mergers);
  mergeRelaxed(counted, mergers, lastColumns(counted, mergers), overhead);
  const [nodeOf, last] = numberSupernodes(counted, mergers);
  const [parent, counts] = [composed(nodeOf, composed(counted.parent, last)), composed(counted.counts, last)];
  const { rank } = postorder(parent, heaviestChildren(parent, composed(mergers.pivots, last), counts));
  const [byRank, columns] = [inverseOrder(rank), sortByKey(composed(rank, nodeOf), rank.length)];
  return {
    count: rank.length,
    order: composed(counted.order, columns.order),
    firstColumn: columns.start,
    boundarySize: byRank.map((s) => counts[s] - 1),
    parent: composed(rank, composed(parent, byRank)),
  };
}
