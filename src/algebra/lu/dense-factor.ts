// A small or nearly full matrix is eliminated as one square. It gains nothing from an ordering, and if it proves well
// conditioned in the simplest units, it needs no matching either.
import { DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import type { ExecutionOptions } from '../../core/execution.js';
import { Meter } from '../../core/progress.js';
import type { Packed } from '../dense/block.js';
import { backendFor } from '../kernels/backend.js';
import { Determinant, isOdd } from '../numerics/determinant.js';
import { SolvingFactor, worthOfElimination } from '../numerics/factor.js';
import { type Scales, scalesByLargest, scalesOfSolve } from '../numerics/scaling.js';
import { blocksOf } from '../rings/blocks-of.js';
import { type Blocks, type Elimination, wholeSquare } from '../rings/blocks.js';
import type { CompressedRows } from '../sparse/compressed-rows.js';
import type { Vector } from '../sparse/vector.js';
import type { Counts } from './factorize.js';

/** Up to this size, a whole square is eliminated in less time than the analysis of its pattern would take. */
const SMALL_SIZE = 24;
/** A matrix with a larger share of entries cannot be block triangular with two like blocks, which would save most of the work. */
const FULL_SHARE = 0.8;

/** The factor of R·J·C in one square, for real or complex numbers. */
export class DenseLu<T> extends SolvingFactor<T> {
  readonly hasUnbalancedScales = true;

  private constructor(
    matrix: CompressedRows<T>,
    readonly scales: Scales,
    private readonly blocks: Blocks<T, Packed>,
    private readonly factors: Elimination<Packed>,
  ) {
    super(matrix);
  }

  /** Undefined unless the matrix suits this way, and each of its rows has a pivot. */
  static of<T>(matrix: CompressedRows<T>, options: ExecutionOptions): DenseLu<T> | undefined {
    const { ring, size, values } = matrix;
    if (size === 0 || (size > SMALL_SIZE && values.length < FULL_SHARE * size * size)) return undefined;
    const scales = scalesByLargest(matrix);
    if (!scales) return undefined;
    const own = blocksOf(ring) as Blocks<T, Packed>;
    // A sparse factor may still fit.
    if (2 * size * size * own.bytesPerEntry > (options.maxBytes ?? DEFAULT_MAX_BYTES)) return undefined;
    const backend = backendFor(size ** 3, options);
    const blocks = backend.threads > 1 || backend.blas ? own.on(backend) : own;
    const meter = new Meter('factorization', 1, options.onProgress);
    const factors = blocks.eliminate(size, wholeSquare(size), (square) => assemble(square, matrix, scales));
    meter.finish();
    return factors.count === size ? new DenseLu(matrix, scales, blocks, factors) : undefined;
  }

  get counts(): Counts {
    const { size } = this.matrix;
    return { entries: size * size, flops: Math.round((size * (size - 1) * (4 * size + 1)) / 6), delays: 0 };
  }

  get worthInSolves(): number {
    const { entries, flops } = this.counts;
    return worthOfElimination({ entries: entries / 2, flops: flops / 2 });
  }

  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const { blocks, scales } = this;
    const { triangles, rowOrder, columnOrder } = this.factors;
    const [size, count] = [this.matrix.size, vectors.length];
    const [inner, outer] = scalesOfSolve(scales, isLeft);
    const [from, to] = isLeft ? [columnOrder, rowOrder] : [rowOrder, columnOrder];
    const [b, x] = [blocks.zeros(size, count), blocks.zeros(size, count)];
    for (let k = 0; k < count; k++)
      for (let part = 0, at = b.offset + k; part < b.parts; part++)
        for (let i = 0, numbers = vectors[k].parts![part]; i < size; i++, at += count)
          b.data[at] = numbers[i] * inner[i];
    blocks.divideAt(x, to, triangles, isLeft, b, from, isLeft);
    blocks.divideAt(x, to, triangles, !isLeft, x, to, isLeft);
    return vectors.map((vector, k) => {
      const solution = vector.zeros();
      for (let part = 0, at = x.offset + k; part < x.parts; part++)
        for (let i = 0, numbers = solution.parts![part]; i < size; i++, at += count)
          numbers[i] = x.data[at] * outer[i];
      return solution;
    });
  }

  determinant(): Determinant<T> {
    const { pivots, rowOrder, columnOrder } = this.factors;
    const determinant = new Determinant(this.matrix.ring);
    for (let k = 0; k < pivots.columns; k++) determinant.times(this.blocks.get(pivots, 0, k)!);
    if (isOdd(rowOrder, columnOrder)) determinant.negate();
    determinant.unscale(this.scales);
    return determinant;
  }
}

function assemble<T>(
  { data, offset, area }: Packed,
  { pattern, values }: CompressedRows<T>,
  { rowScale, columnScale }: Scales,
): void {
  const { size, start, neighbors } = pattern;
  for (let part = 0; part < values.parts!.length; part++)
    for (let i = 0, row = offset + part * area, numbers = values.parts![part]; i < size; i++, row += size)
      for (let at = start[i], end = start[i + 1], scale = rowScale[i]; at < end; at++)
        data[row + neighbors[at]] = numbers[at] * (scale * columnScale[neighbors[at]]);
}
