import { checkCount, checkOptions, checkSize } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import type { Quotients } from '../dense/divide.js';
import { BYTES, bytesOfEach, checkTable } from '../kernels/object-heap.js';
import { blocksOf } from './blocks-of.js';
import { blockOfRows } from './blocks.js';
import { checkFit, checkRing, checkSquareBlock } from './checks.js';
import { resolve, type ResolvedRing } from './resolved.js';
import { builtIn, nameOf, type Ring } from './ring.js';
import { addRowProducts } from './rows.js';
import { blockLike, scalarRingOf, scalarRowsOf } from './scalars.js';

const shape = <T>(a: T[][]) => [a.length, a[0]?.length ?? 0] as const;

function checkRectangle<T>(a: T[][]): T[][] {
  const isRow = (row: T[]) =>
    Array.isArray(row) &&
    row.length === a[0].length &&
    !row.includes(null as T) &&
    !row.includes(undefined as T);
  if (Array.isArray(a) && Array.from(a).every(isRow)) return a;
  throw invalidInput('The block is not a rectangle; pass an array of full rows of one length.');
}

function mulAdd<T>(base: ResolvedRing<T>, c: T[][] | null, a: T[][], b: T[][], sign: 1 | -1): T[][] {
  const [[rows, terms], [, columns]] = [shape(a), shape(b)];
  checkFit(terms === b.length, 'multiply', shape(a), shape(b));
  if (c) checkFit(c.length === rows && shape(c)[1] === columns, 'add', shape(c), [rows, columns]);
  return addRowProducts(base, c, a, b, sign).map((sums, i) =>
    sums.map((sum, j) => sum ?? base.zeroLike(a[i][0], b[0][j])),
  );
}

/** Divides on the scalars, since a nonsingular matrix of blocks may have no nonsingular block to pivot on. */
function divideScalars<T>(
  ring: ResolvedRing<T[][]>,
  a: T[][],
  b: T[][] | null,
  c: T[][] | null,
): Quotients<T[][]> {
  checkSquareBlock(shape(a));
  if (b) checkFit(b.length === a.length, 'divide', shape(a), shape(b));
  if (c) checkFit(shape(c)[1] === a.length, 'divide', shape(c), shape(a));
  const scalars = scalarRingOf(ring);
  const [blocks, operands] = [blocksOf(scalars), [a, b, c]];
  const given = operands.map((x) => x && scalarRowsOf(ring, x));
  checkSquareBlock(shape(given[0]!));
  const [first, second, third] = given.map((rows) => rows && blockOfRows(blocks, rows));
  return blocks.ring.divide(first, second, third).map((quotient, k) => {
    const [operand, like] = [operands[k], given[k]!];
    if (!operand) return null;
    const entryAt = (i: number, j: number) =>
      blocks.get(quotient, i, j) ?? scalars.zeroLike(like[i][j], like[i][j]);
    return blockLike(ring, tabulate(...shape(like), entryAt), operand);
  }) as Quotients<T[][]>;
}

/**
 * Blocks `T[][]` over any ring, which need not commute and may itself be a ring of blocks.
 * @category Rings
 */
export function matrixRing<T>(
  base: Ring<T>,
  options: {
    /** The size of the entries of `zero` and `one`, when they are blocks. */
    entrySize?: number;
  } = {},
): Ring<T[][]> {
  checkRing(base);
  const { entrySize } = checkOptions(options, ['entrySize']);
  return matricesOver(resolve(base), checkCount(entrySize ?? 1, 'entrySize', 1));
}

function matricesOver<T>(base: ResolvedRing<T>, entrySize: number): Ring<T[][]> {
  const zero = () => base.zero(entrySize, entrySize);
  let bytesOfZero: number | undefined;
  function block(rows: number, columns: number, entry: (i: number, j: number) => T): T[][] {
    bytesOfZero ??= bytesOfEach(zero);
    checkTable(checkSize(rows, 'rows'), checkSize(columns, 'columns'), bytesOfZero, 'use smaller blocks');
    return tabulate(rows, columns, entry);
  }
  function product(c: T[][] | null, a: T[][], b: T[][], sign: 1 | -1): T[][] {
    bytesOfZero ??= bytesOfEach(zero);
    // A column times a row is far larger than both, and its rows are made twice.
    checkTable(a.length, shape(b)[1], BYTES.slot + bytesOfZero, 'use smaller blocks');
    return mulAdd(base, c, a, b, sign);
  }
  const { norm } = base;
  const ring: Ring<T[][]> = builtIn<Ring<T[][]>>(
    { name: `matrixRing(${nameOf(base)})`, origin: [matrixRing, base.given], scalars: base.given },
    {
      toRows: (a) => a,
      fromRows: (rows) => rows as T[][],
      zero: (rows, columns) => block(rows, columns, zero),
      one: (size) => block(size, size, (i, j) => (i === j ? base.one(entrySize) : zero())),
      add(a, b) {
        checkFit(String(shape(a)) === String(shape(b)), 'add', shape(a), shape(b));
        return a.map((row, i) => row.map((x, j) => base.add(x, b[i][j])));
      },
      neg: (a) => a.map((row) => row.map((x) => base.neg(x))),
      mul: (a, b) => product(null, a, b, 1),
      inv: (a) => divideScalars(resolve(ring), a, null, null)[0],
      isZero: (a) => a.every((row) => row.every((x) => base.isZero(x))),
      shape,
      norm: norm && ((a) => a.reduce((top, row) => row.reduce((most, x) => Math.max(most, norm(x)), top), 0)),
      copy: (a) => checkRectangle(a).map((row) => row.map((x) => base.copy(x))),
      mulAdd: product,
      divide: (a, b, c) => divideScalars(resolve(ring), a, b, c),
      epsilon: base.given.epsilon,
      scale: norm && ((a, factor) => a.map((row) => row.map((x) => base.scale(x, factor)))),
      equals: (a, b, tolerance) =>
        String(shape(a)) === String(shape(b)) &&
        a.every((row, i) => row.every((x, j) => base.equals(x, b[i][j], tolerance))),
      zeroLike: (a, b) => block(a.length, shape(b)[1], (i, j) => base.zeroLike(a[i][0], b[0][j])),
      join: (grid) => grid.flatMap((line) => line[0].map((_, i) => line.flatMap((block) => block[i]))),
      slice: (a, row, column, rows, columns) => tabulate(rows, columns, (i, j) => a[row + i][column + j]),
    },
  );
  return ring;
}
