// The vertices at one distance from a root separate the nearer from the farther, in the whole graph and in any part of
// it (George and Liu, "An Automatic Nested Dissection Algorithm for Irregular Finite Element Problems"). So a few
// rooted level structures serve a whole dissection. On a lattice these levels run diagonally, and are shorter than
// straight cuts.
import type { Adjacency } from '../graph/adjacency.js';
import { visit } from '../graph/traversal.js';
import { BETWEEN, costOf } from './separator-refinement.js';

/** The number of roots: one for each corner of a map. Twice as many save under a tenth of the work. */
const ROOTS = 4;
/** A side may hold this share of a part: enough for a level to cut off a corner. */
const LARGEST_SIDE = 0.7;

/** The vertices whose `level` is `at`. */
export interface LevelCut {
  readonly level: Int32Array;
  readonly at: number;
  readonly cost: number;
}

/** The distances from a few vertices of each component, each of which lies as far as it can from the earlier ones. */
export class LevelStructures {
  readonly #levels: Int32Array[];
  /** The vertices on each level. It is zero between calls. */
  readonly #sizes: Int32Array;

  /** No path leaves the `vertices`. */
  constructor(graph: Adjacency, vertices: Int32Array) {
    // A search passes over the vertices that have a level already.
    const nearest = new Int32Array(graph.size);
    for (let k = 0; k < vertices.length; k++) nearest[vertices[k]] = -1;
    this.#levels = Array.from({ length: ROOTS }, () => nearest.slice());
    const order = new Int32Array(vertices.length);
    let offset = 0;
    for (let k = 0; k < vertices.length; k++) {
      if (nearest[vertices[k]] >= 0) continue;
      const end = visit(graph, vertices[k], { order, level: nearest }, 0);
      let [root, depth] = [order[end - 1], 0];
      for (const level of this.#levels) {
        visit(graph, root, { order, level }, 0);
        depth = Math.max(depth, level[order[end - 1]]);
        const isFirst = level === this.#levels[0];
        for (let at = 0, farthest = 0; at < end; at++) {
          const v = order[at];
          if (isFirst || level[v] < nearest[v]) nearest[v] = level[v];
          level[v] += offset;
          if (nearest[v] < farthest) continue;
          farthest = nearest[v];
          root = v;
        }
      }
      // An empty level lies between one component and the next.
      offset += depth + 2;
    }
    this.#sizes = new Int32Array(offset);
  }

  /** The cheapest level through a part that leaves no side too large. Its cost is infinite if there is none. */
  cheapestCut(part: Int32Array): LevelCut {
    const sizes = this.#sizes;
    let best = { level: this.#levels[0], at: -1, cost: Infinity };
    for (const level of this.#levels) {
      let lowest = sizes.length;
      for (let k = 0; k < part.length; k++) {
        const at = level[part[k]];
        if (sizes[at]++ === 0 && at < lowest) lowest = at;
      }
      for (let at = lowest, nearer = 0; nearer < part.length; at++) {
        const farther = part.length - nearer - sizes[at];
        const cost = costOf(nearer, farther, sizes[at]);
        if (cost < best.cost && Math.max(nearer, farther) <= LARGEST_SIDE * part.length)
          best = { level, at, cost };
        nearer += sizes[at];
        sizes[at] = 0;
      }
    }
    return best;
  }
}

/** Writes the side of each vertex of a part. */
export function markSides({ level, at }: LevelCut, part: Int32Array, side: Uint8Array): void {
  for (let k = 0; k < part.length; k++) {
    const v = part[k];
    side[v] = level[v] === at ? BETWEEN : level[v] < at ? 0 : 1;
  }
}
