// As many edges as can be in a few disjoint forests (Roskind and Tarjan, "A Note on Finding Minimum-Cost Edge-Disjoint
// Spanning Trees"). An edge is a slot of the graph, from its owner to its neighbour.

import { type Adjacency, NONE, undirected } from '../graph/adjacency.js';
import { DisjointSets } from '../graph/disjoint-sets.js';
import { farLevels } from '../graph/traversal.js';

class Packing {
  readonly forestOf: Int32Array;
  readonly components: DisjointSets[];
  /** In each forest, the edge from each vertex towards its root. */
  private readonly up: Int32Array[];
  /** In a search, the edge that would take each edge's place. */
  private readonly replacement: Int32Array;
  /** Sets of vertices among which every forest is full. */
  private readonly clumps: DisjointSets;

  constructor(
    private readonly graph: Adjacency,
    private readonly owner: Int32Array,
    count: number,
  ) {
    this.forestOf = new Int32Array(owner.length).fill(NONE);
    this.replacement = this.forestOf.slice();
    this.components = Array.from({ length: count }, () => new DisjointSets(graph.size));
    this.up = this.components.map(() => new Int32Array(graph.size).fill(NONE));
    this.clumps = new DisjointSets(graph.size);
  }

  private across(edge: number, v: number): number {
    return this.owner[edge] + this.graph.neighbors[edge] - v;
  }

  private join(k: number, edge: number): boolean {
    return this.components[k].union(this.owner[edge], this.graph.neighbors[edge]);
  }

  /** Puts an edge in the first forest in which it closes no cycle. */
  place(edge: number): void {
    this.forestOf[edge] = this.components.findIndex((_, k) => this.join(k, edge));
  }

  /** Gives each tree a root. */
  orient(edges: number[]): void {
    const { size, neighbors } = this.graph;
    this.up.forEach((up, k) => {
      const own = edges.filter((edge) => this.forestOf[edge] === k);
      const forest = undirected(
        size,
        own.map((edge) => this.owner[edge]),
        own.map((edge) => neighbors[edge]),
      );
      const { level } = farLevels(forest);
      for (const edge of own)
        up[level[this.owner[edge]] > level[neighbors[edge]] ? this.owner[edge] : neighbors[edge]] = edge;
    });
  }

  /** Makes v the root of its tree, and then hangs it from `edge`. */
  private hang(up: Int32Array, v: number, edge: number): void {
    for (let next; (next = up[v]) !== NONE; v = this.across((edge = next), v)) up[v] = edge;
    up[v] = edge;
  }

  /** Looks breadth first for a chain of edges, each of which takes the place of the next, and the last of none. */
  makeRoom(first: number): void {
    const { forestOf, replacement, owner, graph } = this;
    const root = owner[first];
    if (this.clumps.find(root) === this.clumps.find(graph.neighbors[first])) return;
    // With all trees rooted here, the edges that have been seen hang together, and none is walked twice.
    for (const up of this.up) this.hang(up, root, NONE);
    const seen = [first];
    let isFound = false;
    for (const edge of seen) {
      const k = (forestOf[edge] + 1) % this.up.length;
      if ((isFound = this.join(k, edge))) {
        this.exchange(edge, k);
        break;
      }
      const path: number[] = [];
      for (const end of [owner[edge], graph.neighbors[edge]])
        for (
          let v = end, next;
          (next = this.up[k][v]) !== NONE && replacement[next] === NONE;
          v = this.across(next, v)
        )
          replacement[path[path.push(next) - 1]] = edge;
      for (const next of path.reverse()) seen.push(next);
    }
    for (const edge of seen) {
      replacement[edge] = NONE;
      if (!isFound) this.clumps.union(owner[edge], graph.neighbors[edge]);
    }
  }

  private exchange(last: number, forest: number): void {
    const chain: number[] = [];
    for (let edge = last; edge !== NONE; edge = this.replacement[edge]) {
      const from = this.forestOf[edge];
      if (from !== NONE)
        this.up[from][
          this.up[from][this.owner[edge]] === edge ? this.owner[edge] : this.graph.neighbors[edge]
        ] = NONE;
      [this.forestOf[edge], forest] = [forest, from];
      chain.push(edge);
    }
    for (const edge of chain) this.hang(this.up[this.forestOf[edge]], this.owner[edge], edge);
  }
}

/** The forest of each slot, or NONE, and the components of each forest. Earlier edges are preferred. */
export function disjointForests(
  graph: Adjacency,
  owner: Int32Array,
  edges: number[],
  count: number,
): Pick<Packing, 'forestOf' | 'components'> {
  const packing = new Packing(graph, owner, count);
  for (const edge of edges) packing.place(edge);
  const left = count > 1 ? edges.filter((edge) => packing.forestOf[edge] === NONE) : [];
  if (left.length > 0) packing.orient(edges);
  for (const edge of left) packing.makeRoom(edge);
  return packing;
}
