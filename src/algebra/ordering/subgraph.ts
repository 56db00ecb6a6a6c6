import { type Adjacency, NONE } from '../graph/adjacency.js';

/** The graph on some vertices, in their order, with unsorted lists. `placeOf` is NONE for all others. */
export function subgraph(
  { start, neighbors }: Adjacency,
  vertices: Int32Array,
  placeOf: Int32Array,
): Adjacency {
  const size = vertices.length;
  const starts = new Int32Array(size + 1);
  const kept = new Int32Array(vertices.reduce((sum, v) => sum + start[v + 1] - start[v], 0));
  for (let k = 0, end = 0; k < size; starts[++k] = end) {
    for (let at = start[vertices[k]], stop = start[vertices[k] + 1]; at < stop; at++) {
      const place = placeOf[neighbors[at]];
      if (place !== NONE && place !== k) kept[end++] = place;
    }
  }
  return { size, start: starts, neighbors: kept.subarray(0, starts[size]) };
}

/** A graph under other numbers, with unsorted lists. Its vertex k was `labels[k]`. */
export interface Renumbered extends Adjacency {
  readonly labels: Int32Array;
}

/** Numbers the vertices breadth first from `root`, and then from the first that is left. Each list is read once. */
export function breadthFirst({ size, start, neighbors }: Adjacency, root = 0): Renumbered {
  const [labels, placeOf] = [new Int32Array(size), new Int32Array(size).fill(NONE)];
  const [starts, kept] = [new Int32Array(size + 1), new Int32Array(neighbors.length)];
  for (let k = 0, seen = 0, unseen = 0, end = 0; k < size; starts[++k] = end) {
    if (k === seen) {
      while (placeOf[unseen] !== NONE) unseen++;
      labels[k] = k === 0 ? root : unseen;
      placeOf[labels[k]] = seen++;
    }
    for (let at = start[labels[k]], stop = start[labels[k] + 1]; at < stop; at++) {
      const w = neighbors[at];
      if (placeOf[w] === NONE) labels[(placeOf[w] = seen++)] = w;
      if (placeOf[w] !== k) kept[end++] = placeOf[w];
    }
  }
  return { size, start: starts, neighbors: kept.subarray(0, starts[size]), labels };
}
