import { CompressedRows } from '../sparse/compressed-rows.js';
import { singularPivot, type Sum } from './arithmetic.js';

/**
 * A path-sum cannot choose its pivots, so in a ring that rounds it must notice a bad one. There are two kinds. One is
 * no larger than the rounding error of its terms. The other is so small that what it adds to another vertex is far
 * larger than that vertex's own entries, whose digits are then lost.
 */
export class AccuracyGuard<T> {
  /** Side by side for each vertex: the size of J[v, v], and a running first-order bound on its self-loop's error. */
  private readonly state: Float64Array;
  private scales?: Float64Array;
  /** The error allowed for each term of a pivot: that of a product and of a sum. */
  private readonly rounding: number;

  constructor(
    private readonly matrix: CompressedRows<T>,
    private readonly norm: (a: T) => number,
    private readonly maxGrowth: number,
  ) {
    this.rounding = 2 * matrix.ring.epsilon;
    this.state = new Float64Array(2 * matrix.size);
    for (let v = 0; v < matrix.size; v++)
      this.state[2 * v + 1] = this.rounding * (this.state[2 * v] = norm(matrix.at(v, v)!));
  }

  /** The largest entry in v's row or in its column, whichever is smaller. Definite matrices never need it. */
  private scaleOf(v: number): number {
    if (this.scales) return this.scales[v];
    const { size, pattern, values } = this.matrix;
    const [inRow, inColumn] = [new Float64Array(size), new Float64Array(size)];
    for (let i = 0; i < size; i++) {
      for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) {
        const magnitude = this.norm(values.get(at) as T);
        inRow[i] = Math.max(inRow[i], magnitude);
        inColumn[pattern.neighbors[at]] = Math.max(inColumn[pattern.neighbors[at]], magnitude);
      }
    }
    return (this.scales = inRow.map((largest, i) => Math.min(largest, inColumn[i])))[v];
  }

  /** Checks a partial sum of v's self-loop, whose last term came through `source`. Returns its rounding error. */
  checkGrowth(v: number, loop: T, source: number): number {
    const magnitude = this.norm(loop);
    const hasGrown =
      magnitude > this.maxGrowth * this.state[2 * v] && magnitude > this.maxGrowth * this.scaleOf(v);
    if (hasGrown || !Number.isFinite(magnitude))
      throw singularPivot(source, 'its pivot is so small that the result would lose its accuracy');
    return (this.rounding / 4) * magnitude;
  }

  /** Records that the cycles through `member` went into the self-loop of `cutVertex`. */
  absorb(cutVertex: number, loop: T, member: number, upper: Sum<T>, lower: Sum<T>): void {
    this.state[2 * cutVertex + 1] += this.checkGrowth(cutVertex, loop, member);
    // Norms of blocks say too little for errors to be carried from one vertex to the next.
    if (!this.matrix.ring.shape && upper !== null && lower !== null)
      this.state[2 * cutVertex + 1] += this.norm(lower) * this.state[2 * member + 1] * this.norm(upper);
  }

  checkPivot(v: number, pivot: T, rounding = 0): void {
    if (this.norm(pivot) <= this.state[2 * v + 1] + rounding)
      throw singularPivot(v, 'its pivot is zero up to rounding');
  }
}

/**
 * The error is about ε times the growth, so the default of 1e6 leaves ten digits. With blocks it grows as the square of
 * the growth, and with each order of derivatives by one more power, so their defaults are roots of about that.
 */
export function guardFor<T>(matrix: CompressedRows<T>, maxGrowth?: number): AccuracyGuard<T> | undefined {
  const { ring } = matrix;
  if (!ring.norm) return undefined;
  const orders = Math.log2(ring.partNorms?.(ring.one(1)).length ?? 1) + (ring.shape ? 1 : 0);
  return new AccuracyGuard(
    matrix,
    ring.norm.bind(ring),
    maxGrowth ?? (orders ? 4e6 ** (1 / (1 + orders)) : 1e6),
  );
}
