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

/** All vertices breadth first from `root`, and then from the first that is left. */
export function breadthFirst({ size, start, neighbors }: Adjacency, root = 0): Int32Array {
  const [order, isSeen] = [new Int32Array(size), new Uint8Array(size)];
  for (let k = 0, end = 0, unseen = 0; k < size; k++) {
    if (k === end) {
      while (isSeen[unseen]) unseen++;
      isSeen[(order[end++] = k === 0 ? root : unseen)] = 1;
    }
    for (let at = start[order[k]], stop = start[order[k] + 1]; at < stop; at++)
      if (!isSeen[neighbors[at]]) isSeen[(order[end++] = neighbors[at])] = 1;
  }
  return order;
}
