// Cholesky's A = UᵀU on upper triangles. Each recursion leaves all its arithmetic to the product.
import { cutAt, jobRecord, partsFor, SOLVE } from './jobs.js';
import { clear, heap, ints, move, multiplyHere, scale, share } from './primitives.js';
import { half, least, mirror, multiply } from './product.js';
import type { f64, i32 } from './types.js';

/** Up to this many rows, a recursion goes row by row. It is the height of a tile. */
const FEW_ROWS: i32 = 4;
/** Up to this size a loop beats the calls of the product. */
const TINY: i32 = 6;

// The integers of a SOLVE job, which are the operands of `solveTriangular`.
const IS_UPPER: i32 = 0;
const SIZE: i32 = 1;
const COLUMNS: i32 = 2;
const T: i32 = 3;
const T_ROW: i32 = 4;
const T_COLUMN: i32 = 5;
const B: i32 = 6;
const B_ROW: i32 = 7;

/** B ← T⁻¹·B for a triangular T, which is upper if `isUpper` is 1. Threads take whole columns of B. */
// prettier-ignore
function solveTriangular(isUpper: i32, size: i32, columns: i32, t: i32, tRow: i32, tColumn: i32, b: i32, bRow: i32): void {
  const parts = columns < 64 ? 1 : partsFor((size as f64) * (size as f64) * (columns as f64));
  if (parts === 1) {
    substitute(isUpper, size, columns, t, tRow, tColumn, b, bRow);
    return;
  }
  const job = jobRecord();
  ints[job + IS_UPPER] = isUpper;
  ints[job + SIZE] = size;
  ints[job + COLUMNS] = columns;
  ints[job + T] = t;
  ints[job + T_ROW] = tRow;
  ints[job + T_COLUMN] = tColumn;
  ints[job + B] = b;
  ints[job + B_ROW] = bRow;
  share(SOLVE, job, parts);
}

// prettier-ignore
export function solvePart(job: i32, part: i32, parts: i32): void {
  const first = cutAt(ints[job + COLUMNS], part, parts, false);
  substitute(
    ints[job + IS_UPPER], ints[job + SIZE], cutAt(ints[job + COLUMNS], part + 1, parts, false) - first,
    ints[job + T], ints[job + T_ROW], ints[job + T_COLUMN], ints[job + B] + first, ints[job + B_ROW],
  );
}

/** B ← U⁻ᵀ·B */
export function solveLower(size: i32, columns: i32, u: i32, uRow: i32, b: i32, bRow: i32): void {
  solveTriangular(0, size, columns, u, 1, uRow, b, bRow);
}

/** B ← U⁻¹·B */
export function solveUpper(size: i32, columns: i32, u: i32, uRow: i32, b: i32, bRow: i32): void {
  solveTriangular(1, size, columns, u, uRow, 1, b, bRow);
}

/** {@link solveTriangular} without splitting the columns. The rows that are solved first are the top ones, or for an upper T the bottom ones. */
// prettier-ignore
function substitute(isUpper: i32, size: i32, columns: i32, t: i32, tRow: i32, tColumn: i32, b: i32, bRow: i32): void {
  if (size <= FEW_ROWS) {
    for (let done = 0; done < size; done++) {
      const i = isUpper ? size - 1 - done : done, known = isUpper ? i + 1 : 0;
      if (done > 0) multiplyHere(1, columns, done, -1, 1, b + i * bRow, 0, t + i * tRow + known * tColumn, 0, tColumn, b + known * bRow, bRow, 1);
      scale(b + i * bRow, columns, 1 / heap[t + i * (tRow + tColumn)]);
    }
    return;
  }
  const count = half(size), rest = size - count;
  const first = isUpper ? rest : 0, second = isUpper ? 0 : count;
  substitute(isUpper, count, columns, t + first * (tRow + tColumn), tRow, tColumn, b + first * bRow, bRow);
  multiply(rest, columns, count, -1, rest, b + second * bRow, bRow, t + second * tRow + first * tColumn, tRow, tColumn, b + first * bRow, bRow, 1);
  substitute(isUpper, rest, columns, t + second * (tRow + tColumn), tRow, tColumn, b + second * bRow, bRow);
}

/** Turns `count` rows into those of U. Returns the first whose pivot is not positive, or -1. */
function factorRows(count: i32, width: i32, a: i32, row: i32): i32 {
  if (count <= FEW_ROWS) {
    for (let k = 0, pivot = a; k < count; k++, pivot += row + 1) {
      if (k > 0) multiplyHere(1, width - k, k, -1, 1, pivot, 0, a + k, 0, row, a + k, row, 1);
      if (!(heap[pivot] > 0)) return k;
      const root = Math.sqrt(heap[pivot]);
      heap[pivot] = root;
      scale(pivot + 1, width - k - 1, 1 / root);
    }
    return -1;
  }
  const top = half(count);
  const failed = factorRows(top, width, a, row);
  if (failed >= 0) return failed;
  multiply(count - top, width - top, top, -1, 0, a + top * (row + 1), row, a + top, 1, row, a + top, row, 1);
  const later = factorRows(count - top, width - top, a + top * (row + 1), row);
  return later < 0 ? -1 : top + later;
}

function eliminateTiny(count: i32, size: i32, a: i32): i32 {
  for (let k = 0, pivotRow = a; k < count; k++, pivotRow += size) {
    if (!(heap[pivotRow + k] > 0)) return k;
    const root = Math.sqrt(heap[pivotRow + k]);
    const reciprocal: f64 = 1 / root;
    heap[pivotRow + k] = root;
    for (let j = k + 1; j < size; j++) heap[pivotRow + j] *= reciprocal;
    for (let i = k + 1, row = pivotRow + size; i < size; i++, row += size)
      for (let j = i; j < size; j++) heap[row + j] -= heap[pivotRow + i] * heap[pivotRow + j];
  }
  return -1;
}

/**
 * Eliminates the first `count` variables of a square: their rows become those of U, and the rest becomes the Schur
 * complement A₂₂ − U₁₂ᵀ·U₁₂. Returns the first row whose pivot is not positive, or -1.
 */
export function eliminate(count: i32, size: i32, a: i32): i32 {
  if (size <= TINY) return eliminateTiny(count, size, a);
  const failed = factorRows(count, size, a, size);
  const rest = size - count;
  if (failed < 0)
    multiply(rest, rest, count, -1, 0, a + count * (size + 1), size, a + count, 1, size, a + count, size, 1);
  return failed;
}

/**
 * Takahashi's equations for one pivot after another: the square `front` holds Σ past its first `count` rows and
 * columns, and is filled from these rows of U.
 */
// prettier-ignore
export function invertByRows(count: i32, size: i32, front: i32, u: i32): void {
  for (let k = count - 1; k >= 0; k--) {
    const factors = u + k * size;
    const row = front + k * size;
    const reciprocal: f64 = 1 / heap[factors + k];
    let diagonal = reciprocal;
    if (size - k > TINY) {
      clear(row + k + 1, size - k - 1);
      const rest = size - k - 1;
      multiplyHere(1, rest, rest, -reciprocal, 1, row + k + 1, 0, factors + k + 1, 0, 1, row + size + k + 1, size, 1);
    } else {
      for (let j = k + 1; j < size; j++) {
        let sum: f64 = 0;
        for (let i = k + 1; i < size; i++) sum += heap[factors + i] * heap[front + j * size + i];
        heap[row + j] = -sum * reciprocal;
      }
    }
    for (let j = k + 1; j < size; j++) {
      heap[front + j * size + k] = heap[row + j];
      diagonal -= heap[factors + j] * heap[row + j];
    }
    heap[row + k] = diagonal * reciprocal;
  }
}

/** The upper triangle of `target` becomes that of (UᵀU)⁻¹ = VᵀV, with V = U⁻ᵀ built in the square `scratch`. */
// prettier-ignore
export function invertUpper(size: i32, target: i32, targetRow: i32, u: i32, uRow: i32, scratch: i32): void {
  clear(scratch, size * size);
  for (let i = 0; i < size; i++) {
    heap[scratch + i * (size + 1)] = 1;
    clear(target + i * targetRow, size);
  }
  // V is lower triangular, so a strip of its columns involves only the rows from there down.
  const strip = size > 64 ? half(size >> 1) : 16;
  for (let j = 0; j < size; j += strip)
    solveLower(size - j, least(strip, size - j), u + j * (uRow + 1), uRow, scratch + j * (size + 1), size);
  // Likewise, a strip of its rows involves only the columns up to there.
  for (let k = 0, height = size > 64 ? strip : size; k < size; k += height) {
    const end = least(size, k + height);
    multiply(end, end, end - k, 1, 0, target, targetRow, scratch + k * size, 1, size, scratch + k * size, size, 1);
  }
}

/**
 * A⁻¹ from A's upper triangle, and B ← A⁻¹·B, with two squares of scratch. Returns Σ|A⁻¹[i, j]|·|A[j, i]|, or
 * infinity if a pivot is not positive.
 */
export function divideDefinite(size: i32, columns: i32, a: i32, b: i32, inverse: i32, scratch: i32): f64 {
  move(scratch, a, size * size);
  if (eliminate(size, size, scratch) >= 0) return Infinity;
  if (size <= 4 * TINY) invertByRows(size, size, inverse, scratch);
  else {
    invertUpper(size, inverse, size, scratch, size, scratch + size * size);
    mirror(size, inverse, size);
  }
  solveLower(size, columns, scratch, size, b, columns);
  solveUpper(size, columns, scratch, size, b, columns);
  let sensitivity: f64 = 0;
  for (let k = 0; k < size * size; k++) sensitivity += Math.abs(heap[inverse + k] * heap[a + k]);
  return sensitivity;
}
