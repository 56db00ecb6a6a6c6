import type { RingMatrix } from '../../matrix/ring-matrix.js';
import { epsilonOf } from '../../rings/defaults.js';
import { singularPivot, type Sum } from '../arithmetic.js';

/**
 * A path-sum cannot choose its pivots, so in a ring that rounds it must notice a bad one. There are two kinds: a
 * pivot that is no more than the rounding error of its terms, and one so small that what it adds to another
 * vertex drowns that vertex's own entries.
 */
export class AccuracyGuard<T> {
  /** Side by side for each vertex: the size of J[v, v], and a running first-order bound on its self-loop's error. */
  private readonly state: Float64Array;
  private scales?: Float64Array;
  /** The error allowed for each term of a pivot: that of a product and of a sum. */
  private readonly rounding: number;

  constructor(
    private readonly matrix: RingMatrix<T>,
    private readonly norm: (a: T) => number,
    private readonly maxGrowth: number,
  ) {
    this.rounding = 2 * epsilonOf(matrix.ring);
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
        const magnitude = this.norm(values[at]);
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

  /** Records that the cycles through `member` went into the self-loop of `top`. */
  absorb(top: number, loop: T, member: number, out: Sum<T>, into: Sum<T>): void {
    this.state[2 * top + 1] += this.checkGrowth(top, loop, member);
    // Norms of blocks say too little for errors to be carried from one vertex to the next.
    if (!this.matrix.ring.shape && out !== null && into !== null)
      this.state[2 * top + 1] += this.norm(into) * this.state[2 * member + 1] * this.norm(out);
  }

  checkPivot(v: number, pivot: T, rounding = 0): void {
    if (this.norm(pivot) <= this.state[2 * v + 1] + rounding)
      throw singularPivot(v, 'its pivot is zero up to rounding');
  }
}

/** The defaults leave about ten digits: with blocks, the error grows as the square of the growth. */
export function guardFor<T>(matrix: RingMatrix<T>, maxGrowth?: number): AccuracyGuard<T> | undefined {
  const { ring } = matrix;
  if (!ring.norm) return undefined;
  return new AccuracyGuard(matrix, ring.norm.bind(ring), maxGrowth ?? (ring.shape ? 2e3 : 1e6));
}
