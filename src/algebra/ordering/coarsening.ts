import { type Adjacency, NONE } from '../graph/adjacency.js';

/** A graph whose vertices and edges stand for several. */
export interface WeightedGraph extends Adjacency {
  readonly weights: Int32Array;
  readonly edgeWeights: Int32Array;
}

/** Pairs each vertex with the free neighbour across its heaviest edge. No pair may outweigh `limit`. */
function matchHeavyEdges(
  { size, start, neighbors, weights, edgeWeights }: WeightedGraph,
  limit: number,
  seed: number,
): Int32Array {
  const mate = new Int32Array(size).fill(NONE);
  for (let v = 0, state = size + seed; v < size; v++) {
    if (mate[v] !== NONE) continue;
    let best = v;
    let heaviest = 0;
    for (let at = start[v], stop = start[v + 1]; at < stop; at++) {
      const w = neighbors[at];
      if (mate[w] !== NONE || weights[v] + weights[w] > limit) continue;
      // Ties fall at random, or the clusters of a lattice would all stretch one way.
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      const merit = (edgeWeights[at] + (state >>> 22) / 1024) / (weights[v] + weights[w]);
      if (merit <= heaviest) continue;
      best = w;
      heaviest = merit;
    }
    mate[(mate[v] = best)] = v;
  }
  return mate;
}

/** A graph of about half the size, and each vertex's place in it. */
export function coarsen(
  graph: WeightedGraph,
  limit: number,
  seed: number,
): { coarse: WeightedGraph; placeOf: Int32Array } {
  const mate = matchHeavyEdges(graph, limit, seed);
  const placeOf = new Int32Array(graph.size);
  let size = 0;
  for (let v = 0; v < graph.size; v++) placeOf[v] = mate[v] < v ? placeOf[mate[v]] : size++;
  const [start, weights, slotOf] = [
    new Int32Array(size + 1),
    new Int32Array(size),
    new Int32Array(size).fill(NONE),
  ];
  const [neighbors, edgeWeights] = [0, 1].map(() => new Int32Array(graph.start[graph.size]));
  for (let v = 0, end = 0; v < graph.size; v++) {
    if (mate[v] < v) continue;
    const c = placeOf[v];
    for (let member = v; ; member = mate[v]) {
      weights[c] += graph.weights[member];
      for (let at = graph.start[member], stop = graph.start[member + 1]; at < stop; at++) {
        const other = placeOf[graph.neighbors[at]];
        if (other === c) continue;
        if (slotOf[other] < start[c]) neighbors[(slotOf[other] = end++)] = other;
        edgeWeights[slotOf[other]] += graph.edgeWeights[at];
      }
      if (member === mate[v]) break;
    }
    start[c + 1] = end;
  }
  return { coarse: { size, start, neighbors, weights, edgeWeights }, placeOf };
}
