import { workspace } from '../dense/vector.js';
import { Determinant, isOdd } from '../numerics/determinant.js';
import { type Cost, SolvingFactor, worthOfElimination } from '../numerics/factor.js';
import type { Scales } from '../numerics/scaling.js';
import type { CompressedRows } from '../sparse/compressed-rows.js';
import { vectorOfParts } from '../sparse/typed-vector.js';
import type { Vector } from '../sparse/vector.js';
import type { Counts } from './factorize.js';
import { solveScaled, type SparseEntries, sparseEntries } from './one-vector.js';
import type { RowFactors } from './row-elimination.js';

/** The factor of R·J·C in sparse rows. Selected inversion needs fronts, so entries of J⁻¹ come from the next way. */
export class RowLu<T> extends SolvingFactor<T> {
  readonly #entries: SparseEntries;
  /** Where the entries of each row begin that a solve reads. */
  readonly #firstRead: Int32Array;

  constructor(
    matrix: CompressedRows<T>,
    readonly scales: Scales,
    readonly factors: RowFactors,
    private readonly cost: Cost,
    isStable = false,
    isCoupled = true,
  ) {
    super(matrix, isStable);
    const { pattern, parts } = factors;
    this.#entries = sparseEntries(pattern.columns, parts, matrix.size);
    this.#firstRead = isCoupled ? pattern.start : pattern.lowerStart;
  }

  get counts(): Counts {
    const { columns, flops } = this.factors.pattern;
    return { entries: columns.length, flops, delays: 0 };
  }

  get worthInSolves(): number {
    return worthOfElimination(this.cost);
  }

  /** The factor of the diagonal blocks alone, which are given. */
  ofDiagonalBlocks(blocks: CompressedRows<T>): RowLu<T> {
    return new RowLu(blocks, this.scales, this.factors, this.cost, false, false);
  }

  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const length = this.factors.parts.length * this.matrix.size;
    const [b, x] = [workspace(0, length), workspace(1, length)];
    const substitute = () => (isLeft ? this.#fromLeft(b, x) : this.#fromRight(b, x));
    return vectors.map((vector) => solveScaled(vector, this.scales, isLeft, b, x, substitute));
  }

  /**
   * J·x = b, block after block. One sum over a row subtracts both the unknowns of earlier blocks, which are final, and the
   * terms of the forward substitution with L. The back substitution with U then finishes the block.
   */
  #fromRight(b: Float64Array, x: Float64Array): void {
    const { rowAt, blockStart, start, pivotAt, columns } = this.factors.pattern;
    const [entries, firstRead] = [this.#entries, this.#firstRead];
    for (let block = 0; block + 1 < blockStart.length; block++) {
      const first = blockStart[block];
      const end = blockStart[block + 1];
      for (let k = first; k < end; k++) {
        entries.subtractDot(b, rowAt[k], x, firstRead[k], pivotAt[k]);
        entries.multiply(x, columns[pivotAt[k]], b, rowAt[k], pivotAt[k]);
      }
      for (let k = end - 2; k >= first; k--)
        entries.subtractDot(x, columns[pivotAt[k]], x, pivotAt[k] + 1, start[k + 1]);
    }
  }

  #fromLeft(b: Float64Array, x: Float64Array): void {
    const { rowAt, blockStart, start, pivotAt, columns } = this.factors.pattern;
    const [entries, firstRead] = [this.#entries, this.#firstRead];
    for (let block = blockStart.length - 2; block >= 0; block--) {
      const first = blockStart[block];
      const end = blockStart[block + 1];
      for (let k = first; k < end - 1; k++)
        entries.subtractMultiple(b, b, columns[pivotAt[k]], pivotAt[k] + 1, start[k + 1]);
      for (let k = end - 1; k >= first; k--) {
        entries.multiply(x, rowAt[k], b, columns[pivotAt[k]], pivotAt[k]);
        entries.subtractMultiple(b, x, rowAt[k], firstRead[k], pivotAt[k]);
      }
    }
  }

  determinant(): Determinant<T> {
    const { ring, size } = this.matrix;
    const { rowAt, pivotAt, columns } = this.factors.pattern;
    const pivots = vectorOfParts(
      ring,
      this.factors.parts.map((part) => part.subarray(columns.length)),
    );
    const determinant = new Determinant(ring);
    for (let k = 0; k < size; k++) determinant.times(pivots.get(k)!);
    if (
      isOdd(
        rowAt,
        pivotAt.map((at) => columns[at]),
      )
    )
      determinant.negate();
    determinant.unscale(this.scales);
    return determinant;
  }
}
