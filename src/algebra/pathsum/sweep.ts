// A cut vertex separates the path-sum. For the members of a component that hangs from p, with G the inverse on the
// members alone, upper = G·J[·, p] and lower = J[p, ·]·G:
//
//     J[p, p]  is replaced by  J[p, p] − J[p, ·]·upper
//     Σ[v, w]  =  G[v, w] + upper[v]·Σ[p, p]·lower[w]           for members v and w
//     Σ[v, x]  = −upper[v]·Σ[p, x],   Σ[x, v] = −Σ[x, p]·lower[v]    for x outside the component and what hangs from it
//
// So one sweep up the tree of components and one down give the whole diagonal. On a tree this is belief propagation.
import { hasCode, type PathSumError } from '../../core/errors.js';
import { Meter, type ProgressCallback } from '../../core/progress.js';
import { type ComponentTree, componentTree } from '../graph/biconnected.js';
import { componentsOf } from '../graph/traversal.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import type { Arithmetic, Sum } from './arithmetic.js';
import { guardFor } from './guard.js';
import { checkStates } from './states.js';
import { type Context, type invertOn, type LocalInverse, localPattern, planOn } from './theorem.js';

export interface SweepOptions {
  readonly maxStates: number;
  readonly maxGrowth?: number;
  /** Sweep towards this vertex, in its component only, and keep every state for the listing of paths. */
  readonly root?: number;
  /** Otherwise, these vertices are the roots of their connected parts. */
  readonly roots?: readonly number[];
  readonly onProgress?: ProgressCallback;
}

/**
 * What each vertex v, with p = above[v], enters the equations with:
 *
 *     loops[v] = J[v, v]        fromCut[v] = J[v, p]        toCut[v] = J[p, v]
 *
 * One pass in order is much faster than a search for each.
 */
function loopsAndCutEdges<T>(matrix: CompressedRows<T>, above: Int32Array): [T[], Sum<T>[], Sum<T>[]] {
  const { size, pattern, values } = matrix;
  const loops = new Array<T>(size);
  for (let v = 0; v < size; v++) loops[v] = matrix.at(v, v)!;
  const [fromCut, toCut]: Sum<T>[][] = [loops.slice(), loops.slice()];
  // A tree with every edge both ways fills all slots, and without a null an array of numbers stays unboxed.
  if (
    pattern !== matrix.structure ||
    values.length !== size + 2 * above.reduce((count, p) => count + (p < 0 ? 0 : 1), 0)
  )
    for (const slots of [fromCut, toCut]) slots.fill(null);
  for (let i = 0; i < size; i++) {
    for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) {
      const j = pattern.neighbors[at];
      if (j === above[i]) fromCut[i] = values.get(at);
      else if (above[j] === i) toCut[j] = values.get(at);
    }
  }
  return [loops, fromCut, toCut];
}

function sortedMembers({ members, start }: ComponentTree, c: number): Int32Array {
  return members.subarray(start[c], start[c + 1]).toSorted();
}

/**
 * Plans each component that could be past the budget, the largest first, so that a refusal comes before any arithmetic. A
 * plan is large, so only the last is kept. Of components with one pattern, only the first needs to be planned.
 */
function checkBudget<T>(components: ComponentTree, context: Context<T>) {
  const sizeOf = (c: number) => components.start[c + 1] - components.start[c];
  const doubtful: number[] = [];
  // On k vertices there is at most a state for each pair in each subset, which makes k·(k + 1)·2ᵏ⁻².
  for (let c = 0; c < components.count; c++) {
    const k = sizeOf(c);
    if (k > 1 && k * (k + 1) * 2 ** (k - 2) > context.maxStates) doubtful.push(c);
  }
  const admitted = new Set<string>();
  let planned;
  for (const component of doubtful.sort((a, b) => sizeOf(b) - sizeOf(a))) {
    const members = sortedMembers(components, component);
    // Two lower bounds refuse a large or a dense component before its graph is built. The whole inverse has a state for
    // each pair. Each entry J[x, u] asks for one more column, on a set that holds x and all its neighbours but u.
    const pairs = members.length ** 2;
    checkStates(pairs, context.maxStates, members.length);
    const rows = localPattern(context.matrix, members);
    const least = rows.reduce((sum, row) => sum + row.length ** 2, pairs);
    checkStates(least, context.maxStates, members.length);
    const pattern = rows.join(';');
    if (!admitted.has(pattern)) planned = { component, plan: planOn(members, context) };
    admitted.add(pattern);
  }
  return planned;
}

/** The result of the upward sweep. */
export class Sweep<T> {
  readonly components: ComponentTree;
  /** The cut vertex that each vertex's component hangs from, or -1 for a root. */
  readonly above: Int32Array;
  /** G[v, v]; for a root, Σ[v, v]. */
  readonly pivotInverse: T[];
  readonly upper: Sum<T>[];
  readonly lower: Sum<T>[];
  /** G of each component that has a cycle. */
  readonly cyclic = new Map<number, LocalInverse<T>>();
  /** The first bad pivot in each connected part that has one. Nothing more is computed in such a part. */
  readonly failures: PathSumError[] = [];
  states = 0;

  constructor(
    readonly matrix: CompressedRows<T>,
    readonly arithmetic: Arithmetic<T>,
    { maxStates, maxGrowth, root, roots, onProgress }: SweepOptions,
    private readonly invert: typeof invertOn<T>,
  ) {
    const components = (this.components = componentTree(matrix.structure, root, roots));
    this.above = components.componentOf.map((c) => (c < 0 ? -1 : components.cutVertex[c]));
    // Until a vertex has had its turn, its slots hold J[v, v], J[v, p] and J[p, v], where p is its cut vertex.
    [this.pivotInverse, this.upper, this.lower] = loopsAndCutEdges(matrix, this.above);
    const context = {
      matrix,
      arithmetic,
      maxStates,
      loops: this.pivotInverse,
      guard: guardFor(matrix, maxGrowth),
    };
    const planned = checkBudget(components, context);
    const meter = new Meter('factorization', components.count, onProgress);
    let parts: Int32Array | undefined;
    const failedParts = new Set<number>();
    // The steps are the components, and then the roots.
    for (let step = 0; step < components.count + components.roots.length; step++) {
      const isRoot = step >= components.count;
      const v = isRoot
        ? components.roots[step - components.count]
        : components.members[components.start[step]];
      if (parts && failedParts.has(parts[v])) continue;
      meter.add(1);
      try {
        if (isRoot || components.start[step + 1] - components.start[step] === 1) this.invertAlone(v, context);
        else
          this.invertCyclic(
            step,
            context,
            root !== undefined,
            planned?.component === step ? planned.plan : undefined,
          );
      } catch (error) {
        if (!hasCode(error, 'NOT_INVERTIBLE')) throw error;
        this.failures.push(error);
        failedParts.add((parts ??= componentsOf(matrix.structure).groupOf)[v]);
      }
    }
    meter.finish();
  }

  /** Theorem 2 on a single vertex: it has no cycle but its self-loop. */
  private invertAlone(v: number, context: Context<T>): void {
    const { arithmetic, pivotInverse, upper, lower } = this;
    context.guard?.checkPivot(v, pivotInverse[v]);
    this.states++;
    if (this.above[v] < 0) {
      pivotInverse[v] = arithmetic.divide(v, pivotInverse[v])[0];
      return;
    }
    const toCut = lower[v];
    const quotients = arithmetic.divide(v, pivotInverse[v], upper[v], toCut);
    // A self-loop that the sweep has added to is no longer the matrix's own block, so its memory may be reused.
    const { ring } = this.matrix;
    if (ring.shape && pivotInverse[v] !== this.matrix.at(v, v)) ring.recycle(pivotInverse[v]);
    pivotInverse[v] = quotients[0];
    upper[v] = quotients[1];
    lower[v] = quotients[2];
    this.addCyclesToCut(v, toCut, context);
  }

  /** Adds the cycles that return to the cut vertex from v. */
  private addCyclesToCut(v: number, toCut: Sum<T>, { guard }: Context<T>): void {
    const cutVertex = this.above[v];
    this.pivotInverse[cutVertex] = this.arithmetic.minus(this.pivotInverse[cutVertex], toCut, this.upper[v]);
    guard?.absorb(cutVertex, this.pivotInverse[cutVertex], v, this.upper[v], this.lower[v]);
  }

  private invertCyclic(
    c: number,
    context: Context<T>,
    keepStates: boolean,
    plan?: ReturnType<typeof planOn<T>>,
  ): void {
    const { arithmetic, components } = this;
    const members = sortedMembers(components, c);
    const inverse = this.invert(members, context, plan);
    const fromCut = Array.from(members, (x) => this.upper[x]);
    const toCut = Array.from(members, (y) => this.lower[y]);
    inverse.columns.forEach((column, u) => {
      const v = members[u];
      this.pivotInverse[v] = column.entries[u] as T;
      this.upper[v] = inverse.columns.reduce<Sum<T>>(
        (sum, { entries }, x) => arithmetic.plus(sum, entries[u], fromCut[x]),
        null,
      );
      this.lower[v] = column.entries.reduce<Sum<T>>(
        (sum, entry, y) => arithmetic.plus(sum, toCut[y], entry),
        null,
      );
      this.addCyclesToCut(v, toCut[u], context);
      if (!keepStates) column.steps.length = 0;
    });
    this.cyclic.set(c, inverse);
    this.states += inverse.states;
  }

  /** G[v, w] for two members of one component. */
  local(v: number, w: number): Sum<T> {
    if (v === w) return this.pivotInverse[v];
    const { placeOf, columns } = this.cyclic.get(this.components.componentOf[v])!;
    return columns[placeOf.get(w)!].entries[placeOf.get(v)!];
  }

  /** The downward sweep. */
  diagonal(onProgress?: ProgressCallback): T[] {
    const { components, arithmetic, upper, lower } = this;
    const diagonal = this.pivotInverse.slice();
    const meter = new Meter('inversion', components.start[components.count], onProgress);
    for (let k = components.start[components.count] - 1; k >= 0; k--) {
      const v = components.members[k];
      meter.add(1);
      const back = lower[v];
      if (back !== null)
        diagonal[v] = arithmetic.plusThrough(diagonal[v], upper[v], diagonal[this.above[v]], back);
    }
    meter.finish();
    return diagonal;
  }

  /** Σ·b, by the same two sweeps; or b·Σ, in which `upper` and `lower` change places. `b` is used up. */
  solve(b: Sum<T>[], isLeft = false): Sum<T>[] {
    const { components, arithmetic, pivotInverse } = this;
    const { members, start, cutVertex } = components;
    const [up, down] = isLeft ? [this.upper, this.lower] : [this.lower, this.upper];
    const plus = (c: Sum<T>, a: Sum<T>, x: Sum<T>) =>
      isLeft ? arithmetic.plus(c, x, a) : arithmetic.plus(c, a, x);
    const minus = (c: Sum<T>, a: Sum<T>, x: Sum<T>) =>
      isLeft ? arithmetic.minus(c, x, a) : arithmetic.minus(c, a, x);
    for (let k = 0; k < start[components.count]; k++) {
      const v = members[k];
      const p = this.above[v];
      b[p] = minus(b[p], up[v], b[v]);
    }
    const x = b.slice();
    for (const v of components.roots) x[v] = plus(null, pivotInverse[v], b[v]);
    for (let c = components.count - 1; c >= 0; c--) {
      for (let k = start[c]; k < start[c + 1]; k++) {
        const v = members[k];
        let sum = minus(null, down[v], x[cutVertex[c]]);
        for (let l = start[c]; l < start[c + 1]; l++)
          sum = plus(sum, isLeft ? this.local(members[l], v) : this.local(v, members[l]), b[members[l]]);
        x[v] = sum;
      }
    }
    return x;
  }

  /** Each J[v, v] with the cycles through all that hangs from v: the pivots, which the sweep does not keep. */
  pivots(): T[] {
    const { components, matrix, arithmetic, above } = this;
    const [loops, , toCut] = loopsAndCutEdges(matrix, above);
    for (const v of components.members.subarray(0, components.start[components.count]))
      loops[above[v]] = arithmetic.minus(loops[above[v]], toCut[v], this.upper[v]);
    return loops;
  }
}
