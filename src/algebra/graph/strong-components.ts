import { type Adjacency, NONE } from './adjacency.js';

/**
 * The strongly connected components of a directed graph, by Tarjan's search on a stack of its own. They are numbered so
 * that no edge leads to a higher one.
 */
export function strongComponents({ size, start, neighbors }: Adjacency): Int32Array {
  const componentOf = new Int32Array(size).fill(NONE);
  const [found, low, path, open] = Array.from({ length: 4 }, () => new Int32Array(size));
  const next = start.slice();
  let [time, count, opened] = [0, 0, 0];
  for (let root = 0; root < size; root++) {
    if (found[root]) continue;
    found[root] = low[root] = ++time;
    path[0] = open[opened++] = root;
    for (let depth = 0; depth >= 0;) {
      const v = path[depth];
      if (next[v] < start[v + 1]) {
        const w = neighbors[next[v]++];
        if (!found[w]) {
          found[w] = low[w] = ++time;
          path[++depth] = open[opened++] = w;
        } else if (componentOf[w] === NONE) low[v] = Math.min(low[v], found[w]);
        continue;
      }
      if (--depth >= 0) low[path[depth]] = Math.min(low[path[depth]], low[v]);
      if (low[v] < found[v]) continue;
      do componentOf[open[--opened]] = count;
      while (open[opened] !== v);
      count++;
    }
  }
  return componentOf;
}
