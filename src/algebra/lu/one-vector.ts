// What the solves for one real or complex vector share. They work in arrays in which the imaginary parts lie `gap` after
// the real ones.
import { type Scales, scalesOfSolve } from '../numerics/scaling.js';
import type { Vector } from '../sparse/vector.js';

/** J⁻¹·b or b·J⁻¹, where `substitute` writes the solution of the scaled system to x and uses up its b. */
export function solveScaled<T>(
  vector: Vector<T>,
  scales: Scales,
  isLeft: boolean,
  b: Float64Array,
  x: Float64Array,
  substitute: () => void,
): Vector<T> {
  const { length, parts } = vector;
  const [inner, outer] = scalesOfSolve(scales, isLeft);
  const solution = vector.zeros();
  for (let k = 0, gap = 0; k < parts!.length; k++, gap += length)
    for (let i = 0, part = parts![k]; i < length; i++) b[gap + i] = part[i] * inner[i];
  substitute();
  for (let k = 0, gap = 0; k < parts!.length; k++, gap += length)
    for (let i = 0, part = solution.parts![k]; i < length; i++) part[i] = x[gap + i] * outer[i];
  return solution;
}

/** Real entries in sparse rows. Each method takes a range of them, from `first` up to `end`. */
export class SparseEntries {
  constructor(
    readonly columns: Int32Array,
    readonly re: Float64Array,
  ) {}

  /** y[to] −= Σ entry·x[its column] */
  subtractDot(y: Float64Array, to: number, x: Float64Array, first: number, end: number): void {
    const { columns, re } = this;
    let sum = y[to];
    for (let at = first; at < end; at++) sum -= re[at] * x[columns[at]];
    y[to] = sum;
  }

  /** y[its column] −= x[from]·entry */
  subtractMultiple(y: Float64Array, x: Float64Array, from: number, first: number, end: number): void {
    const { columns, re } = this;
    const factor = x[from];
    for (let at = first; at < end; at++) y[columns[at]] -= factor * re[at];
  }

  /** y[to] = x[from]·entry */
  multiply(y: Float64Array, to: number, x: Float64Array, from: number, at: number): void {
    y[to] = x[from] * this.re[at];
  }
}

class ComplexEntries extends SparseEntries {
  constructor(
    columns: Int32Array,
    re: Float64Array,
    private readonly im: Float64Array,
    private readonly gap: number,
  ) {
    super(columns, re);
  }

  override subtractDot(y: Float64Array, to: number, x: Float64Array, first: number, end: number): void {
    const { columns, re, im, gap } = this;
    let sumRe = y[to];
    let sumIm = y[to + gap];
    for (let at = first; at < end; at++) {
      const j = columns[at];
      sumRe -= re[at] * x[j] - im[at] * x[j + gap];
      sumIm -= re[at] * x[j + gap] + im[at] * x[j];
    }
    y[to] = sumRe;
    y[to + gap] = sumIm;
  }

  override subtractMultiple(
    y: Float64Array,
    x: Float64Array,
    from: number,
    first: number,
    end: number,
  ): void {
    const { columns, re, im, gap } = this;
    const xRe = x[from];
    const xIm = x[from + gap];
    for (let at = first; at < end; at++) {
      y[columns[at]] -= xRe * re[at] - xIm * im[at];
      y[columns[at] + gap] -= xRe * im[at] + xIm * re[at];
    }
  }

  override multiply(y: Float64Array, to: number, x: Float64Array, from: number, at: number): void {
    const { re, im, gap } = this;
    const xRe = x[from];
    const xIm = x[from + gap];
    y[to] = xRe * re[at] - xIm * im[at];
    y[to + gap] = xRe * im[at] + xIm * re[at];
  }
}

/** Entries with one part or two, for vectors of this length. */
export function sparseEntries(
  columns: Int32Array,
  [re, im]: readonly Float64Array[],
  length: number,
): SparseEntries {
  return im ? new ComplexEntries(columns, re, im, length) : new SparseEntries(columns, re);
}
