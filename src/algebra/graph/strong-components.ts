import type { Adjacency } from './adjacency.js';

/**
 * The strongly connected components of a directed graph, by Tarjan's search on a stack of its own. They are numbered so
 * that no edge leads to a higher one.
 */
export function strongComponents({ size, start, neighbors }: Adjacency): Int32Array {
  const componentOf = new Int32Array(size);
  const [found, low, path, open] = [0, 1, 2, 3].map(() => new Int32Array(size));
  const next = start.slice();
  let time = 0;
  let count = 0;
  let opened = 0;
  for (let root = 0; root < size; root++) {
    if (found[root]) continue;
    found[root] = low[root] = ++time;
    path[0] = open[opened++] = root;
    for (let depth = 0; depth >= 0;) {
      const v = path[depth];
      const end = start[v + 1];
      let at = next[v];
      let lowest = low[v];
      for (; at < end && found[neighbors[at]] !== 0; at++) lowest = Math.min(lowest, found[neighbors[at]]);
      low[v] = lowest;
      if (at < end) {
        const w = neighbors[at];
        next[v] = at + 1;
        found[w] = low[w] = ++time;
        path[++depth] = open[opened++] = w;
        continue;
      }
      if (--depth >= 0) low[path[depth]] = Math.min(low[path[depth]], lowest);
      if (lowest < found[v]) continue;
      // A vertex in a finished component counts as found later than all others, so that it lowers none.
      do {
        componentOf[open[--opened]] = count;
        found[open[opened]] = size;
      } while (open[opened] !== v);
      count++;
    }
  }
  return componentOf;
}
