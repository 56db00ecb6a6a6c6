import type { Adjacency } from './adjacency.js';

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

/** Hopcroft and Tarjan's depth-first search, on a stack of its own. With a `root`, of that component only. */
export function cellTree({ size, start, neighbors }: Adjacency, root?: number): CellTree {
  const [top, members, found, low, path, open] = Array.from({ length: 6 }, () => new Int32Array(size));
  const cellStart = new Int32Array(size + 1);
  const cellOf = new Int32Array(size).fill(-1);
  const next = start.slice();
  const roots: number[] = [];
  let count = 0;
  let time = 0;

  for (let first = root ?? 0; first <= (root ?? size - 1); first++) {
    if (found[first]) continue;
    roots.push(first);
    path[0] = first;
    found[first] = low[first] = ++time;
    // `open` holds the vertices that are found and not yet in a cell.
    for (let depth = 0, opened = 0; depth >= 0;) {
      const v = path[depth];
      if (next[v] < start[v + 1]) {
        const w = neighbors[next[v]++];
        if (found[w]) low[v] = Math.min(low[v], found[w]);
        else {
          path[++depth] = open[opened++] = w;
          found[w] = low[w] = ++time;
        }
      } else if (--depth >= 0) {
        const parent = path[depth];
        low[parent] = Math.min(low[parent], low[v]);
        if (low[v] < found[parent]) continue;
        // Nothing under v reaches above its parent, which is thus a cut vertex.
        let end = cellStart[count];
        do cellOf[(members[end++] = open[--opened])] = count;
        while (open[opened] !== v);
        top[count++] = parent;
        cellStart[count] = end;
      }
    }
  }
  return { count, top, start: cellStart, members, cellOf, roots };
}
