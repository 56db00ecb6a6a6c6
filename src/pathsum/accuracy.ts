import type { RingMatrix } from '../matrix/ring-matrix.js';
import { singularPivot, type Sum } from './arithmetic.js';

/** The error allowed for each term of a pivot. */
const ROUNDING = 2 * Number.EPSILON;

/**
 * A path-sum cannot choose its pivots, so in a ring that rounds it must notice a bad one. There are two kinds: a
 * pivot that is no more than the rounding error of its terms, and one so small that what it adds to another
 * vertex drowns that vertex's own entries.
 */
export class AccuracyGuard<T> {
  /** The size past which a vertex's self-loop has drowned its entries. */
  private readonly ceiling: Float64Array;
  /** A running first-order bound on the error of each self-loop. */
  private readonly noise: Float64Array;

  constructor(
    { size, pattern, values }: RingMatrix<T>,
    private readonly norm: (a: T) => number,
    /** Norms of blocks say too little for errors to be carried from one vertex to the next. */
    private readonly isScalar: boolean,
    maxGrowth: number,
  ) {
    const inRow = new Float64Array(size);
    const inColumn = new Float64Array(size);
    this.noise = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) {
        const j = pattern.neighbors[at];
        const magnitude = norm(values[at]);
        inRow[i] = Math.max(inRow[i], magnitude);
        inColumn[j] = Math.max(inColumn[j], magnitude);
        if (i === j) this.noise[i] = ROUNDING * magnitude;
      }
    }
    this.ceiling = inRow.map((largest, v) => maxGrowth * Math.min(largest, inColumn[v]));
  }

  /** Checks a partial sum of v's self-loop, whose last term came through `source`. Returns its rounding error. */
  checkGrowth(v: number, loop: T, source: number): number {
    const magnitude = this.norm(loop);
    if (magnitude > this.ceiling[v] || !Number.isFinite(magnitude))
      throw singularPivot(source, 'its pivot is so small that the result would lose its accuracy');
    return (ROUNDING / 4) * magnitude;
  }

  /** Records that the cycles through `member` went into the self-loop of `top`. */
  absorb(top: number, loop: T, member: number, out: Sum<T>, into: Sum<T>): void {
    this.noise[top] += this.checkGrowth(top, loop, member);
    if (this.isScalar && out !== null && into !== null)
      this.noise[top] += this.norm(into) * this.noise[member] * this.norm(out);
  }

  checkPivot(v: number, pivot: T, rounding = 0): void {
    if (this.norm(pivot) <= this.noise[v] + rounding)
      throw singularPivot(v, 'its pivot is zero up to rounding');
  }
}

/** With blocks, the error grows as the square of the growth. */
export function guardFor<T>(matrix: RingMatrix<T>, maxGrowth?: number): AccuracyGuard<T> | undefined {
  const { ring } = matrix;
  if (!ring.norm) return undefined;
  return new AccuracyGuard(matrix, ring.norm.bind(ring), !ring.shape, maxGrowth ?? (ring.shape ? 2e3 : 1e6));
}
