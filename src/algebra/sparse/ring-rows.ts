import { PathSumError } from '../../core/errors.js';
import { gatherList } from '../../core/lists.js';
import {
  type Adjacency,
  compress,
  filterPattern,
  neighborsOf,
  search,
  symmetrized,
} from '../graph/adjacency.js';
import { checkHeap } from '../kernels/object-heap.js';
import { realRing } from '../rings/real.js';
import { bytesOfZero, resolve, type ResolvedRing } from '../rings/resolved.js';
import type { Ring } from '../rings/ring.js';

/** A vector over a ring, in which null is zero. */
export type Vector<T> = ArrayLike<T | null>;

export type Entry<T> = [row: number, column: number, value: T];

/** A sparse matrix over a ring in compressed rows, as the engines take it. Nothing is checked or copied. */
export class RingRows<T> {
  readonly ring: ResolvedRing<T>;
  /** The number of rows. */
  readonly size: number;
  #structure?: Adjacency;
  #magnitudes?: Float64Array;

  constructor(
    ring: Ring<T>,
    /** The columns of each row. */
    readonly pattern: Adjacency,
    /** One for each slot of the pattern. */
    readonly values: ArrayLike<T>,
    isPatternSymmetric = false,
  ) {
    this.ring = resolve(ring);
    this.size = pattern.size;
    if (isPatternSymmetric) this.#structure = pattern;
  }

  /** The sum of the entries (from[k], to[k], values[k]). */
  static of<T>(
    ring: Ring<T>,
    rows: number,
    columns: number,
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    values: ArrayLike<T>,
  ): RingRows<T> {
    const { slot, ...pattern } = compress(rows, columns, from, to);
    const sums = new Array<T>(pattern.neighbors.length);
    for (let k = 0; k < slot.length; k++)
      sums[slot[k]] = sums[slot[k]] === undefined ? values[k] : ring.add(sums[slot[k]], values[k]);
    return new RingRows(ring, pattern, sums);
  }

  /** The stored entry itself, or null. */
  at(i: number, j: number): T | null {
    const { start, neighbors } = this.pattern;
    const slot = search(neighbors, j, start[i], start[i + 1]);
    return slot < 0 ? null : this.values[slot];
  }

  /** The undirected graph of a square matrix. */
  get structure(): Adjacency {
    return (this.#structure ??= symmetrized(this.pattern));
  }

  /** The size of each entry. In an exact ring that is 1, unless it is zero. */
  get magnitudes(): Float64Array {
    if (this.#magnitudes) return this.#magnitudes;
    const { ring, values } = this;
    const magnitudes = new Float64Array(values.length);
    for (let at = 0; at < values.length; at++)
      magnitudes[at] = ring.norm ? ring.norm(values[at]) : ring.isZero(values[at]) ? 0 : 1;
    return (this.#magnitudes = magnitudes);
  }

  *entries(): Generator<Entry<T>> {
    const { size, start, neighbors } = this.pattern;
    for (let i = 0; i < size; i++)
      for (let at = start[i]; at < start[i + 1]; at++) yield [i, neighbors[at], this.values[at]];
  }

  /** The same pattern with other values. */
  map(convert: (value: T, i: number, j: number) => T): RingRows<T> {
    const { size, start, neighbors } = this.pattern;
    const values = new Array<T>(neighbors.length);
    for (let i = 0; i < size; i++)
      for (let at = start[i]; at < start[i + 1]; at++)
        values[at] = convert(this.values[at], i, neighbors[at]);
    return new RingRows(this.ring, this.pattern, values, this.#structure === this.pattern);
  }

  /** The entries that `keep` accepts. If that is all of them, the matrix itself. */
  filter(keep: (i: number, j: number, slot: number) => boolean): RingRows<T> {
    const { pattern, slots } = filterPattern(this.pattern, keep);
    return slots.length === this.values.length
      ? this
      : new RingRows(this.ring, pattern, gatherList(this.values, slots));
  }

  /** A·x, or x·A. */
  multiply(x: Vector<T>, isLeft = false): (T | null)[] {
    const { ring, size, values } = this;
    const { start, neighbors } = this.pattern;
    const y = new Array<T | null>(size);
    if (isLeft) y.fill(null);
    for (let i = 0; i < size; i++) {
      let sum: T | null = null;
      for (let at = start[i], end = start[i + 1]; at < end; at++) {
        const j = neighbors[at];
        const factor = x[isLeft ? i : j];
        if (factor === null) continue;
        if (isLeft) y[j] = ring.mulAdd(y[j], factor, values[at], 1);
        else sum = ring.mulAdd(sum, values[at], factor, 1);
      }
      if (!isLeft) y[i] = sum;
    }
    return y;
  }
}

/** A real vector in its usual form. */
export function doubles(x: Vector<number>): Float64Array {
  // A loop is several times faster than the constructor, which reads a plain array through its iterator.
  const copy = new Float64Array(x.length);
  for (let i = 0; i < copy.length; i++) copy[i] = x[i] ?? 0;
  return copy;
}

/** Column j of the identity. Where the ring has shapes, the matrix must store its diagonal. */
export function unitColumn<T>(matrix: RingRows<T>, j: number): (T | null)[] {
  const { ring } = matrix;
  const column = new Array<T | null>(matrix.size).fill(null);
  column[j] = ring.one(ring.shape?.(matrix.at(j, j) as T)[0] ?? 1);
  return column;
}

/** Each entry is an object of its own, and more than this many would fill the heap of a JavaScript engine. */
const MAX_ENTRIES = 2 ** 24 - 1;

/** What an entry takes while a matrix is built, without its element: its triple, and its place in five lists. */
export const BYTES_PER_ENTRY = 112;

export function checkFill(count: number, remedy: string, bytesEach = BYTES_PER_ENTRY): void {
  if (count > MAX_ENTRIES)
    throw new PathSumError('LIMIT_EXCEEDED', `The result would have over ${MAX_ENTRIES} entries; ${remedy}.`);
  checkHeap(count, bytesEach, 'entries of the result', remedy);
}

/** The entries of A·B, row by row. */
export function* productEntries<T>(a: RingRows<T>, b: RingRows<T>): Generator<Entry<T>> {
  const { start, neighbors } = b.pattern;
  const bytesEach = BYTES_PER_ENTRY + bytesOfZero(a.ring);
  let least = 0;
  for (let i = 0; i < a.size; i++)
    least += neighborsOf(a.pattern, i).reduce((most, k) => Math.max(most, start[k + 1] - start[k]), 0);
  checkFill(least, 'use sparser factors', bytesEach);
  for (let i = 0, count = 0; i < a.size; i++) {
    const sums = new Map<number, T>();
    for (let p = a.pattern.start[i]; p < a.pattern.start[i + 1]; p++)
      for (let k = a.pattern.neighbors[p], q = start[k]; q < start[k + 1]; q++)
        sums.set(neighbors[q], a.ring.mulAdd(sums.get(neighbors[q]) ?? null, a.values[p], b.values[q], 1));
    checkFill((count += sums.size), 'use sparser factors', bytesEach);
    for (const [j, sum] of sums) yield [i, j, sum];
  }
}

/** The matrix as one of numbers, if its ring is `realRing`. Only those can be handed to Cholesky's kernels. */
export function asReal<T>(matrix: RingRows<T>): RingRows<number> | undefined {
  return (matrix.ring.given as Ring<unknown>) === realRing
    ? (matrix as RingRows<unknown> as RingRows<number>)
    : undefined;
}
