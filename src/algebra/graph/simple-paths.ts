import type { Adjacency } from './adjacency.js';

/** The shortest of the paths that share its first `fixed` steps and do not go on to a `banned` vertex. */
interface Candidate {
  readonly path: number[];
  readonly fixed: number;
  readonly banned: Banned;
}

type Banned = { readonly vertex: number; readonly rest: Banned } | null;

/**
 * The simple paths from `source` to `target` along `successors`, shortest first; if the two are one vertex, the
 * simple cycles. This is Yen's algorithm with Lawler's branching: each path costs one search per vertex, and no
 * time goes into dead ends.
 */
export function* simplePaths(successors: Adjacency, source: number, target: number): Generator<number[]> {
  const { size, start, neighbors } = successors;
  const [queue, before, seenIn] = Array.from({ length: 3 }, () => new Int32Array(size));
  const blocked = new Uint8Array(size);
  const byLength: Candidate[][] = [];
  let searches = 0;

  function branch(path: number[], fixed: number, banned: Banned): void {
    const first = new Set<number>();
    for (let link = banned; link; link = link.rest) first.add(link.vertex);
    queue[0] = path[fixed];
    searches++;
    for (let head = 0, end = 1; head < end; head++) {
      for (let v = queue[head], at = start[v]; at < start[v + 1]; at++) {
        const w = neighbors[at];
        if (head === 0 && first.has(w)) continue;
        if (w === target) {
          const tail = [w];
          for (let u = v; u !== path[fixed]; u = before[u]) tail.push(u);
          const found = path.slice(0, fixed + 1).concat(tail.reverse());
          (byLength[found.length] ??= []).push({ path: found, fixed, banned });
          return;
        }
        if (blocked[w] || seenIn[w] === searches) continue;
        seenIn[w] = searches;
        before[w] = v;
        queue[end++] = w;
      }
    }
  }

  blocked[source] = 1;
  branch([source], 0, null);
  for (let length = 2; length < byLength.length; length++) {
    for (let candidate; (candidate = byLength[length]?.pop());) {
      const { path, fixed, banned } = candidate;
      yield [...path];
      for (let k = 0; k + 1 < path.length; k++) {
        blocked[path[k]] = 1;
        if (k >= fixed) branch(path, k, { vertex: path[k + 1], rest: k === fixed ? banned : null });
      }
      for (const v of path) blocked[v] = 0;
    }
  }
}

/** The first `limit` items, each mapped only when it is asked for. */
export function* take<T, U>(items: Iterable<T>, limit: number, map: (item: T) => U): Generator<U> {
  if (limit < 1) return;
  let count = 0;
  for (const item of items) {
    yield map(item);
    if (++count + 1 > limit) return;
  }
}
