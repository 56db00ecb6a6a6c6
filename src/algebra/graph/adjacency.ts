/** The neighbours of v are `neighbors[start[v]]` up to `start[v + 1]`, ascending. A vertex may list itself. */
export interface Adjacency {
  readonly size: number;
  readonly start: Int32Array;
  readonly neighbors: Int32Array;
}

/** In an array of indices: no parent, no next item, no partner. */
export const NONE = -1;

export function neighborsOf({ start, neighbors }: Adjacency, v: number): Int32Array {
  return neighbors.subarray(start[v], start[v + 1]);
}

/** A row with more entries than this is dense, such as an intercept's. The limit is that of Amestoy, Davis and Duff. */
export function denseLimit(size: number): number {
  return Math.max(16, 10 * Math.sqrt(size));
}

export function identityOrder(size: number): Int32Array {
  const order = new Int32Array(size);
  for (let k = 0; k < size; k++) order[k] = k;
  return order;
}

export function inverseOrder(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) inverse[order[k]] = k;
  return inverse;
}

/** outer[inner[k]] for each k, where NONE stays NONE. A typed array's `map` takes several times as long. */
export function composed(outer: Int32Array, inner: Int32Array): Int32Array {
  const result = new Int32Array(inner.length);
  for (let k = 0; k < inner.length; k++) result[k] = inner[k] === NONE ? NONE : outer[inner[k]];
  return result;
}

/** Where each bucket begins when items are sorted by key. */
function bucketStarts(keys: ArrayLike<number>, buckets: number): Int32Array {
  const start = new Int32Array(buckets + 1);
  for (let k = 0; k < keys.length; k++) start[keys[k] + 1]++;
  for (let b = 0; b < buckets; b++) start[b + 1] += start[b];
  return start;
}

/** A stable counting sort of `items` (by default 0, 1, …) by `keys[item]`. */
export function sortByKey(keys: ArrayLike<number>, buckets: number, items?: Int32Array) {
  const start = bucketStarts(keys, buckets);
  const next = start.slice();
  const order = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) {
    const item = items ? items[k] : k;
    order[next[keys[item]]++] = item;
  }
  return { start, order };
}

/** Sorts a part of a list in place. For a few items, insertion beats making a view. */
export function sortRange(list: Int32Array, from: number, to: number): void {
  if (to - from > 24) return void list.subarray(from, to).sort();
  for (let k = from + 1; k < to; k++) {
    const item = list[k];
    let at = k;
    for (; at > from && list[at - 1] > item; at--) list[at] = list[at - 1];
    list[at] = item;
  }
}

/** Where `target` lies in the ascending `list` between `from` and `to`, or -1. */
export function search(list: ArrayLike<number>, target: number, from = 0, to = list.length): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (list[middle] === target) return middle;
    if (list[middle] < target) from = middle + 1;
    else to = middle;
  }
  return -1;
}

/** The first place from `from` on whose item is at least `target`, in a list that ascends up to `to`. */
export function lowerBound(list: Int32Array, target: number, from: number, to: number): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (list[middle] < target) from = middle + 1;
    else to = middle;
  }
  return from;
}

/** The distinct pairs (from[k], to[k]) row by row, and for each k the slot where its pair went. */
export function compress(rows: number, columns: number, from: ArrayLike<number>, to: ArrayLike<number>) {
  const sorted = sortByKey(from, rows, sortByKey(to, columns).order);
  const start = new Int32Array(rows + 1);
  const neighbors = new Int32Array(from.length);
  const slot = new Int32Array(from.length);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    for (let at = sorted.start[i]; at < sorted.start[i + 1]; at++) {
      const k = sorted.order[at];
      if (count === start[i] || neighbors[count - 1] !== to[k]) neighbors[count++] = to[k];
      slot[k] = count - 1;
    }
    start[i + 1] = count;
  }
  return { size: rows, start, neighbors: count < from.length ? neighbors.slice(0, count) : neighbors, slot };
}

export function concatenate(first: ArrayLike<number>, second: ArrayLike<number>): Int32Array {
  const both = new Int32Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** The graph with an edge both ways for each pair. */
export function undirected(size: number, from: ArrayLike<number>, to: ArrayLike<number>): Adjacency {
  const { start, neighbors } = compress(size, size, concatenate(from, to), concatenate(to, from));
  return { size, start, neighbors };
}

/** For each slot, the vertex whose list it is in. */
export function owners({ size, start, neighbors }: Adjacency): Int32Array {
  const owner = new Int32Array(neighbors.length);
  for (let v = 0; v < size; v++) for (let at = start[v]; at < start[v + 1]; at++) owner[at] = v;
  return owner;
}

/** Every edge turned round, and for each new slot the one that it came from. */
export function reversed(graph: Adjacency, columns = graph.size): Adjacency & { source: Int32Array } {
  const start = bucketStarts(graph.neighbors, columns);
  const [next, neighbors, source] = [
    start.slice(),
    new Int32Array(start[columns]),
    new Int32Array(start[columns]),
  ];
  for (let v = 0; v < graph.size; v++) {
    for (let at = graph.start[v], end = graph.start[v + 1]; at < end; at++) {
      const slot = next[graph.neighbors[at]]++;
      neighbors[slot] = v;
      source[slot] = at;
    }
  }
  return { size: columns, start, neighbors, source };
}

/** Whether every edge has its reverse, and with `values` the same value there. */
export function isSymmetric({ size, start, neighbors }: Adjacency, values?: ArrayLike<number>): boolean {
  // Rows are read in order, so the mirror of each entry is the next unread one in its row.
  const next = start.slice();
  for (let v = 0; v < size; v++) {
    for (let at = next[v]; at < start[v + 1]; at++) {
      const w = neighbors[at];
      if (w === v) continue;
      const mirror = next[w]++;
      if (w < v || mirror >= start[w + 1] || neighbors[mirror] !== v) return false;
      if (values && values[mirror] !== values[at]) return false;
    }
  }
  return true;
}

/** The graph with an edge both ways for each of these, whose lists may be in any order. */
export function bothWays({ size, start, neighbors }: Adjacency): Adjacency {
  const incoming = reversed({ size, start, neighbors });
  // Each vertex adds itself to the lists of its neighbours in turn, so that every list ascends and a repeat is its last item.
  const [first, next] = [new Int32Array(size + 1), new Int32Array(size)];
  for (let v = 0; v < size; v++) first[v + 1] = start[v + 1] + incoming.start[v + 1];
  next.set(first.subarray(0, size));
  const lists = new Int32Array(2 * neighbors.length);
  for (let v = 0; v < size; v++) {
    for (let at = start[v], end = start[v + 1]; at < end; at++) lists[next[neighbors[at]]++] = v;
    for (let at = incoming.start[v], end = incoming.start[v + 1]; at < end; at++) {
      const w = incoming.neighbors[at];
      if (next[w] === first[w] || lists[next[w] - 1] !== v) lists[next[w]++] = v;
    }
  }
  let count = 0;
  for (let v = 0; v < size; v++) {
    const from = first[v];
    first[v] = count;
    for (let at = from, end = next[v]; at < end; at++) lists[count++] = lists[at];
  }
  first[size] = count;
  return { size, start: first, neighbors: lists.slice(0, count) };
}

export function symmetrized(graph: Adjacency): Adjacency {
  return isSymmetric(graph) ? graph : bothWays(graph);
}

/** The largest distance between the places of two neighbours. */
export function bandwidthOf({ size, start, neighbors }: Adjacency, place?: Int32Array): number {
  let width = 0;
  for (let v = 0; v < size; v++) {
    if (place) {
      for (let at = start[v]; at < start[v + 1]; at++)
        width = Math.max(width, place[v] - place[neighbors[at]]);
    } else if (start[v] < start[v + 1]) width = Math.max(width, v - neighbors[start[v]]);
  }
  return width;
}

function equal(a: Int32Array, b: Int32Array): boolean {
  if (a === b || a.length !== b.length) return a === b;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

export function isSamePattern(a: Adjacency, b: Adjacency): boolean {
  return equal(a.start, b.start) && equal(a.neighbors, b.neighbors);
}

/** The indices below `size` that are not listed, ascending. */
export function complementOf(indices: ArrayLike<number>, size: number): Int32Array {
  const isListed = new Uint8Array(size);
  for (let k = 0; k < indices.length; k++) isListed[indices[k]] = 1;
  return identityOrder(size).filter((i) => !isListed[i]);
}

/** For each slot (i, j) of a symmetric pattern, the slot of (j, i). */
export function mirrorSlots({ start, neighbors }: Adjacency): Int32Array {
  const [next, mirror] = [start.slice(), new Int32Array(neighbors.length)];
  for (let at = 0; at < mirror.length; at++) mirror[at] = next[neighbors[at]]++;
  return mirror;
}

/** The edges that `keep` accepts, and the slots that they had. */
export function filterPattern(
  { size, start, neighbors }: Adjacency,
  keep: (i: number, j: number, slot: number) => boolean,
) {
  const [starts, kept, slots] = [
    new Int32Array(size + 1),
    new Int32Array(neighbors.length),
    new Int32Array(neighbors.length),
  ];
  let end = 0;
  for (let i = 0; i < size; starts[++i] = end) {
    for (let at = start[i], stop = start[i + 1]; at < stop; at++) {
      if (!keep(i, neighbors[at], at)) continue;
      kept[end] = neighbors[at];
      slots[end++] = at;
    }
  }
  return { pattern: { size, start: starts, neighbors: kept.slice(0, end) }, slots: slots.subarray(0, end) };
}

const diagonals = /* @__PURE__ */ new WeakMap<Adjacency, Int32Array>();

/** The slot in which each vertex lists itself, or NONE. It is kept, since many matrices may share a pattern. */
export function diagonalSlots(graph: Adjacency): Int32Array {
  const { size, start, neighbors } = graph;
  let slots = diagonals.get(graph);
  if (slots) return slots;
  diagonals.set(graph, (slots = new Int32Array(size)));
  for (let v = 0; v < size; v++) slots[v] = search(neighbors, v, start[v], start[v + 1]);
  return slots;
}

/** The pattern of the identity matrix. */
export function diagonalPattern(size: number): Adjacency {
  return { size, start: identityOrder(size + 1), neighbors: identityOrder(size) };
}

export function isDiagonalPattern({ size, start, neighbors }: Adjacency): boolean {
  if (neighbors.length !== size) return false;
  for (let v = 0; v < size; v++) if (neighbors[v] !== v || start[v] !== v) return false;
  return true;
}

/** The patterns of full squares up to this size are kept, since making one would take as long as eliminating it. */
const KEPT_SQUARES = 32;
const squares: Adjacency[] = [];

/** The pattern of a dense matrix. */
export function fullPattern(size: number, columns: number): Adjacency {
  if (size === columns && squares[size]) return squares[size];
  const [start, neighbors, row] = [
    new Int32Array(size + 1),
    new Int32Array(size * columns),
    identityOrder(columns),
  ];
  for (let i = 0; i < size; start[++i] = i * columns) neighbors.set(row, i * columns);
  const pattern = { size, start, neighbors };
  return size === columns && size <= KEPT_SQUARES ? (squares[size] = pattern) : pattern;
}
