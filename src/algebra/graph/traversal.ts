import type { Adjacency } from './adjacency.js';
import { groupByLabel, type Grouping } from './grouping.js';

/** Vertices in breadth-first order, component after component, and each one's distance from where its own began. */
export interface Levels {
  readonly order: Int32Array;
  /** -1 where the search has not been. */
  readonly level: Int32Array;
}

function unvisited(size: number): Levels {
  return { order: new Int32Array(size), level: new Int32Array(size).fill(-1) };
}

/** Writes what `root` reaches into `order` from `first` on, and returns where that ends. */
export function visit(
  { start, neighbors }: Adjacency,
  root: number,
  { order, level }: Levels,
  first: number,
): number {
  let end = first;
  order[end++] = root;
  level[root] = 0;
  for (let head = first; head < end; head++) {
    const v = order[head];
    for (let at = start[v], stop = start[v + 1]; at < stop; at++) {
      const w = neighbors[at];
      if (level[w] >= 0) continue;
      level[w] = level[v] + 1;
      order[end++] = w;
    }
  }
  return end;
}

/** Levels from a far-out vertex of each component (George and Liu): many levels, so thin ones. */
export function farLevels(graph: Adjacency): Levels {
  const levels = unvisited(graph.size);
  const { order, level } = levels;
  const degree = (v: number) => graph.start[v + 1] - graph.start[v];
  for (let v = 0, first = 0; v < graph.size; v++) {
    if (level[v] >= 0) continue;
    const end = visit(graph, v, levels, first);
    for (let depth = 0, tries = 0; tries < 8 && level[order[end - 1]] > depth; tries++) {
      let root = order[end - 1];
      depth = level[root];
      for (let k = end - 1; level[order[k]] === depth; k--)
        if (degree(order[k]) < degree(root)) root = order[k];
      for (let k = first; k < end; k++) level[order[k]] = -1;
      visit(graph, root, levels, first);
    }
    first = end;
  }
  return levels;
}

/** The connected components, in order of their smallest vertices. */
export function componentsOf(graph: Adjacency): Grouping {
  const levels = unvisited(graph.size);
  const labels = new Int32Array(graph.size);
  for (let v = 0; v < graph.size; v++) {
    if (levels.level[v] >= 0) continue;
    const end = visit(graph, v, levels, 0);
    for (let k = 0; k < end; k++) labels[levels.order[k]] = v;
  }
  return groupByLabel(labels);
}

export function countEdges({ size, start, neighbors }: Adjacency): number {
  let count = 0;
  for (let v = 0; v < size; v++)
    for (let at = start[v]; at < start[v + 1] && neighbors[at] < v; at++) count++;
  return count;
}

export function isForest(graph: Adjacency): boolean {
  const edges = countEdges(graph);
  return edges <= graph.size && edges === graph.size - componentsOf(graph).count;
}

/** The reverse Cuthill-McKee order: breadth first from far out, neighbours by degree, then backwards. */
export function reverseCuthillMcKee(graph: Adjacency): Int32Array {
  const { start, neighbors } = graph;
  const far = farLevels(graph);
  const order = new Int32Array(graph.size);
  const placed = new Uint8Array(graph.size);
  const byDegree = (v: number, w: number) => start[v + 1] - start[v] - (start[w + 1] - start[w]) || v - w;
  for (let head = 0, end = 0; head < graph.size; head++) {
    // Each component takes the same stretch of both orders, and begins with its far-out vertex.
    if (head === end) placed[(order[end++] = far.order[head])] = 1;
    const first = end;
    for (let at = start[order[head]]; at < start[order[head] + 1]; at++)
      if (!placed[neighbors[at]]) placed[(order[end++] = neighbors[at])] = 1;
    if (end - first > 1) order.subarray(first, end).sort(byDegree);
  }
  return order.reverse();
}
