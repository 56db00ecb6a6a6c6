// Products and copies of real matrices, and how they are split among threads.
import { cutAt, isNativeWork, jobRecord, MULTIPLY, partsFor } from './jobs.js';
import { heap, ints, move, multiplyHere, multiplyNatively, share } from './primitives.js';
import type { f64, i32 } from './types.js';

/** A product of which only a triangle is wanted goes to a BLAS in strips of at least this many rows. */
const NATIVE_STRIP: i32 = 48;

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

/** {@link multiplyHere}, or the same by a BLAS if there is one and the product suits it. */
// prettier-ignore
function multiplyUnsplit(
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void {
  // A BLAS computes all of a product, which pays for a triangle only if it can be cut into strips.
  const isNative = isNativeWork((rows as f64) * (columns as f64) * (terms as f64)) && least(rows, least(columns, terms)) > 1 &&
    (below >= rows || rows > 2 * NATIVE_STRIP) && least(aRow, aColumn) === 1 && least(bRow, bColumn) === 1;
  if (!isNative) {
    multiplyHere(rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
    return;
  }
  // Each strip packs B again, and eight of them waste an eighth of the work.
  const eighth = 8 * ((least(rows, columns) + 63) >> 6), strip = eighth < NATIVE_STRIP ? NATIVE_STRIP : eighth;
  for (let i = 0, height = below < strip ? strip : below; i < rows; i += height, height = strip) {
    const j = i < below ? 0 : i - below;
    if (j < columns)
      multiplyNatively(least(height, rows - i), columns - j, terms, alpha, c + i * cRow + j, cRow, a + i * aRow, aRow, aColumn, b + j * bColumn, bRow, bColumn);
  }
}

/** {@link multiplyHere}, on all threads if it is large. The result does not depend on their number. */
// prettier-ignore
export function multiply(
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void {
  const parts = partsFor((rows as f64) * (columns as f64) * (terms as f64));
  if (parts === 1) {
    multiplyUnsplit(rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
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
  multiplyUnsplit(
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
