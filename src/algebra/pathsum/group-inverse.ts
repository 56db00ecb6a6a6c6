import { type Grouping, membersOf } from '../graph/grouping.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import { Determinant, isOdd } from '../numerics/determinant.js';
import { rescale, type Scales, scaleVector } from '../numerics/scaling.js';
import { singular, type Solver, type Vector } from '../numerics/singularity.js';
import { blocksOf } from '../rings/blocks-of.js';
import type { Blocks } from '../rings/blocks.js';
import type { Ring } from '../rings/ring.js';
import { Evaluation } from './evaluation.js';
import { blockLayout, type Layout, scalarLayout } from './layout.js';
import type { SweepOptions } from './sweep.js';

export interface InverseOptions extends Partial<SweepOptions> {
  readonly maxBytes: number;
}

/** The rings that a path-sum divides in: that of the entries, and that of their blocks. */
export interface Division<T> {
  readonly scalars: Ring<T>;
  readonly blocks: Blocks<T>;
}

/** A⁻¹ = C·(R·A·C)⁻¹·R in the caller's indices, by a path-sum on the scaled blocks of some groups. */
export class GroupInverse<T> implements Solver<T> {
  readonly sum: Evaluation<unknown>;
  private readonly layout: Layout<T>;

  constructor(
    readonly matrix: RingMatrix<T>,
    readonly scales: Scales,
    readonly grouping: Grouping,
    options: InverseOptions,
    { scalars, blocks }: Division<T> = { scalars: matrix.ring, blocks: blocksOf(matrix.ring) },
  ) {
    this.layout =
      grouping.count === grouping.size
        ? scalarLayout(matrix, scales, grouping, scalars)
        : blockLayout(matrix, scales, grouping, blocks, options.maxBytes);
    this.sum = new Evaluation(this.layout.matrix, options);
    this.sum.sweep();
  }

  #read(element: unknown, i: number, j: number, first: number, second: number): T | null {
    const value =
      element === null ? null : this.layout.read(element, this.grouping.placeOf[i], this.grouping.placeOf[j]);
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

  diagonal(): Vector<T> {
    const elements = this.sum.diagonal();
    const diagonal = new Array<T | null>(this.grouping.size);
    for (let i = 0; i < diagonal.length; i++)
      diagonal[i] = this.read(elements[this.grouping.groupOf[i]], i, i);
    return diagonal;
  }

  solve(b: Vector<T>, isLeft = false): Vector<T> {
    const { layout } = this;
    const { ring } = this.matrix;
    const { rowScale, columnScale } = this.scales;
    const parts = layout.split(scaleVector(ring, b, isLeft ? columnScale : rowScale), isLeft);
    const x = layout.join(this.sum.sweep().solve(parts, isLeft), isLeft);
    return scaleVector(ring, x, isLeft ? rowScale : columnScale, x);
  }

  solveLeft(c: Vector<T>): Vector<T> {
    return this.solve(c, true);
  }

  /** The product over the cells of the determinant on their members, with all that hangs from those in their loops. */
  determinant(): Determinant<T> {
    const { grouping, layout } = this;
    const determinant = new Determinant(this.matrix.ring);
    const blocks = blocksOf(this.matrix.ring);
    const sweep = this.sum.sweep();
    const loops = sweep.dressedLoops();
    const takeCell = (groups: ArrayLike<number>) => {
      const variables = Array.from(groups).flatMap((p) => Array.from(membersOf(grouping, p)));
      if (variables.length === 1) return determinant.times(layout.read(loops[groups[0]], 0, 0)!);
      const { count, pivots, rowOrder, columnOrder } = blocks.eliminate(
        variables.length,
        variables.length,
        0,
        (front) =>
          variables.forEach((i, a) =>
            variables.forEach((j, b) => {
              const [p, q] = [grouping.groupOf[i], grouping.groupOf[j]];
              const value = this.#read(p === q ? loops[p] : layout.matrix.at(p, q), i, j, 1, 1);
              if (value !== null) blocks.addEntry(front, a, b, value);
            }),
          ),
      );
      if (count < variables.length) throw singular(variables[columnOrder[count]]);
      for (let k = 0; k < count; k++) determinant.times(blocks.get(pivots, 0, k)!);
      if (isOdd(rowOrder, columnOrder)) determinant.negate();
    };
    const { cells } = sweep;
    for (let c = 0; c < cells.count; c++)
      takeCell(cells.members.subarray(cells.start[c], cells.start[c + 1]));
    for (const root of cells.roots) takeCell([root]);
    determinant.unscale(this.scales.rowScale);
    determinant.unscale(this.scales.columnScale);
    return determinant;
  }
}
