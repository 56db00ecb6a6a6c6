import { PathSumError } from '../../core/errors.js';
import { filled } from '../dense/vector.js';
import {
  type Adjacency,
  compress,
  diagonalSlots,
  filterPattern,
  isSymmetric,
  NONE,
  search,
  symmetrized,
} from '../graph/adjacency.js';
import { BYTES, checkHeap } from '../kernels/object-heap.js';
import { realRing } from '../rings/real.js';
import { bytesOfZero, type ResolvedRing } from '../rings/resolved.js';
import { partCountOf, zeroVector } from './typed-vector.js';
import { absoluteProduct, type Vector } from './vector.js';

/** The one storage of sparse matrices: for each row, its columns in ascending order. Nothing is checked, copied or changed. */
export class CompressedRows<T> {
  readonly ring: ResolvedRing<T>;
  /** The number of rows. */
  readonly size: number;
  #isSymmetric?: boolean;
  #structure?: Adjacency;
  #magnitudes?: Float64Array;
  readonly #absoluteSums: Float64Array[] = [];

  constructor(
    readonly pattern: Adjacency,
    /** One for each slot of the pattern. None is null. */
    readonly values: Vector<T>,
    readonly columns = pattern.size,
    /** What is known beforehand to equal its transpose. */
    symmetric?: 'pattern' | 'matrix',
  ) {
    this.ring = values.ring;
    this.size = pattern.size;
    if (symmetric) this.#structure = pattern;
    if (symmetric === 'matrix') this.#isSymmetric = true;
  }

  /** The sum of the entries (from[k], to[k], values[k]). */
  static of<T>(
    rows: number,
    columns: number,
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    values: Vector<T>,
  ): CompressedRows<T> {
    const { slot, ...pattern } = compress(rows, columns, from, to);
    const sums = values.zeros(pattern.neighbors.length);
    // The sum of −0 and x is x for every x, so a lone entry keeps every bit.
    for (const part of sums.parts ?? []) part.fill(-0);
    return new CompressedRows(pattern, sums.add(values, 1, slot), columns);
  }

  /** The slot of an entry, or NONE. */
  slotOf(i: number, j: number): number {
    const { start, neighbors } = this.pattern;
    return search(neighbors, j, start[i], start[i + 1]);
  }

  /** The stored entry itself, or null. */
  at(i: number, j: number): T | null {
    const slot = this.slotOf(i, j);
    return slot < 0 ? null : this.values.get(slot);
  }

  /** The entries (i, i). */
  diagonal(): Vector<T> {
    const slots = diagonalSlots(this.pattern);
    if (this.size === this.columns && this.values.parts && !slots.includes(NONE))
      return this.values.pick(slots);
    const diagonal = this.values.zeros(Math.min(this.size, this.columns));
    for (let i = 0; i < diagonal.length; i++) diagonal.set(i, this.at(i, i));
    return diagonal;
  }

  /** Whether the matrix is real and equals its transpose exactly, stored zeros included. */
  get isSymmetric(): boolean {
    const { parts } = this.values;
    return (this.#isSymmetric ??=
      parts?.length === 1 && this.size === this.columns && isSymmetric(this.pattern, parts[0]));
  }

  get hasSymmetricPattern(): boolean {
    if (!this.#structure && (this.#isSymmetric || isSymmetric(this.pattern))) this.#structure = this.pattern;
    return this.#structure === this.pattern;
  }

  /** The undirected graph of a square matrix. */
  get structure(): Adjacency {
    return (this.#structure ??= this.#isSymmetric ? this.pattern : symmetrized(this.pattern));
  }

  /** The size of each entry. In an exact ring that is 1, unless it is zero. */
  get magnitudes(): Float64Array {
    return (this.#magnitudes ??= this.values.sizes());
  }

  /** Numbers whose absolute values are the magnitudes. Real values are their own, which saves making an array. */
  get signedMagnitudes(): Float64Array {
    return this.values.parts?.length === 1 ? this.values.parts[0] : this.magnitudes;
  }

  /** The sum of the magnitudes in each row of a square matrix, or in each column. */
  absoluteSums(ofColumns: boolean): Float64Array {
    return (this.#absoluteSums[Number(ofColumns)] ??= absoluteProduct(
      this.pattern,
      this.magnitudes,
      filled(this.size, 1),
      ofColumns,
    ));
  }

  *entries(): Generator<[row: number, column: number, value: T]> {
    const { size, start, neighbors } = this.pattern;
    for (let i = 0; i < size; i++)
      for (let at = start[i]; at < start[i + 1]; at++) yield [i, neighbors[at], this.values.get(at) as T];
  }

  /** The same pattern with other values. */
  withValues<U>(values: Vector<U>): CompressedRows<U> {
    const isKnown = this.#isSymmetric || this.#structure === this.pattern;
    return new CompressedRows(this.pattern, values, this.columns, isKnown ? 'pattern' : undefined);
  }

  /** The entries that `keep` accepts. If that is all of them, the matrix itself. */
  filter(keep: (i: number, j: number, slot: number) => boolean): CompressedRows<T> {
    const { pattern, slots } = filterPattern(this.pattern, keep);
    return slots.length === this.values.length
      ? this
      : new CompressedRows(pattern, this.values.pick(slots), this.columns);
  }

  /** The matrix without its stored zeros, except those on the diagonal if it `keepsDiagonal`. */
  withoutZeros(keepsDiagonal = false): CompressedRows<T> {
    const { values } = this;
    return values.hasZero()
      ? this.filter((i, j, at) => !values.isZeroAt(at) || (keepsDiagonal && i === j))
      : this;
  }

  /** A·x, or x·A. */
  multiply(x: Vector<T>, isLeft = false): Vector<T> {
    return x.zeros(isLeft ? this.columns : this.size).addProduct(this, x, 1, isLeft);
  }
}

/** Column j of the identity. Where the ring has shapes, the matrix must store its diagonal. */
export function unitColumn<T>(matrix: CompressedRows<T>, j: number): Vector<T> {
  const { ring } = matrix;
  const column = zeroVector(ring, matrix.size);
  column.set(j, ring.one(ring.shape?.(matrix.at(j, j) as T)[0] ?? 1));
  return column;
}

/** 1.5 GiB of real values and their indices. */
const MAX_TYPED_ENTRIES = 2 ** 27;
/** Each is an object of its own, and more than this many would fill the heap of a JavaScript engine. */
const MAX_LISTED_ENTRIES = 2 ** 24 - 1;

/** Refuses a result with more entries than can be stored. `isListed` says that they are elements even if they are numbers. */
export function checkEntryCount<T>(
  ring: ResolvedRing<T>,
  count: number,
  remedy: string,
  isListed = partCountOf(ring) === 0,
): number {
  const limit = isListed ? MAX_LISTED_ENTRIES : MAX_TYPED_ENTRIES;
  if (count > limit)
    throw new PathSumError('LIMIT_EXCEEDED', `The result would have over ${limit} entries; ${remedy}.`);
  // Measuring an element takes longer than a small result does.
  if (isListed && count > 1000)
    checkHeap(count, 2 * BYTES.slot + bytesOfZero(ring), 'entries of the result', remedy);
  return count;
}

/** The matrix as one of numbers, if its ring is `realRing`. Only those can be handed to Cholesky's kernels. */
export function asReal<T>(matrix: CompressedRows<T>): CompressedRows<number> | undefined {
  return (matrix.ring.given as unknown) === realRing
    ? (matrix as unknown as CompressedRows<number>)
    : undefined;
}
