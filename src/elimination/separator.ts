// A small set of vertices that cuts a graph in two: found on a coarse copy, and refined on each finer one (Karypis
// and Kumar, "A Fast and High Quality Multilevel Scheme for Partitioning Irregular Graphs").

import type { Adjacency } from '../graph/adjacency.js';
import { Heap } from '../graph/heap.js';
import { coarsen, type WeightedGraph } from './coarsening.js';
import { breadthFirst } from './subgraph.js';

/** A vertex is on side 0 or 1, or in between. */
export const BETWEEN = 2;

/** A side may hold this share of the weight. A small separator is worth more than an even split. */
const LARGEST_SIDE = 0.65;
/** Coarsening stops at this many vertices. */
const COARSEST = 100;
/** A search is run this many times from the level of this many vertices down, where it is cheap. */
const [TRIALS, TRIAL_SIZE] = [4, 1500];
/** Later passes seldom gain enough to pay for their time. */
const MAX_PASSES = 4;

/** Fiduccia and Mattheyses's local search, for vertices (Ashcraft and Liu). */
class Refinement {
  /** Of both sides and of the separator. */
  private readonly totals = [0, 0, 0];
  /** For a vertex of the separator, by how much that grows if it leaves. */
  private readonly growth: Int32Array;
  private readonly limit: number;
  private members: number[] = [];

  constructor(
    private readonly graph: WeightedGraph,
    readonly side: Uint8Array,
  ) {
    for (let v = 0; v < graph.size; v++) {
      this.totals[side[v]] += graph.weights[v];
      if (side[v] === BETWEEN) this.members.push(v);
    }
    this.growth = new Int32Array(graph.size);
    this.limit = LARGEST_SIDE * (this.totals[0] + this.totals[1] + this.totals[2]);
    for (
      let pass = 0, idle = 0, to = this.totals[0] < this.totals[1] ? 0 : 1;
      pass < MAX_PASSES && idle < 2;
      pass++, to = 1 - to
    )
      idle = this.pass(to) ? 0 : idle + 1;
  }

  /** The weight of the separator, a little more where the split is uneven. */
  get cost(): number {
    const { totals } = this;
    return totals[BETWEEN] * (1 + (0.5 * Math.abs(totals[0] - totals[1])) / (totals[0] + totals[1] + 1));
  }

  private put(v: number, side: number): void {
    this.totals[this.side[v]] -= this.graph.weights[v];
    this.totals[(this.side[v] = side)] += this.graph.weights[v];
  }

  /** Moves vertices of the separator to one side, which pulls in their neighbours on the other. Keeps the best state. */
  private pass(to: number): boolean {
    const { side, growth, totals } = this;
    const { start, neighbors, weights } = this.graph;
    const heap = new Heap();
    const offer = (v: number) => {
      let sum = -weights[v];
      for (let at = start[v], stop = start[v + 1]; at < stop; at++)
        if (side[neighbors[at]] === 1 - to) sum += weights[neighbors[at]];
      heap.push((growth[v] = sum), v);
    };
    this.members.forEach(offer);
    // A vertex that left the separator, or the complement of one that entered it.
    const moves: number[] = [];
    let [best, kept] = [this.cost, 0];
    // Flattening a bump takes moves that gain nothing at first, in proportion to the separator.
    for (
      let fruitless = 0, patience = Math.min(this.members.length, 400);
      heap.size > 0 && fruitless < patience;
    ) {
      const key = heap.leastKey;
      const v = heap.pop();
      if (side[v] !== BETWEEN || key !== growth[v]) continue;
      if (totals[to] + weights[v] > this.limit) break;
      this.put(v, to);
      moves.push(v);
      for (let at = start[v], stop = start[v + 1]; at < stop; at++) {
        const u = neighbors[at];
        if (side[u] !== 1 - to) continue;
        this.put(u, BETWEEN);
        moves.push(~u);
        offer(u);
        for (let k = start[u], end = start[u + 1]; k < end; k++)
          if (side[neighbors[k]] === BETWEEN) heap.push((growth[neighbors[k]] -= weights[u]), neighbors[k]);
      }
      if (this.cost < best) [best, kept, fruitless] = [this.cost, moves.length, 0];
      else fruitless++;
    }
    for (const move of moves.splice(kept).reverse())
      this.put(move < 0 ? ~move : move, move < 0 ? 1 - to : BETWEEN);
    this.members = [...this.members, ...moves.filter((move) => move < 0).map((move) => ~move)].filter(
      (v) => side[v] === BETWEEN,
    );
    return kept > 0;
  }
}

/** Half of the weight around a vertex, and its frontier. */
function grow(graph: WeightedGraph, root: number, total: number): Uint8Array {
  const side = new Uint8Array(graph.size).fill(1);
  let weight = 0;
  for (const v of breadthFirst(graph, root)) {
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

/** The side of each vertex. */
export function findSeparator({ size, start, neighbors }: Adjacency): Uint8Array {
  const ones = new Int32Array(Math.max(size, neighbors.length)).fill(1);
  return separate({ size, start, neighbors, weights: ones, edgeWeights: ones }, size).side;
}
