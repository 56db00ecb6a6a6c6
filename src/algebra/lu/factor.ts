import { type Adjacency, identityOrder, owners, sortByKey } from '../graph/adjacency.js';
import { Determinant, isOdd } from '../numerics/determinant.js';
import {
  type Entries,
  type Factor,
  type Selection,
  widerIfQuicker,
  worthOfElimination,
} from '../numerics/factor.js';
import type { Scales } from '../numerics/scaling.js';
import { rescale } from '../rings/resolved.js';
import { CompressedRows, unitColumn } from '../sparse/compressed-rows.js';
import { zeroVector } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';
import { type LuAnalysis, planLu, plannedEntries } from './analysis.js';
import type { Counts, LuParts } from './factorize.js';
import { FlatFronts } from './flat-fronts.js';
import { solveFlat } from './flat-substitute.js';
import { invertLu } from './invert.js';
import { IS_OUTSIDE, IS_ZERO, Locator } from './locator.js';
import { Substitution } from './substitute.js';

/** From this many right-hand sides on, products with blocks are quicker than one solve after another. */
const MANY_VECTORS = 8;

/** Σ on the rows and columns that a front eliminates: its first rows, and the rest of its first columns. */
interface InversePanel<B> {
  readonly top: B;
  readonly below: B;
}

/** What the maker of an elimination knows beyond its numbers. */
export interface LuOrigin<T> {
  /** The balanced units, if the elimination ran in others. */
  readonly scales?: Scales;
  readonly isStable?: boolean;
  /** Factorizes the same matrix in the same way on another analysis, unless that fails. */
  readonly refactor?: (analysis: LuAnalysis) => SparseLu<T> | undefined;
}

/** J⁻¹ = C·(R·J·C)⁻¹·R, from the fronts of the scaled matrix. */
export class SparseLu<T, B = unknown> implements Factor<T> {
  readonly matrix: CompressedRows<T>;
  readonly scales: Scales;
  readonly isDefinite: boolean = false;
  readonly isStable: boolean;
  readonly #refactor?: LuOrigin<T>['refactor'];
  #selection?: Selection<T>;
  #locator?: Locator<B>;

  constructor(
    readonly parts: LuParts<T, B>,
    { scales = parts.scales, isStable = false, refactor }: LuOrigin<T> = {},
  ) {
    [this.matrix, this.scales, this.isStable, this.#refactor] = [parts.matrix, scales, isStable, refactor];
  }

  get counts(): Counts {
    const { tree, coupling } = this.parts;
    return { ...tree.counts, entries: tree.counts.entries + (coupling?.values.length ?? 0) };
  }

  get epsilon(): number {
    return this.parts.blocks.ring.epsilon;
  }

  get worthInSolves(): number {
    return worthOfElimination(this.parts.analysis.plan);
  }

  /** The factor of the diagonal blocks alone, which are given. */
  ofDiagonalBlocks(blocks: CompressedRows<T>): SparseLu<T, B> {
    return new SparseLu({ ...this.parts, matrix: blocks, coupling: undefined }, { scales: this.scales });
  }

  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const { blocks, analysis, tree, scales } = this.parts;
    if (tree instanceof FlatFronts && vectors.length < MANY_VECTORS)
      return vectors.map((vector) => solveFlat(tree as FlatFronts<T>, this.parts, vector, isLeft));
    const { rowScale, columnScale } = scales;
    const b = blocks.zeros(analysis.pattern.size, vectors.length);
    vectors.forEach((vector, k) => {
      const scaled = vector.scale(isLeft ? columnScale : rowScale);
      for (let i = 0; i < vector.length; i++) blocks.addFrom(b, i, k, scaled, i);
    });
    const x = new Substitution(this.parts, b, isLeft).run();
    return vectors.map((_, k) => this.#columnOf(x, k).scale(isLeft ? rowScale : columnScale));
  }

  #columnOf(x: B, k: number): Vector<T> {
    const column = zeroVector(this.matrix.ring, this.matrix.size);
    for (let i = 0; i < column.length; i++) this.parts.blocks.copyTo(column, i, x, i, k);
    return column;
  }

  /** After a failed pivot, the vector that the factor takes to zero, with 1 for the variable that had none. */
  nullVector(variable: number): Vector<T> {
    const { blocks, analysis, scales } = this.parts;
    const substitution = new Substitution(this.parts, blocks.zeros(analysis.pattern.size, 1));
    blocks.addFrom(substitution.x, variable, 0, unitColumn(this.matrix, variable), variable);
    for (let s = analysis.count - 1; s >= 0; s--) substitution.backward(s);
    return this.#columnOf(substitution.x, 0).scale(scales.columnScale);
  }

  holding(wanted: Adjacency, solves?: number): SparseLu<T> | undefined {
    const wider = this.#refactor && this.widerAnalysis(wanted, solves);
    return wider ? this.#refactor(wider) : this;
  }

  entriesOn(wanted: Adjacency): Entries<T> {
    const { rowOf, frontOf } = this.#locate(wanted);
    const { analysis, blocks, scales, tree } = this.parts;
    const [values, locator] = [zeroVector(this.matrix.ring, rowOf.length), this.#locator!];
    const { start, order } = sortByKey(
      frontOf.map((s) => s - IS_OUTSIDE),
      analysis.count - IS_OUTSIDE,
    );
    const read = (s: number, square?: B) => {
      for (let k = start[s - IS_OUTSIDE]; k < start[s - IS_OUTSIDE + 1]; k++) {
        const at = order[k];
        locator.find(rowOf[at], wanted.neighbors[at]);
        if (!square) values.set(at, tree.reciprocals[wanted.neighbors[at]]);
        else blocks.copyTo(values, at, square, locator.column, locator.row);
      }
    };
    for (let s = 0; s < analysis.count; s++) if (!tree.fronts[s]) read(s);
    invertLu(this.parts, read);
    return {
      values: values.rescale(wanted, scales.columnScale, scales.rowScale),
      isMissing: frontOf.includes(IS_OUTSIDE)
        ? Uint8Array.from(frontOf, (s) => Number(s === IS_OUTSIDE))
        : undefined,
    };
  }

  selection(): Selection<T> {
    if (this.#selection) return this.#selection;
    const { analysis, blocks, tree } = this.parts;
    const [panels, all] = [new Array<InversePanel<B>>(analysis.count), identityOrder(analysis.pattern.size)];
    invertLu(this.parts, (s, square) => {
      const [count, size] = [tree.fronts[s]!.rows.length, blocks.ring.shapeOf(square)[0]];
      const own = all.subarray(0, count);
      panels[s] = {
        top: blocks.pick(square, own, all.subarray(0, size)),
        below: blocks.pick(square, all.subarray(count, size), own),
      };
    });
    this.#locator ??= new Locator(analysis, tree.fronts);
    const entry = zeroVector(this.matrix.ring, 1);
    return (this.#selection = {
      get: (i, j) => this.#entry(i, j, panels, entry),
      forEach(visit) {
        tree.reciprocals.forEach((_, row) => visit(analysis.columnOfRow[row], row));
        for (const front of tree.fronts) {
          if (!front) continue;
          for (const i of front.columns) for (const j of [...front.rows, ...front.borderRows]) visit(i, j);
          for (const i of front.borderColumns) for (const j of front.rows) visit(i, j);
        }
      },
    });
  }

  /** The product of the pivots, with the sign of the permutation that pairs their rows with their columns. */
  determinant(): Determinant<T> {
    const { matrix, scales, blocks, tree, analysis } = this.parts;
    const determinant = new Determinant(matrix.ring);
    const columnOfRow = analysis.columnOfRow.slice();
    for (let s = 0; s < analysis.count; s++) {
      const front = tree.fronts[s];
      if (!front) {
        const i = analysis.fronts.order[analysis.fronts.firstColumn[s]];
        const j = columnOfRow[i];
        determinant.times(rescale(matrix.ring, matrix.at(i, j)!, scales.rowScale[i], scales.columnScale[j]));
        continue;
      }
      front.rows.forEach((row, k) => {
        determinant.times(blocks.get(front.pivots, 0, k)!);
        columnOfRow[row] = front.columns[k];
      });
      if (tree.remainders.has(s))
        front.borderRows.forEach((row, k) => (columnOfRow[row] = front.borderColumns[k]));
    }
    if (isOdd(identityOrder(matrix.size), columnOfRow)) determinant.negate();
    determinant.unscale(scales);
    return determinant;
  }

  /** `room` is a workspace for one entry. */
  #entry(i: number, j: number, panels: InversePanel<B>[], room: Vector<T>): T | null | undefined {
    const { blocks, tree, scales } = this.parts;
    const locator = this.#locator!;
    const s = locator.find(i, j);
    if (s < 0) return s === IS_ZERO ? null : undefined;
    const front = tree.fronts[s];
    if (front) {
      const [{ column, row }, count] = [locator, front.rows.length];
      if (column < count) blocks.copyTo(room, 0, panels[s].top, column, row);
      else blocks.copyTo(room, 0, panels[s].below, column - count, row);
    }
    const value = front ? room.get(0) : tree.reciprocals[j];
    return value === null
      ? null
      : rescale(this.matrix.ring, value, scales.columnScale[i], scales.rowScale[j]);
  }

  /** The row and the front of each wanted entry. */
  #locate(wanted: Adjacency) {
    const locator = (this.#locator ??= new Locator(this.parts.analysis, this.parts.tree.fronts));
    const rowOf = owners(wanted);
    return { rowOf, frontOf: rowOf.map((i, at) => locator.find(i, wanted.neighbors[at])) };
  }

  /** An analysis whose fronts hold the wanted entries, if that is predicted to be quicker than solving for them. */
  widerAnalysis(wanted: Adjacency, solves?: number): LuAnalysis | undefined {
    const { frontOf } = this.#locate(wanted);
    if (!frontOf.includes(IS_OUTSIDE)) return undefined;
    const { matrix, analysis, blocks, options } = this.parts;
    function widen() {
      const { plan, complete } = planLu(matrix, analysis.columnOfRow, options, { wanted });
      return { cost: plan, bytes: plannedEntries(plan) * blocks.bytesPerEntry, complete };
    }
    solves ??= new Set(wanted.neighbors.filter((_, at) => frontOf[at] === IS_OUTSIDE)).size;
    // A solve also passes over the entries between the diagonal blocks, which are not in the plan.
    const own = { flops: 0, entries: Math.max(analysis.plan.entries, this.counts.entries / 2) };
    return widerIfQuicker(solves, own, widen, options.maxBytes)?.complete();
  }
}
