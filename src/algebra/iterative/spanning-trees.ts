// Trees are given by which slots of the graph of nodes they keep.
import { checkIndex, checkIterable } from '../../core/arguments.js';
import { invalidInput, show } from '../../core/errors.js';
import { type Adjacency, NONE, owners, search } from '../graph/adjacency.js';
import { DisjointSets } from '../graph/disjoint-sets.js';
import { disjointForests } from './forest-packing.js';

/** The slot of edge {p, q}: the one in the list of the smaller node. */
export function slotOf({ start, neighbors }: Adjacency, p: number, q: number): number {
  const low = Math.min(p, q);
  return search(neighbors, Math.max(p, q), start[low], start[low + 1]);
}

/**
 * Spanning trees that share as few edges as the graph allows. Kruskal's algorithm gives each the heaviest edges that
 * are still free; exchanges make room for more; and each is completed with the edges that are used least.
 */
export function heaviestTrees(graph: Adjacency, weights: Float64Array, count: number): Uint8Array[] {
  const owner = owners(graph);
  const edges = [...owner.keys()]
    .filter((at) => owner[at] < graph.neighbors[at])
    .sort((a, b) => weights[b] - weights[a] || a - b);
  const { forestOf, components } = disjointForests(graph, owner, edges, count);
  const uses = forestOf.map((forest) => Number(forest !== NONE));
  return components.map((joined, k) => {
    const kept = Uint8Array.from(forestOf, (forest) => Number(forest === k));
    if (count > 1)
      for (const at of edges.toSorted((a, b) => uses[a] - uses[b]))
        if (joined.union(owner[at], graph.neighbors[at])) uses[at] += kept[at] = 1;
    return kept;
  });
}

export function checkTree(graph: Adjacency, edges: Iterable<ArrayLike<number>>, name: string): Uint8Array {
  const joined = new DisjointSets(graph.size);
  const kept = new Uint8Array(graph.neighbors.length);
  for (const edge of checkIterable(edges, name)) {
    if (edge?.length !== 2)
      throw invalidInput(`${name} has ${show(edge)}; pass a list of trees, each a list of pairs.`);
    const [p, q] = [edge[0], edge[1]].map((node) => checkIndex(node, graph.size, `A node of ${name}`));
    const at = slotOf(graph, p, q);
    if (at < 0 || p === q)
      throw invalidInput(`${name} has (${p}, ${q}), which is no edge of the model; leave it out.`);
    if (!kept[at] && !joined.union(p, q))
      throw invalidInput(`In ${name}, the edge (${p}, ${q}) closes a cycle; leave it out.`);
    kept[at] = 1;
  }
  return kept;
}
