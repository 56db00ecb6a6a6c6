// Nested dissection (George): a separator goes after the two sides, between which there is then no fill. Minimum degree
// orders the parts that are left, knowing the separators around them (Pellegrini, Roman and Amestoy).
import { type Adjacency, NONE, sortByKey } from '../graph/adjacency.js';
import type { Counted } from './elimination-tree.js';
import { LevelStructures, markSides } from './level-structures.js';
import { minimumDegree, sparseVertices } from './minimum-degree.js';
import { BETWEEN, OUTSIDE, Refinement } from './separator-refinement.js';
import { findSeparator } from './separator.js';
import { subgraph } from './subgraph.js';

/** Parts of this share of the graph, or of this size, are left to minimum degree, which does nearly as well there. */
const [SMALLEST_SHARE, SMALLEST_PART] = [1 / 10, 200];
/** Levels cost so little that they cut on down to this size, at which minimum degree stays in the cache. */
const CACHED_PART = 2 ** 13;

/** The two sides of a part and its separator. Their vertices are outside again afterwards. */
function split(part: Int32Array, side: Uint8Array): Int32Array[] {
  const sides = new Int32Array(part.length);
  for (let k = 0; k < part.length; k++) {
    sides[k] = side[part[k]];
    side[part[k]] = OUTSIDE;
  }
  const { start, order } = sortByKey(sides, 3);
  for (let k = 0; k < order.length; k++) order[k] = part[order[k]];
  return [0, 1, BETWEEN].map((which) => order.slice(start[which], start[which + 1]));
}

export class Dissection {
  readonly #graph: Adjacency & { readonly weights: Int32Array };
  readonly #vertices: Int32Array;
  readonly #levels: LevelStructures;
  readonly #side: Uint8Array;
  readonly #growth: Int32Array;

  constructor(graph: Adjacency) {
    this.#vertices = sparseVertices(graph);
    this.#levels = new LevelStructures(graph, this.#vertices);
    this.#graph = { weights: new Int32Array(graph.size).fill(1), ...graph };
    this.#side = new Uint8Array(graph.size).fill(OUTSIDE);
    this.#growth = new Int32Array(graph.size);
  }

  /** About the size of the first cut along a level. */
  width(): number {
    return this.#levels.cheapestCut(this.#vertices).cost;
  }

  /** By levels alone, which suits lattices. */
  byLevels(): Counted {
    const smallest = Math.min(SMALLEST_SHARE * this.#graph.size, CACHED_PART);
    return this.#order(smallest, (part) => this.#cutAlongLevel(part));
  }

  /** By a level or a multilevel separator, whichever is cheaper in each part. It suits any graph. */
  thoroughly(): Counted {
    const placeOf = new Int32Array(this.#graph.size).fill(NONE);
    return this.#order(SMALLEST_SHARE * this.#graph.size, (part) => {
      for (let k = 0; k < part.length; k++) placeOf[part[k]] = k;
      const { side, cost } = findSeparator(subgraph(this.#graph, part, placeOf));
      for (let k = 0; k < part.length; k++) placeOf[part[k]] = NONE;
      if (cost < this.#cutAlongLevel(part))
        for (let k = 0; k < part.length; k++) this.#side[part[k]] = side[k];
    });
  }

  /** Marks the sides, and returns the cost. If no level cuts the part, all of it is on one side. */
  #cutAlongLevel(part: Int32Array): number {
    const cut = this.#levels.cheapestCut(part);
    markSides(cut, part, this.#side);
    return cut.cost < Infinity ? new Refinement(this.#graph, this.#side, part, this.#growth).cost : Infinity;
  }

  #order(smallest: number, cut: (part: Int32Array) => void): Counted {
    const stages: Int32Array[] = [];
    const parts = [this.#vertices];
    for (let part; (part = parts.pop());) {
      if (part.length > Math.max(smallest, SMALLEST_PART)) {
        cut(part);
        const [first, second, between] = split(part, this.#side);
        if (first.length > 0 && second.length > 0) {
          parts.push(first, second);
          part = between;
        }
      }
      stages.push(part);
    }
    return minimumDegree(this.#graph, 'mean-fill', stages.reverse());
  }
}
