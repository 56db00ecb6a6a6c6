// Vectors of real, complex and double-double numbers, with a Float64Array for each part of the numbers.
import { findNotFinite } from '../../core/arguments.js';
import { addScaled, dot, gather, scale, scaleEach } from '../dense/vector.js';
import { type Adjacency, NONE } from '../graph/adjacency.js';
import { type Complex, modulus } from '../rings/complex.js';
import type { DoubleDouble } from '../rings/double-double.js';
import { realRing } from '../rings/real.js';
import { isSafeScale, resolve, type ResolvedRing } from '../rings/resolved.js';
import { ListVector, type Operand, Vector } from './vector.js';

/** What only moves numbers is done part by part. */
abstract class TypedVector<T> extends Vector<T> {
  constructor(
    ring: ResolvedRing<T>,
    override readonly parts: readonly Float64Array[],
  ) {
    super(ring, parts[0].length);
  }

  protected mapParts(convert: (part: Float64Array, k: number) => Float64Array): Vector<T> {
    return vectorOfParts(this.ring, this.parts.map(convert));
  }

  zeros(length = this.length): Vector<T> {
    return zeroVector(this.ring, length);
  }

  pick(indices: ArrayLike<number>): Vector<T> {
    return this.mapParts((part) => gather(part, indices));
  }

  slice(first = 0, length = this.length - first): Vector<T> {
    return this.mapParts((part) => part.slice(first, first + length));
  }

  place(source: Vector<T>, at: number, range = { first: 0, step: 1, count: source.length }, step = 1): this {
    source.parts!.forEach((from, part) => {
      const to = this.parts[part];
      for (let k = 0, i = range.first; k < range.count; k++, i += range.step) to[at + k * step] = from[i];
    });
    return this;
  }

  override rescale(
    { size, start, neighbors }: Adjacency,
    rowScale: Float64Array,
    columnScale: Float64Array,
  ): Vector<T> {
    return this.mapParts((part) => {
      const scaled = new Float64Array(part.length);
      for (let i = 0; i < size; i++) {
        for (let at = start[i], end = start[i + 1]; at < end; at++) {
          const both = rowScale[i] * columnScale[neighbors[at]];
          scaled[at] = isSafeScale(both)
            ? part[at] * both
            : part[at] * rowScale[i] * columnScale[neighbors[at]];
        }
      }
      return scaled;
    });
  }

  override isZeroAt(i: number): boolean {
    return this.parts[0][i] === 0 && this.parts[this.parts.length - 1][i] === 0;
  }

  override hasZero(): boolean {
    const [first, last] = [this.parts[0], this.parts[this.parts.length - 1]];
    for (let i = 0; i < first.length; i++) if (first[i] === 0 && last[i] === 0) return true;
    return false;
  }

  override findOverflow(): number {
    const first = findNotFinite(this.parts[0]);
    return first === NONE && this.parts.length > 1 ? findNotFinite(this.parts[1]) : first;
  }

  override transposeEach(isConjugate: boolean): Vector<T> {
    return isConjugate && this.ring.conjugate ? super.transposeEach(true) : this;
  }
}

/** The numbers of a real vector. */
export function doubles(x: Vector<number>): Float64Array {
  return x.parts![0];
}

class RealNumbers extends TypedVector<number> {
  get(i: number): number {
    return this.parts[0][i];
  }

  set(i: number, value: number | null): void {
    this.parts[0][i] = value ?? 0;
  }

  override sizes(): Float64Array {
    const [x, sizes] = [doubles(this), new Float64Array(this.length)];
    for (let i = 0; i < x.length; i++) sizes[i] = Math.abs(x[i]);
    return sizes;
  }

  override scale(factors: number | Float64Array): Vector<number> {
    return this.mapParts((x) => scaledCopy(x, factors));
  }

  override add(source: Vector<number>, factor = 1, slots?: ArrayLike<number>): this {
    const [y, x] = [doubles(this), doubles(source)];
    if (slots) for (let k = 0; k < x.length; k++) y[slots[k]] += factor * x[k];
    else addScaled(y, factor, x);
    return this;
  }

  override addMultiple(factor: number | null, x: Vector<number>, sign: 1 | -1): this {
    return this.add(x, sign * (factor ?? 0));
  }

  override addEachProduct(first: Vector<number>, second: Vector<number>, sign: 1 | -1): this {
    const [y, a, b] = [doubles(this), doubles(first), doubles(second)];
    for (let i = 0; i < y.length; i++) y[i] += sign * a[i] * b[i];
    return this;
  }

  override dot(x: Vector<number>): number {
    return dot(doubles(this), doubles(x));
  }

  override addProduct(
    { pattern, values }: Operand<number>,
    vector: Vector<number>,
    sign: 1 | -1,
    isLeft = false,
  ): this {
    const { size, start, neighbors } = pattern;
    const y = doubles(this);
    const a = doubles(values);
    const x = doubles(vector);
    for (let i = 0; i < size; i++) {
      const end = start[i + 1];
      if (isLeft) {
        for (let at = start[i], factor = sign * x[i]; at < end; at++) y[neighbors[at]] += factor * a[at];
        continue;
      }
      let sum = 0;
      for (let at = start[i]; at < end; at++) sum += a[at] * x[neighbors[at]];
      y[i] += sign * sum;
    }
    return this;
  }

  /** One pass over the matrix gives both results, and needs no array of its magnitudes. */
  override subtractProduct(
    { pattern, values }: Operand<number>,
    vector: Vector<number>,
    isLeft: boolean,
  ): Float64Array {
    const { size, start, neighbors } = pattern;
    const y = doubles(this);
    const a = doubles(values);
    const x = doubles(vector);
    const terms = this.sizes();
    for (let i = 0; i < size; i++) {
      const end = start[i + 1];
      if (isLeft) {
        for (let at = start[i]; at < end; at++) {
          const term = x[i] * a[at];
          y[neighbors[at]] -= term;
          terms[neighbors[at]] += Math.abs(term);
        }
        continue;
      }
      let sum = 0;
      let total = 0;
      for (let at = start[i]; at < end; at++) {
        const term = a[at] * x[neighbors[at]];
        sum += term;
        total += Math.abs(term);
      }
      y[i] -= sum;
      terms[i] += total;
    }
    return terms;
  }

  override addMatrixProduct(
    a: Operand<number>,
    b: Operand<number>,
    sign: 1 | -1,
    pattern: Adjacency,
    slotOf: Int32Array,
  ): this {
    const { start, neighbors } = b.pattern;
    const sums = doubles(this);
    const left = doubles(a.values);
    const right = doubles(b.values);
    for (let i = 0; i < pattern.size; i++) {
      for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) slotOf[pattern.neighbors[at]] = at;
      for (let p = a.pattern.start[i]; p < a.pattern.start[i + 1]; p++) {
        const k = a.pattern.neighbors[p];
        const factor = sign * left[p];
        for (let q = start[k], end = start[k + 1]; q < end; q++)
          sums[slotOf[neighbors[q]]] += factor * right[q];
      }
    }
    return this;
  }
}

function scaledCopy(x: Float64Array, factors: number | Float64Array): Float64Array {
  return typeof factors === 'number' ? scale(x.slice(), factors) : scaleEach(x.slice(), factors);
}

/** Part k of a typed vector, which shares its memory. */
function partOf(x: Vector<Complex>, k: number): Vector<number> {
  return realVector(x.parts![k]);
}

function partOfOperand({ pattern, values }: Operand<Complex>, k: number): Operand<number> {
  return { pattern, values: partOf(values, k) };
}

class ComplexNumbers extends TypedVector<Complex> {
  get(i: number): Complex {
    return { re: this.parts[0][i], im: this.parts[1][i] };
  }

  set(i: number, value: Complex | null): void {
    this.parts[0][i] = value?.re ?? 0;
    this.parts[1][i] = value?.im ?? 0;
  }

  override sizes(): Float64Array {
    const [[re, im], sizes] = [this.parts, new Float64Array(this.length)];
    for (let i = 0; i < sizes.length; i++) sizes[i] = modulus(re[i], im[i]);
    return sizes;
  }

  override transposeEach(isConjugate: boolean): Vector<Complex> {
    return isConjugate
      ? this.mapParts((part, k) =>
          k === 0 ? part.slice() : addScaled(new Float64Array(part.length), -1, part),
        )
      : this;
  }

  override scale(factors: number | Float64Array): Vector<Complex> {
    return this.mapParts((x) => scaledCopy(x, factors));
  }

  override add(x: Vector<Complex>, factor = 1, slots?: ArrayLike<number>): this {
    for (const k of [0, 1]) partOf(this, k).add(partOf(x, k), factor, slots);
    return this;
  }

  /** Adds a complex product as four real ones. `addReal` adds that of part j of the first factor and part k of the second. */
  #addByParts(
    sign: 1 | -1,
    addReal: (sum: Vector<number>, j: number, k: number, sign: 1 | -1) => void,
  ): this {
    const [re, im] = [partOf(this, 0), partOf(this, 1)];
    addReal(re, 0, 0, sign);
    addReal(re, 1, 1, sign > 0 ? -1 : 1);
    addReal(im, 0, 1, sign);
    addReal(im, 1, 0, sign);
    return this;
  }

  override addMultiple(factor: Complex | null, x: Vector<Complex>, sign: 1 | -1): this {
    const parts = [factor?.re ?? 0, factor?.im ?? 0];
    return this.#addByParts(sign, (sum, j, k, s) => sum.addMultiple(parts[j], partOf(x, k), s));
  }

  override addEachProduct(a: Vector<Complex>, b: Vector<Complex>, sign: 1 | -1): this {
    return this.#addByParts(sign, (sum, j, k, s) => sum.addEachProduct(partOf(a, j), partOf(b, k), s));
  }

  override dot(x: Vector<Complex>): Complex {
    const product = (j: number, k: number) => dot(this.parts[j], x.parts![k]);
    return { re: product(0, 0) - product(1, 1), im: product(0, 1) + product(1, 0) };
  }

  override addProduct(a: Operand<Complex>, x: Vector<Complex>, sign: 1 | -1, isLeft = false): this {
    if (isLeft)
      return this.#addByParts(sign, (sum, j, k, s) =>
        sum.addProduct(partOfOperand(a, j), partOf(x, k), s, true),
      );
    // The usual product takes one pass over the pattern, and not four.
    const { size, start, neighbors } = a.pattern;
    const [[re, im], [aRe, aIm], [xRe, xIm]] = [this.parts, a.values.parts!, x.parts!];
    for (let i = 0; i < size; i++) {
      let sumRe = 0;
      let sumIm = 0;
      for (let at = start[i], end = start[i + 1]; at < end; at++) {
        const j = neighbors[at];
        sumRe += aRe[at] * xRe[j] - aIm[at] * xIm[j];
        sumIm += aRe[at] * xIm[j] + aIm[at] * xRe[j];
      }
      re[i] += sign * sumRe;
      im[i] += sign * sumIm;
    }
    return this;
  }

  override addMatrixProduct(
    a: Operand<Complex>,
    b: Operand<Complex>,
    sign: 1 | -1,
    pattern: Adjacency,
    slotOf: Int32Array,
  ): this {
    return this.#addByParts(sign, (sum, j, k, s) =>
      sum.addMatrixProduct(partOfOperand(a, j), partOfOperand(b, k), s, pattern, slotOf),
    );
  }
}

/** Its arithmetic is that of its ring, which takes far longer than making the two-part objects. */
class DoubleDoubleNumbers extends TypedVector<DoubleDouble> {
  get(i: number): DoubleDouble {
    return { hi: this.parts[0][i], lo: this.parts[1][i] };
  }

  set(i: number, value: DoubleDouble | null): void {
    this.parts[0][i] = value?.hi ?? 0;
    this.parts[1][i] = value?.lo ?? 0;
  }
}

/** The number of arrays in a vector over a ring, or 0 if it is a list of elements. */
export function partCountOf<T>({ blocks }: ResolvedRing<T>): number {
  return blocks === 'real' ? 1 : blocks === 'complex' || blocks === 'double-double' ? 2 : 0;
}

/** The vector on these arrays, for a ring whose `blocks` name the format of its numbers. */
export function vectorOfParts<T>(ring: ResolvedRing<T>, parts: readonly Float64Array[]): Vector<T> {
  const Typed =
    ring.blocks === 'real' ? RealNumbers : ring.blocks === 'complex' ? ComplexNumbers : DoubleDoubleNumbers;
  return new (Typed as unknown as new (...members: [typeof ring, typeof parts]) => Vector<T>)(ring, parts);
}

export function realVector(values: Float64Array): Vector<number> {
  return new RealNumbers(resolve(realRing), [values]);
}

export function zeroVector<T>(ring: ResolvedRing<T>, length: number): Vector<T> {
  const count = partCountOf(ring);
  if (count === 0) return new ListVector(ring, []).zeros(length);
  const first = new Float64Array(length);
  return vectorOfParts(ring, count === 1 ? [first] : [first, new Float64Array(length)]);
}

/** The vector of a list, which is used up. */
export function vectorOf<T>(ring: ResolvedRing<T>, list: (T | null)[]): Vector<T> {
  if (partCountOf(ring) === 0) return new ListVector(ring, list);
  const vector = zeroVector(ring, list.length);
  for (let i = 0; i < list.length; i++) vector.set(i, list[i]);
  return vector;
}
