// A matrix of blocks is stored as a matrix of scalars, with a partition of its rows and one of its columns. Blocks are taken
// apart once, when it is built, and put together only when one is asked for. A matrix of scalars is the same with no cuts.
import { checkBytes } from '../../core/arguments.js';
import { invalidInput, isRefusal, type OrRefusal, PathSumError } from '../../core/errors.js';
import { type Adjacency, lowerBound, NONE, owners, symmetrized } from '../graph/adjacency.js';
import { BYTES, checkHeap } from '../kernels/object-heap.js';
import { hasFastBlocks } from '../rings/blocks-of.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { depthOf, scalarRingOf } from '../rings/scalars.js';
import { checkEntryCount, CompressedRows } from './compressed-rows.js';
import { readElement, writeElement, zeroAt } from './elements.js';
import { withDiagonal } from './operations.js';
import { Side } from './side.js';
import { vectorOf, zeroVector } from './typed-vector.js';
import type { Vector } from './vector.js';

/** For a ring with shapes: an element of each row and of each column, which stands for its height or its width. */
type Samples<T> = readonly [rows: readonly T[], columns: readonly T[]];

/** The samples among some entries, on whose heights and widths each row and each column must agree. */
export function findSamples<T>(
  ring: ResolvedRing<T>,
  counts: readonly [rows: number, columns: number],
  indices: readonly [rows: ArrayLike<number>, columns: ArrayLike<number>],
  entries: readonly T[],
): { samples: Samples<T>; isGuessed: boolean } {
  checkHeap(counts[0] + counts[1], 4 * BYTES.slot, 'rows and columns of the matrix', 'use a smaller one');
  const [found, sizes] = [
    counts.map((count) => new Array<T | undefined>(count)),
    counts.map((count) => new Int32Array(count)),
  ];
  // The blocks inside a nested zero may have any sizes, so a block that is not zero is the better sample.
  const isNested = ring.level?.scalars.shape !== undefined;
  entries.forEach((entry, k) => {
    const shape = ring.shapeOf(entry);
    for (const axis of [0, 1]) {
      const v = indices[axis][k];
      if (found[axis][v] === undefined || (isNested && ring.isZero(found[axis][v]))) found[axis][v] = entry;
      if (shape[axis] > 0 && shape[axis] === (sizes[axis][v] ||= shape[axis])) continue;
      const need =
        shape[axis] > 0
          ? `the blocks of ${axis ? 'column' : 'row'} ${v} have ${sizes[axis][v]} ${axis ? 'columns' : 'rows'}`
          : 'no block may be empty';
      throw invalidInput(
        `Entry (${indices[0][k]}, ${indices[1][k]}) is ${shape.join('×')}, but ${need}; pass blocks that fit.`,
      );
    }
  });
  const isGuessed = sizes.some((list) => list.includes(0));
  const unit = isGuessed ? ring.zero(1, 1) : undefined;
  // In a square matrix, an empty row is as high as its column is wide, and the other way round.
  function guess(axis: number, v: number): T {
    const [other, size] = [found[1 - axis][v], sizes[1 - axis][v]];
    if (counts[0] !== counts[1] || other === undefined) return unit!;
    return ring.level ? ring.transpose(other, false) : ring.zero(size, size);
  }
  const [rows, columns] = found.map((own, axis) => Array.from(own, (sample, v) => sample ?? guess(axis, v)));
  return { samples: [rows, columns], isGuessed };
}

/** The scalars of some elements, whose rows and columns are cut by these sides. */
export function scalarsOfElements<T>(
  given: CompressedRows<T>,
  rows: Side,
  columns: Side,
): CompressedRows<unknown> {
  const [{ ring }, depth] = [given, rows.cuts.length];
  const { pattern: blocks, values: elements } = given.withoutZeros();
  const pattern = rows.expandPattern(blocks, columns);
  const scalarRing = scalarRingOf(ring, depth);
  const values = zeroVector(
    scalarRing,
    checkEntryCount(scalarRing, pattern.neighbors.length, 'use smaller blocks'),
  );
  for (let p = 0; p < blocks.size; p++) {
    const [top, height] = [rows.first(p), rows.sizeOf(p)];
    const stride = pattern.start[top + 1] - pattern.start[top];
    for (let k = blocks.start[p], at = pattern.start[top]; k < blocks.start[p + 1]; k++) {
      const [q, width] = [blocks.neighbors[k], columns.sizeOf(blocks.neighbors[k])];
      if (!writeElement(ring, depth, elements.get(k) as T, { values, at, stride }, height, width))
        throw invalidInput(
          `Block (${p}, ${q}) does not have ${height}×${width} scalars, as its row and column do; pass blocks that fit.`,
        );
      at += width;
    }
  }
  return new CompressedRows(pattern, values, columns.size).withoutZeros(true);
}

/** From this mean width of the blocks on, the work of their products outweighs making an object for each. */
export const WIDE_BLOCK = 8;

export class BlockRows<T> {
  #square?: BlockRows<T>;
  #pattern?: Adjacency;

  constructor(
    /** The ring of the elements. */
    readonly ring: ResolvedRing<T>,
    readonly scalars: CompressedRows<unknown>,
    readonly rows = new Side(scalars.size),
    readonly columns = scalars.size === scalars.columns && rows.cuts.length === 0
      ? rows
      : new Side(scalars.columns),
  ) {}

  /** A matrix of scalars that have no shapes. */
  static ofScalars<S>(scalars: CompressedRows<S>): BlockRows<S> {
    return new BlockRows(scalars.ring, scalars);
  }

  /** The sum of the elements `entries[k]` at (from[k], to[k]). The list is used up. */
  static ofEntries<T>(
    ring: ResolvedRing<T>,
    rows: number,
    columns: number,
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    entries: T[],
  ): BlockRows<T> {
    const found = ring.shape && findSamples(ring, [rows, columns], [from, to], entries);
    const elements = CompressedRows.of(rows, columns, from, to, vectorOf(ring, entries));
    return BlockRows.ofElements(elements, found?.samples, found?.isGuessed);
  }

  /** Takes elements apart, through `depth` levels. Where they have shapes, there must be samples. */
  static ofElements<T>(
    given: CompressedRows<T>,
    samples?: Samples<T>,
    isGuessed = false,
    depth = depthOf(given.ring),
  ): BlockRows<T> {
    const { ring } = given;
    if (!samples) return BlockRows.ofScalars(given.withoutZeros(true));
    const [rows, columns] = ([0, 1] as const).map((axis) =>
      Side.of(ring, depth, samples[axis], axis, isGuessed),
    );
    return new BlockRows(ring, scalarsOfElements(given, rows, columns), rows, columns);
  }

  /** Whether the elements are blocks of the scalars, and not the scalars themselves. */
  get hasBlocks(): boolean {
    return this.rows.cuts.length > 0;
  }

  /** Whether the blocks are wide and at least half full, in a ring that multiplies them faster than their scalars. */
  get hasWideBlocks(): boolean {
    const { ring, scalars, rows, columns } = this;
    const isFast = ring.typedBlocks !== undefined || (!scalars.values.parts && hasFastBlocks(scalars.ring));
    if (!isFast || [rows, columns].some(({ size, count }) => count === 0 || size < WIDE_BLOCK * count))
      return false;
    return 2 * scalars.values.length >= rows.areaOf(this.pattern, columns);
  }

  /** The elements that are stored, and the whole diagonal of a square matrix. */
  get pattern(): Adjacency {
    const { rows, columns, scalars } = this;
    if (!this.hasBlocks && this.#square === this) return scalars.pattern;
    return (this.#pattern ??= rows.blockPattern(scalars.pattern, columns, rows.count === columns.count));
  }

  /** The undirected graph of the elements of a square matrix. */
  get structure(): Adjacency {
    const { square } = this;
    return square.hasBlocks ? symmetrized(square.pattern) : square.scalars.structure;
  }

  /** Other scalars in the same blocks. */
  withScalars(scalars: CompressedRows<unknown>): BlockRows<T> {
    return new BlockRows(this.ring, scalars, this.rows, this.columns);
  }

  /** The same matrix, with blocks that can only be sliced taken apart too. They are not stored so, since it is slow. */
  sliced(): BlockRows<T> {
    const { scalars, rows, columns } = this;
    if (!scalars.ring.level) return this;
    const inner = BlockRows.ofElements(
      scalars,
      [rows.samples!, columns.samples!],
      false,
      depthOf(scalars.ring, true),
    );
    const within = (outer: Side, { size, cuts, samples }: Side) =>
      new Side(size, [...outer.cuts, ...cuts], samples, outer.isGuessed);
    return new BlockRows(this.ring, inner.scalars, within(rows, inner.rows), within(columns, inner.columns));
  }

  /** The reverse of `sliced`, for a result that is to be stored. */
  unsliced(): BlockRows<T> {
    if (this.rows.cuts.length === depthOf(this.ring)) return this;
    return BlockRows.ofElements(this.elements(), [this.samples('rows'), this.samples('columns')]);
  }

  /** The scalars, as a matrix of their own. */
  flattened(): BlockRows<unknown> {
    const [rows, columns] = [this.rows, this.columns].map(({ size, samples }) => new Side(size, [], samples));
    return new BlockRows(this.scalars.ring, this.scalars, rows, columns);
  }

  /** A zero element as high as each row, or as wide as each column. */
  samples(axis: 'rows' | 'columns'): T[] {
    const [side, isRow] = [this[axis], axis === 'rows'];
    const unit = Side.of(this.ring, side.cuts.length, [this.ring.zero(1, 1)], isRow ? 1 : 0);
    const [rows, columns] = isRow ? [side, unit] : [unit, side];
    const scalars = CompressedRows.of(rows.size, columns.size, [], [], this.scalars.values.zeros(0));
    const zeros = new BlockRows(this.ring, scalars, rows, columns);
    return Array.from({ length: side.count }, (_, v) => (isRow ? zeros.get(v, 0) : zeros.get(0, v)));
  }

  /** The matrix as the engines take it: wholly in scalars, with its diagonal stored. */
  get square(): BlockRows<T> {
    if (this.#square) return this.#square;
    const { scalars, rows, columns } = this.checkedSquare();
    const whole = withDiagonal(scalars, (i) => zeroAt(scalars.ring, rows, columns, i, i));
    const square = whole === this.scalars ? this : new BlockRows(this.ring, whole, rows, columns);
    return (square.#square = this.#square = square);
  }

  /** The same as `sliced`, if the matrix and its diagonal blocks are square. */
  checkedSquare(): BlockRows<T> {
    if (this.rows.count !== this.columns.count)
      throw invalidInput(
        `The matrix has ${this.rows.count} rows and ${this.columns.count} columns; pass a square one.`,
      );
    const sliced = this.sliced();
    const { scalars, rows, columns } = sliced;
    const flat = (side: Side) =>
      new Side(side.size, side.cuts.length > 1 ? [side.start] : side.cuts, side.samples);
    const bad = this.ring.shape
      ? flat(rows).findDifference(flat(columns), sampleSizes(scalars.ring, 0, 1))
      : NONE;
    if (bad !== NONE) {
      const shape =
        rows.cuts.length > 1
          ? [rows.sizeOf(bad), columns.sizeOf(bad)]
          : this.ring.shapeOf(this.get(bad, bad));
      throw invalidInput(
        `Block (${bad}, ${bad}) is ${shape.join('×')}; pass a matrix whose diagonal blocks are square.`,
      );
    }
    return sliced;
  }

  /** Element (p, q) of a result in these blocks, from its scalars, which begin at `at`. */
  element(p: number, q: number, values: Vector<unknown>, at = 0, stride = this.columns.sizeOf(q)): T {
    return readElement(this.ring, this.rows, this.columns, p, q, { values, at, stride });
  }

  /** Zeros for the scalars of element (p, q), row after row. */
  scalarsFor(p: number, q: number): Vector<unknown> {
    const area = this.rows.sizeOf(p) * this.columns.sizeOf(q);
    checkBytes(8 * area, 2 ** 31, `Block (${p}, ${q})`, 'Use smaller blocks, or flatten the matrix.');
    return this.scalars.values.zeros(checkEntryCount(this.scalars.ring, area, 'use smaller blocks'));
  }

  get(p: number, q: number): T {
    const { rows, columns, scalars } = this;
    if (!this.hasBlocks) {
      const value = scalars.at(p, q);
      return (value === null ? zeroAt(scalars.ring, rows, columns, p, q) : scalars.ring.copy(value)) as T;
    }
    const { start, neighbors } = scalars.pattern;
    const [block, top, left, width] = [
      this.scalarsFor(p, q),
      rows.first(p),
      columns.first(q),
      columns.sizeOf(q),
    ];
    for (let i = top, bottom = rows.first(p + 1); i < bottom; i++) {
      const first = lowerBound(neighbors, left, start[i], start[i + 1]);
      const end = lowerBound(neighbors, left + width, first, Math.min(first + width, start[i + 1]));
      if (end - first === width)
        block.place(scalars.values, (i - top) * width, { first, step: 1, count: width });
      else
        for (let at = first; at < end; at++)
          block.set((i - top) * width + neighbors[at] - left, scalars.values.get(at));
    }
    return this.element(p, q, block);
  }

  /** The elements on `pattern`, put together. */
  elements(): CompressedRows<T> {
    const { pattern, ring } = this;
    checkEntryCount(ring, pattern.neighbors.length, 'use a smaller matrix', true);
    const list = Array.from(owners(pattern), (p, at) => this.get(p, pattern.neighbors[at]));
    return new CompressedRows(pattern, vectorOf(ring, list), this.columns.count);
  }

  /** The result of work on the scalars of a square matrix. If that was refused at some of them, the error names their blocks. */
  orThrow<Result>(outcome: OrRefusal<Result>): Result {
    if (isRefusal(outcome)) throw this.inBlocks(outcome);
    return outcome;
  }

  /** A refusal at some scalars, as one at their blocks. */
  inBlocks(error: PathSumError): PathSumError {
    const isEntry = error.code === 'NOT_SYMMETRIC';
    if (!this.hasBlocks || error.indices.length === 0 || (!isEntry && !error.reason)) return error;
    const { blockOf, start } = this.rows;
    const blocks = error.indices.map((i) => blockOf[i]);
    const places = error.indices
      .slice(0, isEntry ? 2 : 1)
      .map((i, k) => `${i} is number ${i - start[blocks[k]]} in block ${blocks[k]}`);
    const message = `${error.message} These numbers count the scalars of all blocks: ${places.join(', and ')}.`;
    const indices = isEntry ? blocks : [...new Set(blocks)];
    return new PathSumError(error.code, message, { cause: error.cause, reason: error.reason, indices });
  }
}

/** The functions that measure opaque samples along two axes, for {@link Side.findDifference}. */
export function sampleSizes(scalars: ResolvedRing<unknown>, first: 0 | 1, second: 0 | 1) {
  return [(a: unknown) => scalars.shapeOf(a)[first], (a: unknown) => scalars.shapeOf(a)[second]] as const;
}
