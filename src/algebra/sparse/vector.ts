// A vector over a ring: the values of a sparse matrix, a right-hand side, or entries of a result. Each operation is written
// here for any ring. typed-vector.ts has the storage and the faster loops for numbers that are one or two doubles.
import { gatherList } from '../../core/lists.js';
import { type Adjacency, NONE, owners } from '../graph/adjacency.js';
import { rescale, type ResolvedRing } from '../rings/resolved.js';

/** A sparse matrix, as a product with a vector reads it. */
export interface Operand<T> {
  readonly pattern: Adjacency;
  readonly values: Vector<T>;
}

/** `count` entries from `first` on, which are `step` apart. */
export interface Range {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** Methods whose names begin with `add`, `subtract`, `set` or `place` change the vector. All others leave it as it is. */
export abstract class Vector<T> {
  /** For real, complex and double-double numbers, an array for each of their parts. */
  declare readonly parts?: readonly Float64Array[];

  constructor(
    readonly ring: ResolvedRing<T>,
    readonly length: number,
  ) {}

  /** Null is zero, of whatever shape. */
  abstract get(i: number): T | null;
  abstract set(i: number, value: T | null): void;
  /** Zeros over the same ring. */
  abstract zeros(length?: number): Vector<T>;
  /** this[indices] */
  abstract pick(indices: ArrayLike<number>): Vector<T>;
  /** A copy of `length` entries from `first` on. */
  abstract slice(first?: number, length?: number): Vector<T>;
  /** Writes a range of `source`, by default all of it, from `at` on with its entries `step` apart. */
  abstract place(source: Vector<T>, at: number, range?: Range, step?: number): this;

  toArray(): (T | null)[] {
    const list = new Array<T | null>(this.length);
    for (let i = 0; i < list.length; i++) list[i] = this.get(i);
    return list;
  }

  /** The vector of `convert` of each entry that is not null. */
  map(convert: (value: T, i: number) => T | null): Vector<T> {
    const result = this.zeros();
    for (let i = 0; i < this.length; i++) {
      const value = this.get(i);
      if (value !== null) result.set(i, convert(value, i));
    }
    return result;
  }

  isZeroAt(i: number): boolean {
    const value = this.get(i);
    return value === null || this.ring.isZero(value);
  }

  hasZero(): boolean {
    for (let i = 0; i < this.length; i++) if (this.isZeroAt(i)) return true;
    return false;
  }

  /** The first entry that has a part beyond the range of doubles, or NONE. */
  findOverflow(): number {
    const { norm, partNorms } = this.ring;
    for (let i = 0; norm && i < this.length; i++) {
      const value = this.get(i);
      if (value !== null && !((partNorms ? Math.max(...partNorms(value)) : norm(value)) < Infinity)) return i;
    }
    return NONE;
  }

  /** The norm of each entry. In an exact ring that is 1, unless the entry is zero. */
  sizes(): Float64Array {
    const sizes = new Float64Array(this.length);
    for (let i = 0; i < sizes.length; i++)
      sizes[i] = this.ring.norm ? this.ring.sizeOf(this.get(i)) : Number(!this.isZeroAt(i));
    return sizes;
  }

  /** The transpose of each entry, or its adjoint. It may be this vector itself. */
  transposeEach(isConjugate: boolean): Vector<T> {
    return this.map((value) => this.ring.transpose(value, isConjugate));
  }

  /** Each entry times a real number, in a ring with a norm. */
  scale(factors: number | Float64Array): Vector<T> {
    return this.map((value, i) => this.ring.scale(value, typeof factors === 'number' ? factors : factors[i]));
  }

  /** The values of R·A·C, where these are the values of A on a pattern, and R and C hold powers of two. */
  rescale(pattern: Adjacency, rowScale: Float64Array, columnScale: Float64Array): Vector<T> {
    const rowOf = owners(pattern);
    return this.map((value, at) =>
      rescale(this.ring, value, rowScale[rowOf[at]], columnScale[pattern.neighbors[at]]),
    );
  }

  /** this[slots] += factor·x. In an exact ring, the factor is 1 or −1. */
  add(x: Vector<T>, factor = 1, slots?: ArrayLike<number>): this {
    const { ring } = this;
    for (let k = 0; k < x.length; k++) {
      const [i, value] = [slots ? slots[k] : k, x.get(k)];
      if (value === null) continue;
      this.set(i, ring.addOrNull(this.get(i), factor === -1 ? ring.neg(value) : ring.scale(value, factor)));
    }
    return this;
  }

  #addTerm(i: number, a: T | null, b: T | null, sign: 1 | -1): void {
    if (a !== null && b !== null) this.set(i, this.ring.mulAdd(this.get(i), a, b, sign));
  }

  /** this += sign·factor·x, or sign·x·factor if the factor `isOnRight`. */
  addMultiple(factor: T | null, x: Vector<T>, sign: 1 | -1, isOnRight = false): this {
    for (let i = 0; i < this.length; i++)
      this.#addTerm(i, isOnRight ? x.get(i) : factor, isOnRight ? factor : x.get(i), sign);
    return this;
  }

  /** this[i] += sign·a[i]·b[i] */
  addEachProduct(a: Vector<T>, b: Vector<T>, sign: 1 | -1): this {
    for (let i = 0; i < this.length; i++) this.#addTerm(i, a.get(i), b.get(i), sign);
    return this;
  }

  /** Σ this[i]·x[i] */
  dot(x: Vector<T>): T | null {
    const sum = this.zeros(1);
    for (let i = 0; i < this.length; i++) sum.#addTerm(0, this.get(i), x.get(i), 1);
    return sum.get(0);
  }

  /** this += sign·A·x, or sign·x·A. */
  addProduct({ pattern, values }: Operand<T>, x: Vector<T>, sign: 1 | -1, isLeft = false): this {
    const { size, start, neighbors } = pattern;
    for (let i = 0; i < size; i++) {
      for (let at = start[i]; at < start[i + 1]; at++) {
        if (isLeft) this.#addTerm(neighbors[at], x.get(i), values.get(at), sign);
        else this.#addTerm(i, values.get(at), x.get(neighbors[at]), sign);
      }
    }
    return this;
  }

  /** this −= A·x or x·A. The summed sizes of the terms of each entry are returned: |this| + |A|·|x|. */
  subtractProduct(
    a: Operand<T> & { readonly magnitudes: Float64Array },
    x: Vector<T>,
    isLeft: boolean,
  ): Float64Array {
    const terms = absoluteProduct(a.pattern, a.magnitudes, x.sizes(), isLeft, this.sizes());
    this.addProduct(a, x, -1, isLeft);
    return terms;
  }

  /** this += sign·A·B, as values on a pattern that holds the product. `slotOf` is a workspace with a place for each column. */
  addMatrixProduct(a: Operand<T>, b: Operand<T>, sign: 1 | -1, pattern: Adjacency, slotOf: Int32Array): this {
    const { start, neighbors } = b.pattern;
    for (let i = 0; i < pattern.size; i++) {
      for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++) slotOf[pattern.neighbors[at]] = at;
      for (let p = a.pattern.start[i]; p < a.pattern.start[i + 1]; p++)
        for (let k = a.pattern.neighbors[p], q = start[k]; q < start[k + 1]; q++)
          this.#addTerm(slotOf[neighbors[q]], a.values.get(p), b.values.get(q), sign);
    }
    return this;
  }
}

/** y + |A|·|x| or y + |x|·|A|, from the magnitudes of all three. The result is `y`. */
export function absoluteProduct(
  { size, start, neighbors }: Adjacency,
  a: Float64Array,
  x: Float64Array,
  isLeft = false,
  y: Float64Array = new Float64Array(size),
): Float64Array {
  for (let i = 0; i < size; i++) {
    let sum = 0;
    if (isLeft) for (let at = start[i], end = start[i + 1]; at < end; at++) y[neighbors[at]] += x[i] * a[at];
    else for (let at = start[i], end = start[i + 1]; at < end; at++) sum += a[at] * x[neighbors[at]];
    if (!isLeft) y[i] += sum;
  }
  return y;
}

/** The elements of any ring, each as the value that the ring made. */
export class ListVector<T> extends Vector<T> {
  constructor(
    ring: ResolvedRing<T>,
    readonly list: (T | null)[],
  ) {
    super(ring, list.length);
  }

  get(i: number): T | null {
    return this.list[i];
  }

  set(i: number, value: T | null): void {
    this.list[i] = value;
  }

  zeros(length = this.length): ListVector<T> {
    return new ListVector(this.ring, new Array<T | null>(length).fill(null));
  }

  pick(indices: ArrayLike<number>): ListVector<T> {
    return new ListVector(this.ring, gatherList(this.list, indices));
  }

  slice(first = 0, length = this.length - first): ListVector<T> {
    return new ListVector(this.ring, this.list.slice(first, first + length));
  }

  place(source: Vector<T>, at: number, range = { first: 0, step: 1, count: source.length }, step = 1): this {
    for (let k = 0; k < range.count; k++) this.list[at + k * step] = source.get(range.first + k * range.step);
    return this;
  }
}

/** Rows are transposed in runs of this many, which stay in the cache for all columns. */
const RUN = 256;

function inRuns(
  rows: number,
  columns: number,
  move: (column: number, top: number, height: number) => void,
): void {
  for (let top = 0; top < rows; top += RUN)
    for (let k = 0; k < columns; k++) move(k, top, Math.min(RUN, rows - top));
}

/** The columns of a dense matrix that lies row after row. */
export function splitColumns<S>(dense: Vector<S>, rows: number, count: number): Vector<S>[] {
  if (count === 1) return [dense];
  const columns = Array.from({ length: count }, () => dense.zeros(rows));
  inRuns(rows, count, (k, top, height) =>
    columns[k].place(dense, top, { first: top * count + k, step: count, count: height }),
  );
  return columns;
}

/** The reverse of {@link splitColumns}. The result is `dense`. */
export function placeColumns<S>(dense: Vector<S>, columns: readonly Vector<S>[]): Vector<S> {
  const step = columns.length;
  inRuns(dense.length / step, step, (k, top, count) =>
    dense.place(columns[k], top * step + k, { first: top, step: 1, count }, step),
  );
  return dense;
}
