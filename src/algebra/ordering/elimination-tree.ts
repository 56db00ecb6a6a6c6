// Columns are numbered in the order of elimination: column k is variable `order[k]`, and `place` is the inverse.
import { type Adjacency, identityOrder, inverseOrder, NONE } from '../graph/adjacency.js';

/** An order, with the shape of its factor. */
export interface Counted {
  readonly order: Int32Array;
  /** For each column, a later one whose rows include all of its own below the diagonal. */
  readonly parent: Int32Array;
  /** The entries in each column of L, diagonal included. */
  readonly counts: Int32Array;
}

/** The entries of L. */
export function entriesOf({ counts }: Counted): number {
  let entries = 0;
  for (let j = 0; j < counts.length; j++) entries += counts[j];
  return entries;
}

/** The operations of the factorization. */
export function flopsOf({ counts }: Counted): number {
  let flops = 0;
  for (let j = 0; j < counts.length; j++) flops += counts[j] * counts[j];
  return flops;
}

export function countInOrder(graph: Adjacency, order: Int32Array): Counted {
  const place = inverseOrder(order);
  const parent = eliminationTree(graph, order, place);
  return { order, parent, counts: columnCounts(graph, order, place, parent) };
}

/** The parent of column j is the first row below the diagonal in column j of L (Liu's algorithm). */
function eliminationTree(
  { size, start, neighbors }: Adjacency,
  order: Int32Array,
  place: Int32Array,
): Int32Array {
  const parent = new Int32Array(size).fill(NONE);
  // A shortcut from each column towards its root so far.
  const ancestor = new Int32Array(size).fill(NONE);
  for (let k = 0; k < size; k++) {
    for (let at = start[order[k]], end = start[order[k] + 1]; at < end; at++) {
      for (let j = place[neighbors[at]]; j < k;) {
        const above = ancestor[j];
        ancestor[j] = k;
        if (above === NONE) parent[j] = k;
        j = above === NONE ? k : above;
      }
    }
  }
  return parent;
}

/**
 * {@link countInOrder} for the graph's own order, by visiting each entry of L. Where there is next to no
 * fill, that is several times faster than the two general algorithms.
 */
export function countByRows({ size, start, neighbors }: Adjacency): Counted {
  const parent = new Int32Array(size).fill(NONE);
  const counts = new Int32Array(size).fill(1);
  const lastRow = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    lastRow[i] = i;
    for (let at = start[i], end = start[i + 1]; at < end; at++) {
      for (let j = neighbors[at]; j < i && lastRow[j] !== i; j = parent[j]) {
        if (parent[j] === NONE) parent[j] = i;
        lastRow[j] = i;
        counts[j]++;
      }
    }
  }
  return { order: identityOrder(size), parent, counts };
}

/**
 * Each node's rank in a postorder, and the rank of the first node of its subtree, for a forest whose parents come
 * after their children. A node's `firstChild`, if given, goes before its other children.
 */
export function postorder(parent: Int32Array, firstChild?: Int32Array) {
  const count = parent.length;
  const subtree = new Int32Array(count).fill(1);
  for (let j = 0; j < count; j++) if (parent[j] !== NONE) subtree[parent[j]] += subtree[j];
  const rank = new Int32Array(count);
  const first = new Int32Array(count);
  // Subtrees are laid out from the back, each ending where its parent's free room does.
  const room = new Int32Array(count);
  for (let j = count - 1, roots = count; j >= 0; j--) {
    const p = parent[j];
    if (p === NONE) first[j] = roots -= subtree[j];
    else first[j] = firstChild?.[p] === j ? first[p] : (room[p] -= subtree[j]);
    room[j] = rank[j] = first[j] + subtree[j] - 1;
  }
  return { rank, first };
}

/**
 * The entries in each column of L, diagonal included, in time almost linear in those of J (Gilbert, Ng and Peyton,
 * "An Efficient Algorithm to Compute Row and Column Counts for Sparse Cholesky Factorization").
 *
 * Row i of L is a subtree of the elimination tree. Put +1 on each of its leaves, −1 where two successive leaves meet
 * and −1 above its root: then the sum over the subtree of j is 1 if row i holds j, and otherwise 0.
 */
function columnCounts(
  { size, start, neighbors }: Adjacency,
  order: Int32Array,
  place: Int32Array,
  parent: Int32Array,
): Int32Array {
  const { rank, first } = postorder(parent);
  const byRank = new Int32Array(size);
  for (let j = 0; j < size; j++) byRank[rank[j]] = j;
  const counts = new Int32Array(size);
  const lastSeen = new Int32Array(size).fill(NONE);
  const lastLeaf = new Int32Array(size).fill(NONE);
  const merged = identityOrder(size);

  for (let r = 0; r < size; r++) {
    const j = byRank[r];
    if (first[j] === r) counts[j]++;
    for (let at = start[order[j]], end = start[order[j] + 1]; at < end; at++) {
      const i = place[neighbors[at]];
      if (i <= j) continue;
      if (lastSeen[i] < first[j]) {
        counts[j]++;
        let meeting = lastLeaf[i];
        lastLeaf[i] = j;
        if (meeting !== NONE) {
          while (merged[meeting] !== meeting) meeting = merged[meeting] = merged[merged[meeting]];
          counts[meeting]--;
        }
      }
      lastSeen[i] = r;
    }
    if (parent[j] !== NONE) counts[(merged[j] = parent[j])]--;
  }
  for (let j = 0; j < size; j++) if (parent[j] !== NONE) counts[parent[j]] += counts[j];
  return counts;
}
