// A small set of vertices that cuts a graph in two: found on a coarse copy, and refined on each finer one (Karypis
// and Kumar, "A Fast and High Quality Multilevel Scheme for Partitioning Irregular Graphs").

import type { Adjacency } from '../graph/adjacency.js';
import { coarsen, type WeightedGraph } from './coarsening.js';
import { BETWEEN, Refinement } from './separator-refinement.js';
import { breadthFirst } from './subgraph.js';

/** Coarsening stops at this many vertices. */
const COARSEST = 100;
/** A search is run this many times from the level of this many vertices down, where it is cheap. Four found no better cuts on meshes. */
const [TRIALS, TRIAL_SIZE] = [2, 1500];

/** Half of the weight around a vertex, and its frontier. */
function grow(graph: WeightedGraph, root: number, total: number): Uint8Array {
  const side = new Uint8Array(graph.size).fill(1);
  let weight = 0;
  for (const v of breadthFirst(graph, root).labels) {
    if (weight > 0.42 * total) break;
    weight += graph.weights[v];
    side[v] = 0;
    for (let at = graph.start[v]; at < graph.start[v + 1]; at++) side[graph.neighbors[at]] &&= BETWEEN;
  }
  return side;
}

function bestOf(count: number, attempt: (k: number) => Refinement): Refinement {
  return Array.from({ length: count }, (_, k) => attempt(k)).reduce((best, next) =>
    next.cost < best.cost ? next : best,
  );
}

function separate(graph: WeightedGraph, total: number, trial?: number): Refinement {
  if (trial === undefined && graph.size <= TRIAL_SIZE)
    return bestOf(total > 4 * TRIAL_SIZE ? TRIALS : 1, (k) => separate(graph, total, k));
  const level = graph.size > COARSEST ? coarsen(graph, (3 * total) / COARSEST, trial ?? 0) : undefined;
  // A star has hardly any pairs.
  if (!level || level.coarse.size > 0.9 * graph.size)
    return bestOf(
      TRIALS,
      (k) => new Refinement(graph, grow(graph, Math.floor((k * graph.size) / TRIALS), total)),
    );
  const { side } = separate(level.coarse, total, trial);
  const finer = new Uint8Array(graph.size);
  for (let v = 0; v < finer.length; v++) finer[v] = side[level.placeOf[v]];
  return new Refinement(graph, finer);
}

/** The side of each vertex, and the cost of the cut. */
export function findSeparator({ size, start, neighbors }: Adjacency): Refinement {
  const ones = new Int32Array(Math.max(size, neighbors.length)).fill(1);
  return separate({ size, start, neighbors, weights: ones, edgeWeights: ones }, size);
}
