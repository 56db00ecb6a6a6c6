import type { Adjacency } from '../graph/adjacency.js';
import { DisjointSets } from '../graph/disjoint-sets.js';
import { groupByLabel, type Grouping } from '../graph/grouping.js';
import { farLevels } from '../graph/traversal.js';
import { graphOf, Partition } from './partition.js';
import type { RingMatrix } from './ring-matrix.js';
import type { MatrixLike } from './sparse.js';

/**
 * A partition whose block graph is a forest, for any matrix: breadth-first levels from a far-out vertex, each
 * split into the groups that stay connected through deeper levels. A tree keeps its single vertices.
 * @category Partitions
 */
export function treePartition<T>(matrix: MatrixLike | RingMatrix<T>): Partition {
  return new Partition(treeGrouping(graphOf(matrix)));
}

export function treeGrouping(graph: Adjacency): Grouping {
  const { size, start, neighbors } = graph;
  const { order, level } = farLevels(graph);
  const connected = new DisjointSets(size);
  const labels = new Int32Array(size);
  // For each connected set, its first vertex in the level at hand.
  const leader = new Int32Array(size).fill(-1);

  for (let end = size, first = size; end > 0; end = first) {
    const depth = level[order[end - 1]];
    while (first > 0 && level[order[first - 1]] === depth) {
      const v = order[--first];
      for (let at = start[v]; at < start[v + 1]; at++)
        if (level[neighbors[at]] > depth || (level[neighbors[at]] === depth && neighbors[at] > v))
          connected.union(v, neighbors[at]);
    }
    for (let k = first; k < end; k++) {
      const set = connected.find(order[k]);
      if (leader[set] < 0 || level[leader[set]] !== depth) leader[set] = order[k];
      labels[order[k]] = leader[set];
    }
  }
  return groupByLabel(labels);
}
