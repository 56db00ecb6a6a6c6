import type { Adjacency } from './adjacency.js';
import { DisjointSets } from './disjoint-sets.js';

/**
 * The tree of biconnected components, called cells here since "block" means a matrix. Each cell hangs from one
 * vertex, its top; its other vertices are its members. Every vertex but a root is a member of exactly one cell.
 * A cell comes after all that hang from its members.
 */
export interface CellTree {
  readonly count: number;
  readonly top: Int32Array;
  /** Cell c has `members[start[c]]` up to `start[c + 1]`. */
  readonly start: Int32Array;
  readonly members: Int32Array;
  /** -1 for a root. */
  readonly cellOf: Int32Array;
  /** One vertex of each connected component: its smallest. */
  readonly roots: readonly number[];
}

type Building = { -readonly [Key in keyof CellTree]: CellTree[Key] };

function rootsOf({ size, start, neighbors }: Adjacency): number[] {
  const sets = new DisjointSets(size);
  for (let v = 0; v < size; v++)
    for (let at = start[v]; at < start[v + 1] && neighbors[at] < v; at++) sets.union(v, neighbors[at]);
  const roots: number[] = [];
  for (let v = 0; v < size; v++) if (sets.find(v) === v) roots.push(v);
  return roots;
}

/**
 * Takes off leaves until none is left. This goes through the vertices in order, where a depth-first search would
 * jump about in memory, and so would every sweep after it.
 */
function peelLeaves({ size, start, neighbors }: Adjacency, tree: Building): void {
  // Of each vertex's remaining neighbours: their number, and their exclusive or, which at a leaf is the one left.
  const left = new Int32Array(2 * size);
  for (let v = 0; v < size; v++) {
    for (let at = start[v]; at < start[v + 1]; at++) {
      if (neighbors[at] === v) continue;
      left[2 * v]++;
      left[2 * v + 1] ^= neighbors[at];
    }
  }
  for (const root of tree.roots) left[2 * root] = -1;
  for (let next = size - 1; next >= 0; next--) {
    for (let v = next; v >= next && left[2 * v] === 1; v = left[2 * v + 1]) {
      const parent = (tree.top[tree.count] = left[2 * v + 1]);
      tree.cellOf[(tree.members[tree.count] = v)] = tree.count++;
      tree.start[tree.count] = tree.count;
      left[2 * parent]--;
      left[2 * parent + 1] ^= v;
    }
  }
}

/** Hopcroft and Tarjan's depth-first search of the vertices that are in no cell yet, on a stack of its own. */
function searchCells({ size, start, neighbors }: Adjacency, tree: Building): void {
  const [found, low, path, open] = Array.from({ length: 4 }, () => new Int32Array(size));
  const { members, cellOf } = tree;
  const next = start.slice();
  let time = 0;
  for (const root of tree.roots) {
    path[0] = root;
    found[root] = low[root] = ++time;
    // `open` holds the vertices that are found and not yet in a cell.
    for (let depth = 0, opened = 0; depth >= 0;) {
      const v = path[depth];
      if (next[v] < start[v + 1]) {
        const w = neighbors[next[v]++];
        if (found[w]) low[v] = Math.min(low[v], found[w]);
        else if (cellOf[w] < 0) {
          path[++depth] = open[opened++] = w;
          found[w] = low[w] = ++time;
        }
      } else if (--depth >= 0) {
        const parent = path[depth];
        low[parent] = Math.min(low[parent], low[v]);
        if (low[v] < found[parent]) continue;
        // Nothing under v reaches above its parent, which is thus a cut vertex.
        let end = tree.start[tree.count];
        do cellOf[(members[end++] = open[--opened])] = tree.count;
        while (open[opened] !== v);
        tree.top[tree.count++] = parent;
        tree.start[tree.count] = end;
      }
    }
  }
}

/** With a `root`, of that vertex's component only. */
export function cellTree(graph: Adjacency, root?: number): CellTree {
  const { size } = graph;
  const tree: Building = {
    count: 0,
    top: new Int32Array(size),
    start: new Int32Array(size + 1),
    members: new Int32Array(size),
    cellOf: new Int32Array(size).fill(-1),
    roots: root === undefined ? rootsOf(graph) : [root],
  };
  if (root === undefined) peelLeaves(graph, tree);
  if (tree.count + tree.roots.length < size) searchCells(graph, tree);
  return tree;
}
