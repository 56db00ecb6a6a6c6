// Theorem 2 of Giscard, Choo, Thwaite and Jaksch, "Exact Inference on Gaussian Graphical Models of Arbitrary
// Topology using Path-Sums", with the paths grouped by their first step.
//
// E(S, w, u) is entry (w, u) of the inverse of J restricted to the vertices S, and T = S∖{u}:
//
//     upper(w)     = Σ over x in T of  E(T, w, x)·J[x, u]
//     E(S, u, u) = ( J[u, u] − Σ over y in T of  J[u, y]·upper(y) )⁻¹        the simple cycles through u
//     E(S, w, u) = −upper(w)·E(S, u, u)                                      the simple paths from u to w
import { neighborsOf } from '../graph/adjacency.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import type { Arithmetic, Sum } from './arithmetic.js';
import type { AccuracyGuard } from './guard.js';
import { type Column, type LocalGraph, planColumns } from './states.js';

/** What all parts of one sum share. */
export interface Context<T> {
  readonly matrix: CompressedRows<T>;
  readonly arithmetic: Arithmetic<T>;
  readonly guard?: AccuracyGuard<T>;
  readonly maxStates: number;
  /** J[v, v] with the cycles through all that hangs from v. */
  readonly loops: T[];
}

/** The inverse G on some vertices: G[members[w], members[u]] is `columns[u].entries[w]`. */
export interface LocalInverse<T> {
  readonly placeOf: ReadonlyMap<number, number>;
  readonly columns: Column<T>[];
  readonly states: number;
}

function localGraph<T>(
  matrix: CompressedRows<T>,
  members: Int32Array,
  placeOf: Map<number, number>,
): LocalGraph<T> {
  const neighbors = Array.from(members, (v) =>
    Array.from(neighborsOf(matrix.structure, v)).flatMap((w) => (w === v ? [] : (placeOf.get(w) ?? []))),
  );
  const weights = neighbors.map((list, u) => {
    const outgoing = new Map<number, T>();
    for (const x of list) {
      const weight = matrix.at(members[x], members[u]);
      if (weight !== null) outgoing.set(x, weight);
    }
    return outgoing;
  });
  return { neighbors, weights };
}

/** For each member, the places of the other members in its row. The states depend on nothing else. */
export function localPattern<T>({ pattern }: CompressedRows<T>, members: Int32Array): number[][] {
  const placeOf = new Map(Array.from(members, (v, place) => [v, place]));
  return Array.from(members, (v) => {
    const places: number[] = [];
    for (const w of neighborsOf(pattern, v)) if (w !== v && placeOf.has(w)) places.push(placeOf.get(w)!);
    return places;
  });
}

/** The three equations above, for one column whose steps are evaluated. `upper` is all null before and after. */
function evaluate<T>(
  column: Column<T>,
  { weights }: LocalGraph<T>,
  members: Int32Array,
  upper: Sum<T>[],
  { arithmetic, guard, loops }: Context<T>,
): void {
  const { set, vertex: u, steps } = column;
  for (const step of steps) {
    const weight = weights[u].get(step.vertex)!;
    for (let place = 0; place < step.set.length; place++) {
      const w = step.set[place];
      upper[w] = arithmetic.plus(upper[w], step.entries[place], weight);
    }
  }

  let pivot = loops[members[u]];
  let rounding = 0;
  for (const y of set) {
    const weight = weights[y].get(u);
    if (weight === undefined) continue;
    pivot = arithmetic.minus(pivot, weight, upper[y]);
    rounding += guard?.checkGrowth(members[u], pivot, members[y]) ?? 0;
  }
  guard?.checkPivot(members[u], pivot, rounding);
  const [inverse] = arithmetic.divide(members[u], pivot);

  column.entries = new Array<Sum<T>>(set.length);
  for (let place = 0; place < set.length; place++) {
    const w = set[place];
    column.entries[place] = w === u ? inverse : arithmetic.minus(null, upper[w], inverse);
    upper[w] = null;
  }
}

/** The states on connected `members`, from structure alone. */
export function planOn<T>(members: Int32Array, { matrix, maxStates }: Context<T>) {
  const placeOf = new Map(Array.from(members, (v, place) => [v, place]));
  const graph = localGraph(matrix, members, placeOf);
  return { placeOf, graph, ...planColumns(graph, maxStates) };
}

/** The inverse on connected `members`. Small sets go first, so nothing recurses. */
export function invertOn<T>(
  members: Int32Array,
  context: Context<T>,
  { placeOf, graph, whole, bySize, states } = planOn(members, context),
): LocalInverse<T> {
  const upper = new Array<Sum<T>>(members.length).fill(null);
  for (const columns of bySize)
    for (const column of columns) evaluate(column, graph, members, upper, context);
  return { placeOf, columns: whole, states };
}
