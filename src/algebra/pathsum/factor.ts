import { FailedPivot, isRefusal, type OrRefusal } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';
import { type Adjacency, neighborsOf, NONE, search } from '../graph/adjacency.js';
import { type Grouping, membersOf } from '../graph/grouping.js';
import { type Backend, backendFor } from '../kernels/backend.js';
import { Determinant, isOdd } from '../numerics/determinant.js';
import { isClearlyDominant } from '../numerics/dominance.js';
import { type Entries, type Factor, type Selection, worthOfElimination } from '../numerics/factor.js';
import type { Scales } from '../numerics/scaling.js';
import { singular } from '../numerics/singularity.js';
import { blocksOf } from '../rings/blocks-of.js';
import { type Blocks, wholeSquare } from '../rings/blocks.js';
import { rescale, type ResolvedRing } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { zeroVector } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';
import { Evaluation } from './evaluation.js';
import { blockLayout, type Layout, scalarLayout } from './layout.js';
import type { SweepOptions } from './sweep.js';

export type InverseOptions = Partial<SweepOptions> & Omit<ExecutionOptions, 'onProgress'>;

/** A sweep shares only its products among threads, and those of narrower blocks are too small for that. */
const SHARED_WIDTH = 48;

/** The two sweeps take about seven products for each block. */
export function backendOfSweeps({ start }: Grouping, options: InverseOptions): Backend {
  let flops = 0;
  for (let p = 1; p < start.length; p++)
    if (start[p] - start[p - 1] >= SHARED_WIDTH) flops += 14 * (start[p] - start[p - 1]) ** 3;
  return backendFor(flops, options);
}

/** The rings that a path-sum divides in: that of the entries, and that of their blocks. */
export interface Division<T> {
  readonly scalars: ResolvedRing<T>;
  readonly blocks: Blocks<T>;
}

/** A⁻¹ = C·(R·A·C)⁻¹·R in the caller's indices, by a path-sum on the scaled blocks of some groups. */
export class PathSumFactor<T> implements Factor<T> {
  readonly isDefinite: boolean;
  readonly worthInSolves = worthOfElimination({ flops: 0, entries: 0 });
  readonly sum: Evaluation<unknown>;
  private readonly layout: Layout<T>;
  /** A workspace for one entry. */
  readonly #room: Vector<T>;
  #isStable?: boolean;

  constructor(
    readonly matrix: CompressedRows<T>,
    readonly scales: Scales,
    readonly grouping: Grouping,
    options: InverseOptions,
    /** For a matrix that is to be positive definite, the rings that fail unless it is. */
    definite?: Division<T>,
  ) {
    const { scalars, blocks } = definite ?? {
      scalars: matrix.ring,
      blocks: blocksOf(matrix.ring).on(backendOfSweeps(grouping, options)),
    };
    this.#room = zeroVector(matrix.ring, 1);
    this.isDefinite = definite !== undefined;
    this.layout =
      grouping.count === grouping.size
        ? scalarLayout(matrix, scales, grouping, scalars)
        : blockLayout(matrix, scales, grouping, blocks, options.maxBytes);
    this.sum = new Evaluation(this.layout.matrix, options);
  }

  /** This factor once its upward sweep is done, or the refusal of a bad pivot, which has its group as its index. */
  swept(): OrRefusal<this> {
    const sweep = this.sum.trySweep();
    return isRefusal(sweep) ? sweep : this;
  }

  get hasCycles(): boolean {
    return this.sum.sweep().cyclic.size > 0;
  }

  /** Where the diagonal dominates, so do the pivots of a forest, and nothing grows. Cycles multiply explicit inverses. */
  get isStable(): boolean {
    return (this.#isStable ??=
      !this.matrix.ring.partNorms && !this.hasCycles && isClearlyDominant(this.matrix));
  }

  /** The scaled entries on a pattern of scalars, each from the element of its two groups. */
  #scalarsOn({ size, start, neighbors }: Adjacency, elementAt: (p: number, q: number) => unknown): Vector<T> {
    const { groupOf, placeOf } = this.grouping;
    const values = zeroVector(this.matrix.ring, neighbors.length);
    for (let i = 0; i < size; i++) {
      let element: unknown;
      for (let at = start[i], q = NONE; at < start[i + 1]; at++) {
        if (q !== groupOf[neighbors[at]]) element = elementAt(groupOf[i], (q = groupOf[neighbors[at]]));
        if (element !== null) this.layout.copyTo(values, at, element, placeOf[i], placeOf[neighbors[at]]);
      }
    }
    return values;
  }

  #read(element: unknown, i: number, j: number, first: number, second: number): T | null {
    if (element === null) return null;
    this.layout.copyTo(this.#room, 0, element, this.grouping.placeOf[i], this.grouping.placeOf[j]);
    const value = this.#room.get(0);
    return value === null ? null : rescale(this.matrix.ring, value, first, second);
  }

  /** Entry (i, j) of A⁻¹, from the element that holds it. */
  read(element: unknown, i: number, j: number): T | null {
    return this.#read(element, i, j, this.scales.columnScale[i], this.scales.rowScale[j]);
  }

  /** The same from a share of a pivot, which has the units of A itself. */
  readPivot(element: unknown, i: number, j: number): T | null {
    return this.#read(element, i, j, 1 / this.scales.rowScale[i], 1 / this.scales.columnScale[j]);
  }

  holding(): this {
    return this;
  }

  entriesOn(wanted: Adjacency): Entries<T> {
    const { sum, scales } = this;
    const diagonal = sum.diagonal();
    const values = this.#scalarsOn(wanted, (p, q) => (p === q ? diagonal[p] : sum.entry(p, q)));
    return { values: values.rescale(wanted, scales.columnScale, scales.rowScale) };
  }

  /** The blocks of Σ on the diagonal and on the edges of the block graph. */
  selection(): Selection<T> {
    const { grouping, sum } = this;
    const { groupOf } = grouping;
    const graph = sum.matrix.structure;
    return {
      get: (i, j) =>
        search(neighborsOf(graph, groupOf[i]), groupOf[j]) < 0
          ? undefined
          : this.read(sum.entry(groupOf[i], groupOf[j]), i, j),
      forEach(visit) {
        groupOf.forEach((p, i) =>
          neighborsOf(graph, p).forEach((q) => membersOf(grouping, q).forEach((j) => visit(i, j))),
        );
      },
    };
  }

  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const { layout } = this;
    const { rowScale, columnScale } = this.scales;
    return vectors.map((b) => {
      const parts = layout.split(b.scale(isLeft ? columnScale : rowScale), isLeft);
      const x = layout.join(this.sum.sweep().solve(parts, isLeft), isLeft);
      return x.scale(isLeft ? rowScale : columnScale);
    });
  }

  /** The product of the determinants of the biconnected components, each with its pivots in place of its self-loops. */
  determinant(): Determinant<T> {
    const { grouping, layout } = this;
    const determinant = new Determinant(this.matrix.ring);
    const blocks = blocksOf(this.matrix.ring);
    const sweep = this.sum.sweep();
    const loops = sweep.pivots();
    const includeComponent = (groups: ArrayLike<number>) => {
      const variables = Array.from(groups).flatMap((p) => Array.from(membersOf(grouping, p)));
      if (variables.length === 1)
        return determinant.times(this.#read(loops[groups[0]], variables[0], variables[0], 1, 1)!);
      const { count, pivots, rowOrder, columnOrder } = blocks.eliminate(
        variables.length,
        wholeSquare(variables.length),
        (front) =>
          variables.forEach((i, a) =>
            variables.forEach((j, b) => {
              const [p, q] = [grouping.groupOf[i], grouping.groupOf[j]];
              const value = this.#read(p === q ? loops[p] : layout.matrix.at(p, q), i, j, 1, 1);
              if (value !== null) blocks.addEntry(front, a, b, value);
            }),
          ),
      );
      if (count < variables.length)
        throw singular(this.matrix.ring, new FailedPivot(variables[columnOrder[count]]));
      for (let k = 0; k < count; k++) determinant.times(blocks.get(pivots, 0, k)!);
      if (isOdd(rowOrder, columnOrder)) determinant.negate();
    };
    const { components } = sweep;
    for (let c = 0; c < components.count; c++)
      includeComponent(components.members.subarray(components.start[c], components.start[c + 1]));
    for (const root of components.roots) includeComponent([root]);
    determinant.unscale(this.scales);
    return determinant;
  }
}
