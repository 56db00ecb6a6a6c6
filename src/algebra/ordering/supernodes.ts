import { NONE } from '../graph/adjacency.js';
import { postorder } from './elimination-tree.js';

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

/** For each column, whether it joins its parent's supernode; and for each that does not, its supernode's pivots. */
function amalgamate(parent: Int32Array, counts: Int32Array, overhead: number) {
  const size = parent.length;
  const pivots = new Int32Array(size).fill(1);
  const joins = new Uint8Array(size);
  // A child whose pattern is its parent's costs nothing to merge.
  for (let j = 0; j < size; j++) {
    const p = parent[j];
    if (p === NONE || pivots[p] > 1 || counts[j] !== counts[p] + 1) continue;
    joins[j] = 1;
    pivots[p] += pivots[j];
  }
  const top = new Int32Array(size);
  for (let j = size - 1; j >= 0; j--) top[j] = joins[j] ? top[parent[j]] : j;

  const zeros = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    if (joins[j] || parent[j] === NONE) continue;
    const p = top[parent[j]];
    const together = pivots[j] + pivots[p];
    const stored = zeros[j] + zeros[p] + pivots[j] * (pivots[p] + counts[p] - counts[j]);
    if (
      stored >
      FREE_ZEROS + overhead / NANOSECONDS_PER_ZERO + ZERO_SHARE * together * (together / 2 + counts[p])
    )
      continue;
    const apart = frontCost(pivots[j], counts[j] - 1) + frontCost(pivots[p], counts[p] - 1);
    if (frontCost(together, counts[p] - 1) > apart + overhead) continue;
    joins[j] = 1;
    pivots[p] = together;
    zeros[p] = stored;
  }
  return { joins, pivots };
}

/**
 * Relaxed supernodes (Ashcraft and Grimes), with the columns renumbered so that each one's are adjacent. An engine
 * pays `overhead` nanoseconds for each front beyond `frontCost`.
 */
export function findSupernodes(
  order: Int32Array,
  parent: Int32Array,
  counts: Int32Array,
  overhead: number,
): Supernodes {
  const size = order.length;
  const { joins, pivots } = amalgamate(parent, counts, overhead);
  let count = 0;
  const nodeOf = new Int32Array(size);
  const tops = new Int32Array(size);
  for (let j = 0; j < size; j++) if (!joins[j]) tops[(nodeOf[j] = count++)] = j;
  for (let j = size - 1; j >= 0; j--) if (joins[j]) nodeOf[j] = nodeOf[parent[j]];

  // The heaviest child goes first, before its parent's front takes up room.
  const above = tops.slice(0, count).map((j) => (parent[j] === NONE ? NONE : nodeOf[parent[j]]));
  const heaviest = new Int32Array(count).fill(NONE);
  const weight = new Float64Array(count);
  for (let s = 0; s < count; s++) {
    const p = above[s];
    weight[s] += (pivots[tops[s]] + counts[tops[s]]) ** 2;
    if (p === NONE) continue;
    weight[p] += weight[s];
    if (heaviest[p] === NONE || weight[s] > weight[heaviest[p]]) heaviest[p] = s;
  }
  const { rank } = postorder(above, heaviest);

  const nodes = {
    count,
    order: new Int32Array(size),
    firstColumn: new Int32Array(count + 1),
    boundarySize: new Int32Array(count),
    parent: new Int32Array(count),
  };
  for (let s = 0; s < count; s++) {
    nodes.firstColumn[rank[s] + 1] = pivots[tops[s]];
    nodes.boundarySize[rank[s]] = counts[tops[s]] - 1;
    nodes.parent[rank[s]] = above[s] === NONE ? NONE : rank[above[s]];
  }
  for (let s = 0; s < count; s++) nodes.firstColumn[s + 1] += nodes.firstColumn[s];
  const next = nodes.firstColumn.slice();
  for (let j = 0; j < size; j++) nodes.order[next[rank[nodeOf[j]]]++] = order[j];
  return nodes;
}
