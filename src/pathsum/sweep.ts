// A cut vertex separates the path-sum. For the members of a cell that hangs from p, with G the inverse on the
// members alone, out = G·J[·, p] and into = J[p, ·]·G:
//
//     J[p, p]  is replaced by  J[p, p] − J[p, ·]·out
//     Σ[v, w]  =  G[v, w] + out[v]·Σ[p, p]·into[w]           for members v and w
//     Σ[v, x]  = −out[v]·Σ[p, x],   Σ[x, v] = −Σ[x, p]·into[v]    for x outside the cell and what hangs from it
//
// So one sweep up the tree of cells and one down give the whole diagonal. On a tree this is belief propagation.
import { cellTree, type CellTree } from '../graph/cells.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import { guardFor } from './accuracy.js';
import type { Arithmetic, Sum } from './arithmetic.js';
import { invertOn, type Context, type LocalInverse } from './theorem.js';

export interface SweepOptions {
  readonly maxStates: number;
  readonly maxGrowth?: number;
  /** Sweep towards this vertex, in its component only, and keep every state for the listing of paths. */
  readonly root?: number;
}

/** The result of the upward sweep. */
export class Sweep<T> {
  readonly cells: CellTree;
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
    { maxStates, maxGrowth, root }: SweepOptions,
  ) {
    const cells = (this.cells = cellTree(matrix.structure, root));
    // Each slot holds the vertex's self-loop until its inverse takes its place.
    this.own = new Array<T>(matrix.size);
    for (let v = 0; v < matrix.size; v++) this.own[v] = matrix.loop(v);
    this.out = this.own.slice();
    this.into = this.own.slice();
    const context = { matrix, arithmetic, maxStates, loops: this.own, guard: guardFor(matrix, maxGrowth) };

    for (let c = 0; c < cells.count; c++) {
      const [first, end, top] = [cells.start[c], cells.start[c + 1], cells.top[c]];
      if (end - first === 1) this.invertAlone(cells.members[first], top, context);
      else this.invertLoopy(c, context, root !== undefined);
      for (let k = first; k < end; k++) {
        const v = cells.members[k];
        this.own[top] = arithmetic.minus(this.own[top], matrix.at(top, v), this.out[v]);
        context.guard?.absorb(top, this.own[top], v, this.out[v], this.into[v]);
      }
    }
    for (const v of cells.roots) this.invertAlone(v, -1, context);
  }

  /** Theorem 2 on a single vertex: it has no cycle but its self-loop. */
  private invertAlone(v: number, top: number, { matrix, arithmetic, guard }: Context<T>): void {
    guard?.checkPivot(v, this.own[v]);
    const quotients =
      top < 0
        ? arithmetic.divide(v, this.own[v])
        : arithmetic.divide(v, this.own[v], matrix.at(v, top), matrix.at(top, v));
    this.own[v] = quotients[0];
    if (top >= 0) {
      this.out[v] = quotients[1];
      this.into[v] = quotients[2];
    }
    this.states++;
  }

  private invertLoopy(c: number, context: Context<T>, keepStates: boolean): void {
    const { matrix, arithmetic, cells } = this;
    const members = cells.members.subarray(cells.start[c], cells.start[c + 1]).toSorted();
    const inverse = invertOn(members, context);
    const fromTop = Array.from(members, (x) => matrix.at(x, cells.top[c]));
    const toTop = Array.from(members, (y) => matrix.at(cells.top[c], y));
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
  diagonal(): T[] {
    const { cells, arithmetic, out, into } = this;
    const diagonal = this.own.slice();
    for (let k = cells.start[cells.count] - 1; k >= 0; k--) {
      const v = cells.members[k];
      if (into[v] === null) continue;
      const above = diagonal[cells.top[cells.cellOf[v]]];
      diagonal[v] = arithmetic.plus(diagonal[v], arithmetic.times(out[v], above), into[v]);
    }
    return diagonal;
  }

  /** Σ·b, by the same two sweeps. `b` is used up. */
  solve(b: Sum<T>[]): Sum<T>[] {
    const { cells, arithmetic, own, out, into } = this;
    const { members, start, top, cellOf } = cells;
    for (let k = 0; k < start[cells.count]; k++) {
      const v = members[k];
      const p = top[cellOf[v]];
      b[p] = arithmetic.minus(b[p], into[v], b[v]);
    }
    const x = b.slice();
    for (const v of cells.roots) x[v] = arithmetic.times(own[v], b[v]);
    for (let c = cells.count - 1; c >= 0; c--) {
      for (let k = start[c]; k < start[c + 1]; k++) {
        const v = members[k];
        let sum = arithmetic.minus(null, out[v], x[top[c]]);
        for (let l = start[c]; l < start[c + 1]; l++)
          sum = arithmetic.plus(sum, this.local(v, members[l]), b[members[l]]);
        x[v] = sum;
      }
    }
    return x;
  }
}
