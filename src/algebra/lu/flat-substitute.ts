// The solve of substitute.ts for one vector and flat fronts. It reads each entry of the factor once, so copying the factor to
// the kernels would cost more than the arithmetic.
import { REAL } from '../kernels/numbers.js';
import type { Operand } from '../sparse/vector.js';
import type { LuAnalysis } from './analysis.js';
import { CHUNK, type FlatFronts, INDICES, NUMBERS, TABLE_INTS } from './flat-fronts.js';
import { sparseEntries, workspace } from './one-vector.js';

/** The numbers of a vector on the rows or columns of one front. */
class FrontVector {
  protected readonly own: Float64Array;

  constructor(
    /** The length of whole vectors, and the most of a front. They are the distances between the parts of a number. */
    protected readonly length: number,
    protected readonly largest: number,
  ) {
    this.own = workspace(2, 2 * largest);
  }

  /** own[k] = x[indices[list + k]] for k from `first` up to `end`. */
  gather(x: Float64Array, indices: Int32Array, list: number, first: number, end: number): void {
    for (let k = first, { own } = this; k < end; k++) own[k] = x[indices[list + k]];
  }

  scatter(x: Float64Array, indices: Int32Array, list: number, end: number): void {
    for (let k = 0, { own } = this; k < end; k++) x[indices[list + k]] = own[k];
  }

  /** own[k] −= Σ entry·own[j] for j from `first` up to `end`. The entries lie `step` apart, in a block of this area. */
  subtractDot(
    k: number,
    numbers: Float64Array,
    at: number,
    step: number,
    _area: number,
    first: number,
    end: number,
  ): void {
    const { own } = this;
    let even = own[k];
    let odd = 0;
    let j = first;
    for (; j + 1 < end; j += 2, at += 2 * step) {
      even -= numbers[at] * own[j];
      odd -= numbers[at + step] * own[j + 1];
    }
    own[k] = j < end ? even + odd - numbers[at] * own[j] : even + odd;
  }

  multiply(k: number, numbers: Float64Array, at: number, _area: number): void {
    this.own[k] *= numbers[at];
  }
}

class ComplexFrontVector extends FrontVector {
  override gather(x: Float64Array, indices: Int32Array, list: number, first: number, end: number): void {
    super.gather(x, indices, list, first, end);
    for (let k = first; k < end; k++) this.own[this.largest + k] = x[this.length + indices[list + k]];
  }

  override scatter(x: Float64Array, indices: Int32Array, list: number, end: number): void {
    super.scatter(x, indices, list, end);
    for (let k = 0; k < end; k++) x[this.length + indices[list + k]] = this.own[this.largest + k];
  }

  override subtractDot(
    k: number,
    numbers: Float64Array,
    at: number,
    step: number,
    area: number,
    first: number,
    end: number,
  ): void {
    const { own, largest } = this;
    let re = own[k];
    let im = own[largest + k];
    for (let j = first; j < end; j++, at += step) {
      re -= numbers[at] * own[j] - numbers[at + area] * own[largest + j];
      im -= numbers[at] * own[largest + j] + numbers[at + area] * own[j];
    }
    own[k] = re;
    own[largest + k] = im;
  }

  override multiply(k: number, numbers: Float64Array, at: number, area: number): void {
    const { own, largest } = this;
    const re = own[k];
    own[k] = re * numbers[at] - own[largest + k] * numbers[at + area];
    own[largest + k] = re * numbers[at + area] + own[largest + k] * numbers[at];
  }
}

/** On the way up, b[A] ← L⁻¹·b[A] and b[border] −= C·U⁻¹·b[A]. From the left, the transposed U takes the place of L. */
// prettier-ignore
function forward<T>({ table, chunks, format }: FlatFronts<T>, s: number, vector: FrontVector, b: Float64Array, isLeft: boolean): void {
  const { numbers, indices } = chunks[table[TABLE_INTS * s + CHUNK]];
  const triangles = table[TABLE_INTS * s + NUMBERS], at = table[TABLE_INTS * s + INDICES];
  const count = indices[at], size = indices[at + 1], rest = size - count, list = at + 2 + (isLeft ? size : 0);
  const side = triangles + (format === REAL ? 1 : 2) * count * (isLeft ? count : size);
  vector.gather(b, indices, list, 0, size);
  for (let i = 0; i < count; i++) {
    vector.subtractDot(i, numbers, triangles + (isLeft ? i : i * count), isLeft ? count : 1, count * count, 0, i);
    if (!isLeft) vector.multiply(i, numbers, triangles + i * (count + 1), count * count);
  }
  for (let i = 0; i < rest; i++)
    vector.subtractDot(count + i, numbers, side + (isLeft ? i : i * count), isLeft ? rest : 1, count * rest, 0, count);
  vector.scatter(b, indices, list, size);
}

/** On the way down, x[A] = U⁻¹·(b[A] − L⁻¹·B·x[border]). From the left, the transposed L takes the place of U. */
// prettier-ignore
function backward<T>({ table, chunks, format }: FlatFronts<T>, s: number, vector: FrontVector, b: Float64Array, x: Float64Array, isLeft: boolean): void {
  const { numbers, indices } = chunks[table[TABLE_INTS * s + CHUNK]];
  const triangles = table[TABLE_INTS * s + NUMBERS], at = table[TABLE_INTS * s + INDICES];
  const count = indices[at], size = indices[at + 1], rest = size - count, list = at + 2 + (isLeft ? 0 : size);
  const side = triangles + (format === REAL ? 1 : 2) * count * (isLeft ? size : count), step = isLeft ? count : 1;
  vector.gather(b, indices, at + 2 + (isLeft ? size : 0), 0, count);
  vector.gather(x, indices, list, count, size);
  for (let i = count - 1; i >= 0; i--) {
    const diagonal = triangles + i * (count + 1);
    vector.subtractDot(i, numbers, side + (isLeft ? i : i * rest), step, count * rest, count, size);
    vector.subtractDot(i, numbers, diagonal + step, step, count * count, i + 1, count);
    if (isLeft) vector.multiply(i, numbers, diagonal, count * count);
  }
  vector.scatter(x, indices, list, count);
}

/** Block after block, each as soon as the unknowns that it depends on are found. */
export function substituteFlat<T>(
  fronts: FlatFronts<T>,
  { ranges, pattern, fronts: { order, firstColumn } }: LuAnalysis,
  coupling: Operand<T> | undefined,
  b: Float64Array,
  x: Float64Array,
  isLeft: boolean,
): void {
  const vector = new (fronts.format === REAL ? FrontVector : ComplexFrontVector)(
    pattern.size,
    fronts.largestSize,
  );
  const between = coupling && sparseEntries(coupling.pattern.neighbors, coupling.values.parts!, pattern.size);
  function subtractCoupling(first: number, last: number): void {
    const { start } = coupling!.pattern;
    for (let k = firstColumn[first]; k < firstColumn[last + 1]; k++) {
      const i = order[k];
      if (isLeft) between!.subtractMultiple(b, x, i, start[i], start[i + 1]);
      else between!.subtractDot(b, i, x, start[i], start[i + 1]);
    }
  }
  for (let k = 0; k < ranges.length; k += 2) {
    const at = isLeft ? ranges.length - 2 - k : k;
    const first = ranges[at];
    const last = ranges[at + 1];
    if (between && !isLeft) subtractCoupling(first, last);
    for (let s = first; s <= last; s++) forward(fronts, s, vector, b, isLeft);
    for (let s = last; s >= first; s--) backward(fronts, s, vector, b, x, isLeft);
    if (between && isLeft) subtractCoupling(first, last);
  }
}
