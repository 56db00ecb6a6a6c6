// Blocks for a ring that names none of the packed ones: rows of entries, in which null is a zero of any shape.
import { checkChoice } from '../../core/arguments.js';
import { unlessRefused } from '../../core/errors.js';
import type { Quotients } from '../dense/divide.js';
import type { Blocks, Elimination } from './blocks.js';
import { divide, mulAdd, shapeOf } from './defaults.js';
import { addRowProducts, divideByElimination, pivotInPlace, type Rows } from './elimination.js';
import { matrixRing } from './matrix.js';
import { complexBlocks, doubleDoubleBlocks, realBlocks } from './packed.js';
import { noInverse, type Ring } from './ring.js';

function zerosOf<T>(rows: number, columns: number): Rows<T> {
  return Array.from({ length: rows }, () => new Array<T | null>(columns).fill(null));
}

/** matrixRing, or the ring that `base` names, made to bear null entries. */
function ringOfRows<T>(base: Ring<T>): Ring<Rows<T>> {
  const named = typeof base.blocks === 'object' ? base.blocks : undefined;
  const toNamed = (a: Rows<T>) => named!.fromRows(a.map((row) => row.map((x) => x ?? base.zero(1, 1))));
  const plus = (x: T | null, y: T | null) => (x === null ? y : y === null ? x : base.add(x, y));
  const times = (c: Rows<T> | null, a: Rows<T>, b: Rows<T>, sign: 1 | -1): Rows<T> =>
    named && b.length > 0 && a.length > 0 && b[0].length > 0
      ? named.toRows(mulAdd(named, c && toNamed(c), toNamed(a), toNamed(b), sign))
      : addRowProducts(base, c, a, b, sign);
  const quotients = (a: Rows<T>, b: Rows<T> | null, c: Rows<T> | null): Quotients<Rows<T>> => {
    if (named)
      return divide(named, toNamed(a), b && toNamed(b), c && toNamed(c)).map((x) =>
        x === null ? null : named.toRows(x),
      ) as Quotients<Rows<T>>;
    if (!base.join) return divideByElimination(base, a, b, c);
    const inverse = invertJoined(base, a);
    return [inverse, b && times(null, inverse, b, 1), c && times(null, c, inverse, 1)];
  };
  const norm = base.norm?.bind(base);
  return {
    zero: zerosOf,
    one: (size) => matrixRing(base).one(size),
    add: (a, b) => a.map((row, i) => row.map((x, j) => plus(x, b[i][j]))),
    neg: (a) => a.map((row) => row.map((x) => (x === null ? null : base.neg(x)))),
    mul: (a, b) => times(null, a, b, 1),
    inv: (a) => quotients(a, null, null)[0],
    isZero: (a) => a.every((row) => row.every((x) => x === null || base.isZero(x))),
    shape: (a) => [a.length, a[0]?.length ?? 0],
    norm:
      norm &&
      ((a) =>
        a.reduce(
          (top, row) => row.reduce<number>((most, x) => (x === null ? most : Math.max(most, norm(x))), top),
          0,
        )),
    mulAdd: times,
    divide: quotients,
    epsilon: base.epsilon,
  };
}

/** A regular matrix of blocks may have no regular block to pivot on, so it is inverted as one. */
function invertJoined<T>(base: Ring<T>, a: Rows<T>): T[][] {
  const sizeOf = (line: (T | null)[], side: number) => {
    const entry = line.find((x) => x !== null);
    if (entry === undefined) throw noInverse('A block with a line of zeros');
    return shapeOf(base, entry)[side];
  };
  const heights = a.map((row) => sizeOf(row, 0));
  const widths = a.map((_, j) =>
    sizeOf(
      a.map((row) => row[j]),
      1,
    ),
  );
  const inverse = base.inv(
    base.join!(a.map((row, i) => row.map((x, j) => x ?? base.zero(heights[i], widths[j])))),
  );
  const startsOf = (sizes: number[], sum = 0) => sizes.map((size) => (sum += size) - size);
  const [tops, lefts] = [startsOf(widths), startsOf(heights)];
  return widths.map((rows, i) =>
    heights.map((columns, j) => base.slice!(inverse, tops[i], lefts[j], rows, columns)),
  );
}

function eliminateRows<T>(
  base: Ring<T>,
  front: Rows<T>,
  count: number,
  threshold: number,
): Elimination<Rows<T>> {
  const size = front.length;
  const whole = base.join && count === size && front.map((row) => [...row]);
  const { pivots, rowOrder, columnOrder } = pivotInPlace(base, front, count, threshold);
  const done = pivots.length;
  const inverse = whole && done < size && unlessRefused('NOT_INVERTIBLE', () => invertJoined(base, whole));
  if (inverse) {
    const order = [...whole.keys()];
    return {
      count,
      rowOrder: order,
      columnOrder: order,
      pivots: [[]],
      inverse,
      out: zerosOf(size, 0),
      into: [],
      complement: [],
    };
  }
  const [top, bottom] = [front.slice(0, done), front.slice(done)];
  return {
    count: done,
    rowOrder,
    columnOrder,
    pivots: [pivots],
    inverse: top.map((row) => row.slice(0, done)),
    out: top.map((row) => row.slice(done)),
    into: bottom.map((row) => row.slice(0, done).map((x) => (x === null ? null : base.neg(x)))),
    complement: bottom.map((row) => row.slice(done)),
  };
}

/** A guess: a pointer and a small object. */
const BYTES_PER_OBJECT = 48;

function rowBlocks<T>(base: Ring<T>): Blocks<T, Rows<T>> {
  const addEntry = (a: Rows<T>, i: number, j: number, value: T | null) => {
    const held = a[i][j];
    if (value !== null) a[i][j] = held === null ? value : base.add(held, value);
  };
  return {
    ring: ringOfRows(base),
    bytesPerEntry: BYTES_PER_OBJECT,
    zeros: zerosOf,
    get: (a, i, j) => a[i][j],
    addEntry,
    pick: (a, rows, columns) => Array.from(rows, (i) => Array.from(columns, (j) => a[i][j])),
    place: (a, block, row, column) =>
      block.forEach((line, i) => line.forEach((x, j) => (a[row + i][column + j] = x))),
    scatter: (a, block, rows, columns) =>
      block.forEach((line, i) => line.forEach((x, j) => addEntry(a, rows[i], columns[j], x))),
    eliminate(size, count, threshold, assemble) {
      const front = zerosOf<T>(size, size);
      assemble(front);
      return eliminateRows(base, front, count, threshold);
    },
  };
}

/** The blocks that a ring names, or else rows of its entries. */
export function blocksOf<T>(ring: Ring<T>): Blocks<T> {
  if (typeof ring.blocks !== 'string') return rowBlocks(ring);
  const named = { real: realBlocks, complex: complexBlocks, 'double-double': doubleDoubleBlocks };
  return named[
    checkChoice(ring.blocks, ['real', 'complex', 'double-double'], "The ring's blocks")
  ] as Blocks<unknown> as Blocks<T>;
}
