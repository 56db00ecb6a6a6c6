// Products and copies of real matrices, and how they are split among threads.
import { cutAt, jobRecord, MULTIPLY, partsFor } from './jobs.js';
import { heap, ints, move, multiplyHere, multiplyNatively, share } from './primitives.js';
import type { f64, i32 } from './types.js';

/** A product of which only a triangle is wanted goes to a BLAS in strips of at least this many rows. */
export const NATIVE_STRIP: i32 = 48;

/** A product of this many multiplications goes to a BLAS. */
let nativeWork: f64 = Infinity;

export function setNativeWork(work: f64): void {
  nativeWork = work;
}

export function least(a: i32, b: i32): i32 {
  return a < b ? a : b;
}

/** Where a recursive algorithm splits `size`: near the middle, and between whole tiles. */
export function half(size: i32): i32 {
  return size > 4 ? ((size + 4) >> 3) << 2 : size >> 1;
}

// The integers of a MULTIPLY job, which are the operands of `multiply`.
const ROWS: i32 = 0;
const COLUMNS: i32 = 1;
const TERMS: i32 = 2;
const BELOW: i32 = 3;
const C: i32 = 4;
const C_ROW: i32 = 5;
const A: i32 = 6;
const A_ROW: i32 = 7;
const A_COLUMN: i32 = 8;
const B: i32 = 9;
const B_ROW: i32 = 10;
const B_COLUMN: i32 = 11;
/** A double, which takes the room of two integers. */
const ALPHA: i32 = 12;

/** {@link multiplyHere}, on all threads if it is large. Each entry is summed in one order, however C is split. */
// prettier-ignore
export function multiply(
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void {
  const work: f64 = (rows as f64) * (columns as f64) * (terms as f64);
  // A BLAS computes all of a product, which pays for a triangle only if it can be cut into strips.
  const isNative = work >= nativeWork && (below >= rows || rows > 2 * NATIVE_STRIP) && (aRow === 1 || aColumn === 1) && (bRow === 1 || bColumn === 1);
  if (isNative) {
    multiplyNatively(rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
    return;
  }
  const parts = partsFor(work);
  if (parts === 1) {
    multiplyHere(rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
    return;
  }
  const job = jobRecord();
  ints[job + ROWS] = rows;
  ints[job + COLUMNS] = columns;
  ints[job + TERMS] = terms;
  ints[job + BELOW] = below;
  ints[job + C] = c;
  ints[job + C_ROW] = cRow;
  ints[job + A] = a;
  ints[job + A_ROW] = aRow;
  ints[job + A_COLUMN] = aColumn;
  ints[job + B] = b;
  ints[job + B_ROW] = bRow;
  ints[job + B_COLUMN] = bColumn;
  heap[(job + ALPHA) >> 1] = alpha;
  share(MULTIPLY, job, parts);
}

/** The longer side of C is split. */
// prettier-ignore
export function multiplyPart(job: i32, part: i32, parts: i32): void {
  const rows = ints[job + ROWS], columns = ints[job + COLUMNS], below = ints[job + BELOW];
  const isTriangle = below === 0 && rows === columns, isByRows = rows > columns;
  const first = cutAt(isByRows ? rows : columns, part, parts, isTriangle);
  const count = cutAt(isByRows ? rows : columns, part + 1, parts, isTriangle) - first;
  const top = isByRows ? first : 0, left = isByRows ? 0 : first;
  multiplyHere(
    isByRows ? count : rows, isByRows ? columns : count, ints[job + TERMS], heap[(job + ALPHA) >> 1], below - top + left,
    ints[job + C] + top * ints[job + C_ROW] + left, ints[job + C_ROW],
    ints[job + A] + top * ints[job + A_ROW], ints[job + A_ROW], ints[job + A_COLUMN],
    ints[job + B] + left * ints[job + B_COLUMN], ints[job + B_ROW], ints[job + B_COLUMN],
  );
}

/** C ← A */
export function copy(rows: i32, columns: i32, c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32): void {
  if (aColumn === 1) {
    for (let i = 0; i < rows; i++) move(c + i * cRow, a + i * aRow, columns);
    return;
  }
  // Strips keep the source of a transposition in the cache.
  for (let j = 0; j < columns; j += 32) {
    const width = least(32, columns - j);
    for (let i = 0; i < rows; i++)
      for (
        let to = c + i * cRow + j, end = to + width, from = a + i * aRow + j * aColumn;
        to < end;
        to++, from += aColumn
      )
        heap[to] = heap[from];
  }
}

/** Copies the upper triangle onto the lower. */
export function mirror(size: i32, a: i32, row: i32): void {
  for (let first = 0; first < size; first += 32) {
    const end = least(size, first + 32);
    for (let i = first + 1; i < end; i++)
      for (let j = first; j < i; j++) heap[a + i * row + j] = heap[a + j * row + i];
    copy(size - end, end - first, a + end * row + first, row, a + first * row + end, 1, row);
  }
}
