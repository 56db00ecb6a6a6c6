// Which states Theorem 2 visits in one biconnected component. This is structure alone, so a hopeless sum is
// refused before any arithmetic.
import { PathSumError } from '../../core/errors.js';
import { search } from '../graph/adjacency.js';
import type { Sum } from './arithmetic.js';

/** The entries E(S, w, u) for all w in S: column u of the inverse on the connected set S. */
export interface Column<T> {
  /** S, ascending. */
  readonly set: Uint16Array;
  readonly vertex: number;
  /** For each first step from u to an x, the column x of the component of S∖{u} that holds x. */
  readonly steps: Column<T>[];
  /** By place in `set`, once evaluated. */
  entries: Sum<T>[];
}

/** A component without its cut vertex, numbered from 0. */
export interface LocalGraph<T> {
  readonly neighbors: readonly number[][];
  /** `weights[u].get(x)` is J[x, u]. */
  readonly weights: readonly Map<number, T>[];
}

export function entryOf<T>({ set, entries }: Column<T>, w: number): Sum<T> {
  const place = search(set, w);
  return place < 0 ? null : entries[place];
}

/** Vertices are numbered in 16 bits; a component that large has billions of states. */
export function checkStates(states: number, maxStates: number, members: number): void {
  if (states <= maxStates && members < 2 ** 15) return;
  throw new PathSumError(
    'LIMIT_EXCEEDED',
    (say) =>
      `A biconnected component of ${members + 1} vertices needs more than ${Math.min(maxStates, 2 ** 30)} path-sum states. Use a partition whose block graph is a forest${say.inCode(', such as treePartition(J)')}, or raise ${say.option('maxStates')}.`,
  );
}

/** The connected components of `set` without u. `mark` is all zero before and after. */
function componentsWithout<T>(
  graph: LocalGraph<T>,
  set: Uint16Array,
  u: number,
  mark: Int32Array,
): Uint16Array[] {
  for (const v of set) mark[v] = v === u ? 0 : -1;
  const parts: Uint16Array[] = [];
  for (const first of graph.neighbors[u]) {
    if (mark[first] !== -1) continue;
    const found = [first];
    mark[first] = parts.length + 1;
    for (let head = 0; head < found.length && found.length + 1 < set.length; head++) {
      for (const w of graph.neighbors[found[head]]) {
        if (mark[w] !== -1) continue;
        mark[w] = parts.length + 1;
        found.push(w);
      }
    }
    // The array's own `filter` is several times slower, and this runs for every column.
    const part = new Uint16Array(found.length);
    for (let at = 0, end = 0; end < part.length; at++)
      if (mark[set[at]] === parts.length + 1) part[end++] = set[at];
    parts.push(part);
  }
  for (const v of set) mark[v] = 0;
  return parts;
}

/**
 * The columns that the whole inverse needs. `whole[u]` is column u on all vertices, and `bySize` lists every
 * column under the size of its set.
 */
export function planColumns<T>(graph: LocalGraph<T>, maxStates: number) {
  const size = graph.neighbors.length;
  const bySize = Array.from({ length: size + 1 }, (): Column<T>[] => []);
  const mark = new Int32Array(size);
  const known = new Map<string, { set: Uint16Array; columns: Map<number, Column<T>> }>();
  let states = 0;

  function columnsOn(vertices: Uint16Array): (vertex: number) => Column<T> {
    const key = String.fromCharCode.apply(null, vertices as unknown as number[]);
    if (!known.has(key)) known.set(key, { set: vertices, columns: new Map() });
    const { set, columns } = known.get(key)!;
    return (vertex) => {
      let column = columns.get(vertex);
      if (!column) {
        checkStates((states += set.length), maxStates, size);
        columns.set(vertex, (column = { set, vertex, steps: [], entries: [] }));
        bySize[set.length].push(column);
      }
      return column;
    };
  }

  const all = Uint16Array.from({ length: size }, (_, v) => v);
  const whole = Array.from(all, columnsOn(all));
  for (let length = size; length > 1; length--) {
    for (const { set, vertex, steps } of bySize[length]) {
      for (const part of componentsWithout(graph, set, vertex, mark)) {
        const columnOf = columnsOn(part);
        for (const x of graph.weights[vertex].keys()) if (search(part, x) >= 0) steps.push(columnOf(x));
      }
    }
  }
  return { whole, bySize, states };
}
