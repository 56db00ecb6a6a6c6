import type { Adjacency } from './adjacency.js';
import { DisjointSets } from './disjoint-sets.js';

/**
 * The tree of biconnected components. Each component hangs from one vertex, its cut vertex; its other vertices are its
 * members. Every vertex but a root is a member of exactly one component. A component comes after all that hang from its
 * members.
 */
export interface ComponentTree {
  readonly count: number;
  readonly cutVertex: Int32Array;
  /** Component c has `members[start[c]]` up to `start[c + 1]`. */
  readonly start: Int32Array;
  readonly members: Int32Array;
  /** -1 for a root. */
  readonly componentOf: Int32Array;
  /** One vertex of each connected part of the graph: its smallest, unless another was asked for. */
  readonly roots: readonly number[];
}

type Building = { -readonly [Key in keyof ComponentTree]: ComponentTree[Key] };

function rootsOf({ size, start, neighbors }: Adjacency, preferred: readonly number[]): number[] {
  const sets = new DisjointSets(size);
  for (let v = 0; v < size; v++)
    for (let at = start[v]; at < start[v + 1] && neighbors[at] < v; at++) sets.union(v, neighbors[at]);
  const chosen = new Map(preferred.map((v) => [sets.find(v), v]));
  const roots: number[] = [];
  for (let v = 0; v < size; v++) if (sets.find(v) === v) roots.push(chosen.get(v) ?? v);
  return roots;
}

/**
 * Removes leaves, each as a component of its own, until none is left. This goes through the vertices in order, whereas
 * a depth-first search would jump about in memory, and so would every sweep that follows its order.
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
      const parent = (tree.cutVertex[tree.count] = left[2 * v + 1]);
      tree.componentOf[(tree.members[tree.count] = v)] = tree.count++;
      tree.start[tree.count] = tree.count;
      left[2 * parent]--;
      left[2 * parent + 1] ^= v;
    }
  }
}

/** Hopcroft and Tarjan's depth-first search of the vertices that are in no component yet, on a stack of its own. */
function searchComponents({ size, start, neighbors }: Adjacency, tree: Building): void {
  const [found, low, path, open] = Array.from({ length: 4 }, () => new Int32Array(size));
  const { members, componentOf } = tree;
  const next = start.slice();
  let time = 0;
  for (const root of tree.roots) {
    path[0] = root;
    found[root] = low[root] = ++time;
    // `open` holds the vertices that are found and not yet in a component.
    for (let depth = 0, opened = 0; depth >= 0;) {
      const v = path[depth];
      if (next[v] < start[v + 1]) {
        const w = neighbors[next[v]++];
        if (found[w]) low[v] = Math.min(low[v], found[w]);
        else if (componentOf[w] < 0) {
          path[++depth] = open[opened++] = w;
          found[w] = low[w] = ++time;
        }
      } else if (--depth >= 0) {
        const parent = path[depth];
        low[parent] = Math.min(low[parent], low[v]);
        if (low[v] < found[parent]) continue;
        // Nothing under v reaches above its parent, which is thus a cut vertex.
        let end = tree.start[tree.count];
        do componentOf[(members[end++] = open[--opened])] = tree.count;
        while (open[opened] !== v);
        tree.cutVertex[tree.count++] = parent;
        tree.start[tree.count] = end;
      }
    }
  }
}

/** With a `root`, of that vertex's connected part only. Otherwise the `preferred` vertices are the roots of their parts. */
export function componentTree(
  graph: Adjacency,
  root?: number,
  preferred: readonly number[] = [],
): ComponentTree {
  const { size } = graph;
  const tree: Building = {
    count: 0,
    cutVertex: new Int32Array(size),
    start: new Int32Array(size + 1),
    members: new Int32Array(size),
    componentOf: new Int32Array(size).fill(-1),
    roots: root === undefined ? rootsOf(graph, preferred) : [root],
  };
  if (root === undefined) peelLeaves(graph, tree);
  if (tree.count + tree.roots.length < size) searchComponents(graph, tree);
  return tree;
}
