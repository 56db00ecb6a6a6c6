import FlatQueue from 'flatqueue';
import { identityOrder } from '../graph/adjacency.js';
import type { WeightedGraph } from './coarsening.js';

/** A vertex is on side 0 or 1, or in between, or outside the part that is being cut. */
export const [BETWEEN, OUTSIDE] = [2, 3];

/** A side may hold this share of the weight. A small separator is worth more than an even split. */
const LARGEST_SIDE = 0.65;
/** Later passes seldom gain enough to pay for their time. */
const MAX_PASSES = 4;

/** The weight of a separator, a little more where the split is uneven. */
export function costOf(first: number, second: number, between: number): number {
  return between * (1 + (0.5 * Math.abs(first - second)) / (first + second + 1));
}

/** Fiduccia and Mattheyses's local search, for vertices (Ashcraft and Liu). */
export class Refinement {
  /** Of both sides and of the separator. */
  private readonly totals = [0, 0, 0];
  private readonly limit: number;
  private members: number[] = [];

  constructor(
    private readonly graph: Omit<WeightedGraph, 'edgeWeights'>,
    readonly side: Uint8Array,
    part: Int32Array = identityOrder(graph.size),
    /** For a vertex of the separator, by how much that grows if it leaves. */
    private readonly growth: Int32Array = new Int32Array(graph.size),
  ) {
    for (let k = 0; k < part.length; k++) {
      const v = part[k];
      this.totals[side[v]] += graph.weights[v];
      if (side[v] === BETWEEN) this.members.push(v);
    }
    this.limit = LARGEST_SIDE * (this.totals[0] + this.totals[1] + this.totals[2]);
    for (
      let pass = 0, idle = 0, to = this.totals[0] < this.totals[1] ? 0 : 1;
      pass < MAX_PASSES && idle < 2;
      pass++, to = 1 - to
    )
      idle = this.pass(to) ? 0 : idle + 1;
  }

  get cost(): number {
    const { totals } = this;
    return costOf(totals[0], totals[1], totals[BETWEEN]);
  }

  private put(v: number, side: number): void {
    this.totals[this.side[v]] -= this.graph.weights[v];
    this.totals[(this.side[v] = side)] += this.graph.weights[v];
  }

  /** Moves vertices of the separator to one side, which pulls in their neighbours on the other. Keeps the best state. */
  private pass(to: number): boolean {
    const { side, growth, totals } = this;
    const { start, neighbors, weights } = this.graph;
    const heap = new FlatQueue<number>();
    const offer = (v: number) => {
      let sum = -weights[v];
      for (let at = start[v], stop = start[v + 1]; at < stop; at++)
        if (side[neighbors[at]] === 1 - to) sum += weights[neighbors[at]];
      heap.push(v, (growth[v] = sum));
    };
    this.members.forEach(offer);
    // A vertex that left the separator, or the complement of one that entered it.
    const moves: number[] = [];
    let [best, kept] = [this.cost, 0];
    // Flattening a bump takes moves that gain nothing at first, in proportion to the separator.
    for (
      let fruitless = 0, patience = Math.min(this.members.length, 400);
      heap.length > 0 && fruitless < patience;
    ) {
      const key = heap.peekValue()!;
      const v = heap.pop()!;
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
          if (side[neighbors[k]] === BETWEEN && neighbors[k] !== u)
            heap.push(neighbors[k], (growth[neighbors[k]] -= weights[u]));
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
