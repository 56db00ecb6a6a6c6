import { invalidInput, PathSumError } from '../../core/errors.js';
import { startsOf, tabulate } from '../../core/lists.js';
import { type Adjacency, diagonalPattern, identityOrder, neighborsOf } from '../graph/adjacency.js';
import { type Grouping, groupingOf, quotientGraph } from '../graph/grouping.js';
import { type ScalarView, scalarViewOf } from '../rings/scalars.js';
import { RingRows } from './ring-rows.js';

/**
 * A square matrix of blocks as a matrix of scalars and a partition: block p has the scalars from `start[p]` up to
 * `start[p + 1]`. A matrix of scalars or of opaque elements is its own flattening.
 */
export class Flattening<T> {
  readonly scalars: RingRows<unknown>;
  readonly view?: ScalarView<T>;
  #start?: Int32Array;

  /** The matrix must store its diagonal, and the result does too. */
  constructor(readonly matrix: RingRows<T>) {
    const view = (this.view = scalarViewOf(matrix.ring));
    if (view)
      this.#start = startsOf(
        Array.from({ length: matrix.size }, (_, p) => view.toRows(this.#diagonal(p)).length),
      );
    this.scalars = view ? flattenBlocks(matrix, view, this.start, this.start) : matrix;
  }

  get start(): Int32Array {
    return (this.#start ??= identityOrder(this.matrix.size + 1));
  }

  #diagonal(p: number): T {
    return this.matrix.at(p, p) as T;
  }

  /** The block that holds a scalar's row. */
  blockOf(scalar: number): number {
    return this.start.findLastIndex((first) => first <= scalar);
  }

  /** The scalars of some blocks, in their order. */
  expand(blocks: Int32Array): Int32Array {
    if (!this.view) return blocks;
    const { start } = this;
    const scalars = new Int32Array(blocks.reduce((sum, p) => sum + start[p + 1] - start[p], 0));
    let end = 0;
    for (const p of blocks) for (let i = start[p]; i < start[p + 1]; i++) scalars[end++] = i;
    return scalars;
  }

  /** The pattern of all scalars in a pattern of blocks. */
  expandPattern(blocks: Adjacency): Adjacency {
    if (!this.view) return blocks;
    const lines = Array.from({ length: blocks.size }, (_, p) => this.expand(neighborsOf(blocks, p)));
    const rows = lines.flatMap((line, p) =>
      new Array<Int32Array>(this.start[p + 1] - this.start[p]).fill(line),
    );
    const start = startsOf(rows.map(({ length }) => length));
    const neighbors = new Int32Array(start[rows.length]);
    rows.forEach((row, i) => neighbors.set(row, start[i]));
    return { size: rows.length, start, neighbors };
  }

  /** The blocks that a pattern of scalars touches, and the diagonal ones. */
  blockPattern(scalars: Adjacency): Adjacency {
    return quotientGraph(scalars, groupingOf(this.start, identityOrder(scalars.size)));
  }

  /** The pattern of the scalars of the diagonal blocks. */
  get diagonalPattern(): Adjacency {
    return this.expandPattern(diagonalPattern(this.matrix.size));
  }

  /** The groups of scalars that some groups of blocks stand for. */
  expandGrouping(groups: Grouping): Grouping {
    if (!this.view) return groups;
    const before = startsOf(groups.members.map((p) => this.start[p + 1] - this.start[p]));
    return groupingOf(
      groups.start.map((at) => before[at]),
      this.expand(groups.members),
    );
  }

  /** Element (p, q) of a matrix with this partition. `read` takes the indices of scalars, and gives null for zero. */
  element(p: number, q: number, read: (i: number, j: number) => unknown): T {
    const { view, scalars } = this;
    const scalarAt = (i: number, j: number) =>
      read(i, j) ?? scalars.ring.zeroLike(scalars.at(i, i), scalars.at(j, j));
    if (!view) return scalarAt(p, q) as T;
    const { start } = this;
    const rows = tabulate(start[p + 1] - start[p], start[q + 1] - start[q], (i, j) =>
      scalarAt(start[p] + i, start[q] + j),
    );
    return view.fromRows(rows, this.#diagonal(p), this.#diagonal(q));
  }

  /** Runs work on the scalars. If that is refused at some of them, the error names their blocks. */
  naming<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!this.view || !(error instanceof PathSumError) || error.indices.length === 0) throw error;
      const isEntry = error.code === 'NOT_SYMMETRIC';
      if (!isEntry && !error.reason) throw error;
      const blocks = error.indices.slice(0, MAX_NAMED).map((i) => this.blockOf(i));
      const places = error.indices
        .slice(0, isEntry ? 2 : 1)
        .map((i, k) => `${i} is number ${i - this.start[blocks[k]]} in block ${blocks[k]}`);
      const message = `${error.message} These numbers count the scalars of all blocks: ${places.join(', and ')}.`;
      const indices = isEntry ? blocks : [...new Set(blocks)];
      throw new PathSumError(error.code, message, { cause: error.cause, reason: error.reason, indices });
    }
  }
}

/** Looking up a block takes a pass over the partition, so an error lists the blocks of at most this many scalars. */
const MAX_NAMED = 100;

/** The scalars of the blocks of a matrix, without their zeros except on the diagonal. */
export function flattenBlocks<T, S>(
  matrix: RingRows<T>,
  view: ScalarView<T, S>,
  rowStart: Int32Array,
  columnStart: Int32Array,
): RingRows<S> {
  const { size, pattern } = matrix;
  const start = new Int32Array(rowStart[size] + 1);
  let capacity = 0;
  for (let p = 0; p < size; p++)
    for (const q of neighborsOf(pattern, p))
      capacity += (rowStart[p + 1] - rowStart[p]) * (columnStart[q + 1] - columnStart[q]);
  const neighbors = new Int32Array(capacity);
  const values: S[] = [];
  for (let p = 0; p < size; p++) {
    const line: S[][][] = [];
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++) {
      const q = pattern.neighbors[at];
      const rows = view.toRows(matrix.values[at]);
      const height = rowStart[p + 1] - rowStart[p];
      const width = columnStart[q + 1] - columnStart[q];
      if (rows.length !== height || rows.some(({ length }) => length !== width))
        throw invalidInput(
          `Block (${p}, ${q}) does not have ${height}×${width} scalars, as its row and column do; pass blocks that fit.`,
        );
      line.push(rows);
    }
    for (let i = rowStart[p]; i < rowStart[p + 1]; start[++i] = values.length) {
      for (let k = 0; k < line.length; k++) {
        const row = line[k][i - rowStart[p]];
        const left = columnStart[pattern.neighbors[pattern.start[p] + k]];
        for (let j = 0; j < row.length; j++)
          if (left + j === i || !view.ring.isZero(row[j])) neighbors[values.push(row[j]) - 1] = left + j;
      }
    }
  }
  return new RingRows(
    view.ring,
    {
      size: rowStart[size],
      start,
      neighbors: values.length < capacity ? neighbors.slice(0, values.length) : neighbors,
    },
    values,
  );
}
