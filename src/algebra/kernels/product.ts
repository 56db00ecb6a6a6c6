// Products and copies of real matrices, and how they are split among threads.
import { heap, move, multiplyHere, share } from './primitives.js';
import type { f64, i32 } from './types.js';

/** The jobs that `runPart` knows. */
export const MULTIPLY: i32 = 0;
export const SOLVE: i32 = 1;
export const PASS_UP: i32 = 2;
export const PASS_DOWN: i32 = 3;
export const FACTORIZE: i32 = 4;
export const INVERT: i32 = 5;
export const ADD_PRODUCT: i32 = 6;

/** Handing a part to a thread takes some microseconds. This many multiplications take twenty. */
const SHARED_WORK: f64 = 1e5;

/** A product of which only a triangle is wanted goes to a BLAS in strips of at least this many rows. */
export const NATIVE_STRIP: i32 = 48;

let threads: i32 = 1;

/** A product of this many multiplications goes to a BLAS. */
let nativeWork: f64 = Infinity;

export function setNativeWork(work: f64): void {
  nativeWork = work;
}

export function setThreads(count: i32): void {
  threads = count;
}

/** Into how many parts work of this many multiplications is split. Spare parts even out unequal threads. */
export function partsFor(work: f64): i32 {
  if (threads === 1 || work < SHARED_WORK) return 1;
  return work < 400 * SHARED_WORK ? threads : 3 * threads;
}

export function least(a: i32, b: i32): i32 {
  return a < b ? a : b;
}

/** Where a recursive algorithm splits `size`: near the middle, and between whole tiles. */
export function half(size: i32): i32 {
  return size > 4 ? ((size + 4) >> 3) << 2 : size >> 1;
}

/** Where part `part` of `size` items begins, between whole tiles. Under a triangle, the parts have equal areas. */
export function cutAt(size: i32, part: i32, parts: i32, isTriangle: boolean): i32 {
  const fraction: f64 = (part as f64) / (parts as f64);
  if (part === parts) return size;
  return (((size as f64) * (isTriangle ? Math.sqrt(fraction) : fraction)) as i32) & ~3;
}

/** {@link multiplyHere}, on all threads if it is large. Each entry is summed in one order, however C is split. */
// prettier-ignore
export function multiply(
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void {
  const work: f64 = (rows as f64) * (columns as f64) * (terms as f64);
  // A BLAS computes all of a product, which pays for a triangle only if it can be cut into strips.
  const isNative = work >= nativeWork && (below >= rows || rows > 2 * NATIVE_STRIP) && (aRow === 1 || aColumn === 1) && (bRow === 1 || bColumn === 1);
  // A job of no parts is one for the BLAS.
  const parts = isNative ? 0 : partsFor(work);
  if (parts === 1) multiplyHere(rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
  else share(parts, MULTIPLY, rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
}

// prettier-ignore
export function multiplyPart(
  part: i32, parts: i32, rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void {
  const isTriangle = below === 0 && rows === columns;
  const size = rows > columns ? rows : columns;
  const first = cutAt(size, part, parts, isTriangle);
  const count = cutAt(size, part + 1, parts, isTriangle) - first;
  if (rows > columns)
    multiplyHere(count, columns, terms, alpha, below - first, c + first * cRow, cRow, a + first * aRow, aRow, aColumn, b, bRow, bColumn);
  else multiplyHere(rows, count, terms, alpha, below + first, c + first, cRow, a, aRow, aColumn, b + first * bColumn, bRow, bColumn);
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
