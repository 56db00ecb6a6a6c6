// A cut vertex separates the path-sum. For the members of a cell that hangs from p, with G the inverse on the
// members alone, out = G·J[·, p] and into = J[p, ·]·G:
//
//     J[p, p]  is replaced by  J[p, p] − J[p, ·]·out
//     Σ[v, w]  =  G[v, w] + out[v]·Σ[p, p]·into[w]           for members v and w
//     Σ[v, x]  = −out[v]·Σ[p, x],   Σ[x, v] = −Σ[x, p]·into[v]    for x outside the cell and what hangs from it
//
// So one sweep up the tree of cells and one down give the whole diagonal. On a tree this is belief propagation.
import { Meter, type ProgressCallback } from '../../core/progress.js';
import { type CellTree, cellTree } from '../graph/biconnected.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { Arithmetic, Sum } from './arithmetic.js';
import { guardFor } from './float/guard.js';
import { type Context, invertOn, type LocalInverse, planOn } from './theorem.js';

export interface SweepOptions {
  readonly maxStates: number;
  readonly maxGrowth?: number;
  /** Sweep towards this vertex, in its component only, and keep every state for the listing of paths. */
  readonly root?: number;
  readonly onProgress?: ProgressCallback;
}

/**
 * What each vertex v, with p = above[v], enters the equations with:
 *
 *     loops[v] = J[v, v]        fromTop[v] = J[v, p]        toTop[v] = J[p, v]
 *
 * One pass in order is much faster than a search for each.
 */
function loopsAndTopEdges<T>(matrix: RingMatrix<T>, above: Int32Array): [T[], Sum<T>[], Sum<T>[]] {
  const { size, pattern, values } = matrix;
  const loops = new Array<T>(size);
  for (let v = 0; v < size; v++) loops[v] = matrix.at(v, v)!;
  const [fromTop, toTop]: Sum<T>[][] = [loops.slice(), loops.slice()];
  // A tree with every edge both ways fills all slots, and without a null an array of numbers stays unboxed.
  if (
    pattern !== matrix.structure ||
    values.length !== size + 2 * above.reduce((count, p) => count + (p < 0 ? 0 : 1), 0)
  )
    for (const slots of [fromTop, toTop]) slots.fill(null);
  for (let i = 0; i < size; i++) {
    for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) {
      const j = pattern.neighbors[at];
      if (j === above[i]) fromTop[i] = values[at];
      else if (above[j] === i) toTop[j] = values[at];
    }
  }
  return [loops, fromTop, toTop];
}

function sortedMembers({ members, start }: CellTree, c: number): Int32Array {
  return members.subarray(start[c], start[c + 1]).toSorted();
}

/**
 * Plans each cell that could be past the budget, the largest first, so that a refusal comes before any arithmetic. A
 * plan is large, so only the last is kept.
 */
function checkBudget<T>(cells: CellTree, context: Context<T>) {
  const sizeOf = (c: number) => cells.start[c + 1] - cells.start[c];
  const doubtful: number[] = [];
  // On k vertices there is at most a state for each pair in each subset.
  for (let c = 0; c < cells.count; c++)
    if (sizeOf(c) > 1 && sizeOf(c) ** 2 * 2 ** sizeOf(c) > context.maxStates) doubtful.push(c);
  let planned;
  for (const cell of doubtful.sort((a, b) => sizeOf(b) - sizeOf(a)))
    planned = { cell, plan: planOn(sortedMembers(cells, cell), context) };
  return planned;
}

/** The result of the upward sweep. */
export class Sweep<T> {
  readonly cells: CellTree;
  /** The top of each vertex's cell, or -1. */
  readonly above: Int32Array;
  /** G[v, v]; for a root, Σ[v, v]. */
  readonly own: T[];
  readonly out: Sum<T>[];
  readonly into: Sum<T>[];
  /** G of each cell that has a cycle. */
  readonly loopy = new Map<number, LocalInverse<T>>();
  states = 0;

  constructor(
    readonly matrix: RingMatrix<T>,
    readonly arithmetic: Arithmetic<T>,
    { maxStates, maxGrowth, root, onProgress }: SweepOptions,
  ) {
    const cells = (this.cells = cellTree(matrix.structure, root));
    this.above = cells.cellOf.map((c) => (c < 0 ? -1 : cells.top[c]));
    // Until a vertex has had its turn, its slots hold J[v, v], J[v, top] and J[top, v].
    [this.own, this.out, this.into] = loopsAndTopEdges(matrix, this.above);
    const context = { matrix, arithmetic, maxStates, loops: this.own, guard: guardFor(matrix, maxGrowth) };
    const planned = checkBudget(cells, context);
    const meter = new Meter('factorization', cells.count, onProgress);
    for (let c = 0; c < cells.count; c++) {
      meter.add(1);
      if (cells.start[c + 1] - cells.start[c] > 1)
        this.invertLoopy(c, context, root !== undefined, planned?.cell === c ? planned.plan : undefined);
      else this.invertAlone(cells.members[cells.start[c]], context);
    }
    for (const v of cells.roots) this.invertAlone(v, context);
    meter.finish();
  }

  /** Theorem 2 on a single vertex: it has no cycle but its self-loop. */
  private invertAlone(v: number, context: Context<T>): void {
    const { arithmetic, own, out, into } = this;
    context.guard?.checkPivot(v, own[v]);
    this.states++;
    if (this.above[v] < 0) {
      own[v] = arithmetic.divide(v, own[v])[0];
      return;
    }
    const toTop = into[v];
    const quotients = arithmetic.divide(v, own[v], out[v], toTop);
    // A loop that the sweep has added to is its own.
    const { ring } = this.matrix;
    if (ring.recycle && own[v] !== this.matrix.at(v, v)) ring.recycle(own[v]);
    own[v] = quotients[0];
    out[v] = quotients[1];
    into[v] = quotients[2];
    this.dressTop(v, toTop, context);
  }

  /** Adds the cycles that return to the top from v. */
  private dressTop(v: number, toTop: Sum<T>, { guard }: Context<T>): void {
    const top = this.above[v];
    this.own[top] = this.arithmetic.minus(this.own[top], toTop, this.out[v]);
    guard?.absorb(top, this.own[top], v, this.out[v], this.into[v]);
  }

  private invertLoopy(
    c: number,
    context: Context<T>,
    keepStates: boolean,
    plan?: ReturnType<typeof planOn<T>>,
  ): void {
    const { arithmetic, cells } = this;
    const members = sortedMembers(cells, c);
    const inverse = invertOn(members, context, plan);
    const fromTop = Array.from(members, (x) => this.out[x]);
    const toTop = Array.from(members, (y) => this.into[y]);
    inverse.columns.forEach((column, u) => {
      const v = members[u];
      this.own[v] = column.entries[u] as T;
      this.out[v] = inverse.columns.reduce<Sum<T>>(
        (sum, { entries }, x) => arithmetic.plus(sum, entries[u], fromTop[x]),
        null,
      );
      this.into[v] = column.entries.reduce<Sum<T>>(
        (sum, entry, y) => arithmetic.plus(sum, toTop[y], entry),
        null,
      );
      this.dressTop(v, toTop[u], context);
      if (!keepStates) column.steps.length = 0;
    });
    this.loopy.set(c, inverse);
    this.states += inverse.states;
  }

  /** G[v, w] for two members of one cell. */
  local(v: number, w: number): Sum<T> {
    if (v === w) return this.own[v];
    const { placeOf, columns } = this.loopy.get(this.cells.cellOf[v])!;
    return columns[placeOf.get(w)!].entries[placeOf.get(v)!];
  }

  /** The downward sweep. */
  diagonal(onProgress?: ProgressCallback): T[] {
    const { cells, arithmetic, out, into } = this;
    const diagonal = this.own.slice();
    const meter = new Meter('inversion', cells.start[cells.count], onProgress);
    for (let k = cells.start[cells.count] - 1; k >= 0; k--) {
      const v = cells.members[k];
      meter.add(1);
      const back = into[v];
      if (back !== null)
        diagonal[v] = arithmetic.plusThrough(diagonal[v], out[v], diagonal[this.above[v]], back);
    }
    meter.finish();
    return diagonal;
  }

  /** Σ·b, by the same two sweeps; or b·Σ, in which `out` and `into` change places. `b` is used up. */
  solve(b: Sum<T>[], isLeft = false): Sum<T>[] {
    const { cells, arithmetic, own } = this;
    const { members, start, top } = cells;
    const [up, down] = isLeft ? [this.out, this.into] : [this.into, this.out];
    const plus = (c: Sum<T>, a: Sum<T>, x: Sum<T>) =>
      isLeft ? arithmetic.plus(c, x, a) : arithmetic.plus(c, a, x);
    const minus = (c: Sum<T>, a: Sum<T>, x: Sum<T>) =>
      isLeft ? arithmetic.minus(c, x, a) : arithmetic.minus(c, a, x);
    for (let k = 0; k < start[cells.count]; k++) {
      const v = members[k];
      const p = this.above[v];
      b[p] = minus(b[p], up[v], b[v]);
    }
    const x = b.slice();
    for (const v of cells.roots) x[v] = plus(null, own[v], b[v]);
    for (let c = cells.count - 1; c >= 0; c--) {
      for (let k = start[c]; k < start[c + 1]; k++) {
        const v = members[k];
        let sum = minus(null, down[v], x[top[c]]);
        for (let l = start[c]; l < start[c + 1]; l++)
          sum = plus(sum, isLeft ? this.local(members[l], v) : this.local(v, members[l]), b[members[l]]);
        x[v] = sum;
      }
    }
    return x;
  }

  /** Each J[v, v] with the cycles through all that hangs from v: the pivots, which the sweep does not keep. */
  dressedLoops(): T[] {
    const { cells, matrix, arithmetic, above } = this;
    const [loops, , toTop] = loopsAndTopEdges(matrix, above);
    for (const v of cells.members.subarray(0, cells.start[cells.count]))
      loops[above[v]] = arithmetic.minus(loops[above[v]], toTop[v], this.out[v]);
    return loops;
  }
}
