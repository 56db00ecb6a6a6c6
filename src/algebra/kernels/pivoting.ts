// Gauss-Jordan elimination in place, for every kind of number:
//
//     [ A  B ]   becomes   [  A⁻¹     A⁻¹·B       ]
//     [ C  D ]             [ −C·A⁻¹   D − C·A⁻¹·B ]
//
// Each row takes its largest entry as its pivot, which makes the method as stable as Gaussian elimination (Dekker and
// Hoffmann, "Rehabilitation of the Gauss-Jordan Algorithm"). Halving the rows leaves the arithmetic to the product.
import {
  addProduct,
  clearNumbers,
  copyNumber,
  copyNumbers,
  divideRow,
  magnitude,
  swapDoubles,
  swapNumbers,
} from './numbers.js';
import { heap, ints } from './primitives.js';
import { half, least } from './product.js';
import type { f64, i32 } from './types.js';

/** A diagonal entry this close to the best keeps its place, which saves an exchange of columns. */
const DIAGONAL_SHARE: f64 = 0.5;
/**
 * A product with A⁻¹ loses about as many digits as the sensitivity of A has for each row. Up to two digits are accepted;
 * beyond that, the system is solved by elimination.
 */
const BENIGN: f64 = 100;

// The elimination in hand.
let front: i32 = 0;
let height: i32 = 0;
let width: i32 = 0;
let candidates: i32 = 0;
/** A pivot is compared with the entries of its row in this many columns. */
let compared: i32 = 0;
let threshold: f64 = 0;
/** Integers: the row that each row was, then the column that each column was. */
let order: i32 = 0;
/** For each candidate column, the factor on its magnitudes. After them lie the pivots, and then scratch. */
let weights: i32 = 0;

function swapInts(a: i32, b: i32): void {
  const held = ints[a];
  ints[a] = ints[b];
  ints[b] = held;
}

/** The column of row k's pivot, or -1. With a negative threshold only the diagonal will do. */
function choosePivot(k: i32): i32 {
  const row = front + k * width;
  const diagonal = magnitude(row + k) * heap[weights + k];
  if (threshold < 0) return diagonal > 0 ? k : -1;
  let best = k;
  let largest = diagonal;
  for (let j = k + 1; j < candidates; j++) {
    const size = magnitude(row + j) * heap[weights + j];
    if (size > largest) {
      largest = size;
      best = j;
    }
  }
  if (!(largest > 0)) return -1;
  if (threshold > 0)
    for (let j = candidates; j < compared; j++) if (threshold * magnitude(row + j) > largest) return -1;
  return diagonal >= DIAGONAL_SHARE * largest ? k : best;
}

function pivotOn(k: i32): i32 {
  const j = choosePivot(k);
  if (j < 0) return 0;
  if (j !== k) {
    swapNumbers(front + k, front + j, height, width);
    swapDoubles(weights + k, weights + j, 1, 1);
    swapInts(order + candidates + k, order + candidates + j);
  }
  copyNumber(weights + candidates + k, front + k * width + k);
  divideRow(front + k * width, width, front + k * width + k);
  return 1;
}

/** Eliminates the `count` pivots from `first` on out of the rows from `row` up to `end`. */
function apply(first: i32, count: i32, row: i32, end: i32): void {
  if (count === 0 || row >= end) return;
  const factors = weights + 2 * candidates;
  copyNumbers(end - row, count, factors, count, front + row * width + first, width, 1);
  clearNumbers(end - row, count, front + row * width + first, width);
  addProduct(
    end - row,
    width,
    count,
    -1,
    front + row * width,
    width,
    factors,
    count,
    front + first * width,
    width,
  );
}

/** Pivots on as many as it can of the rows from `first` up to `end`, among themselves. Those come first. */
function pivotRows(first: i32, end: i32): i32 {
  if (end - first <= 1) return end > first ? pivotOn(first) : 0;
  const middle = first + half(end - first);
  const done = pivotRows(first, middle);
  apply(first, done, middle, end);
  // The rows that failed change places with the last ones.
  const failed = middle - first - done;
  for (let k = 0; k < least(failed, end - middle); k++) {
    swapNumbers(front + (first + done + k) * width, front + (end - 1 - k) * width, width, 1);
    swapInts(order + first + done + k, order + end - 1 - k);
  }
  const more = pivotRows(first + done, end - failed);
  apply(first + done, more, first, first + done);
  apply(first + done, more, end - failed, end);
  return done + more;
}

/**
 * Eliminates as many as it can of the first `count` rows and columns, and returns how many. A pivot must be at least
 * `fraction` of the first `tested` entries of its row. `room` holds `count` weights, and has space for count·(rows + 1) numbers more.
 */
export function pivot(
  count: i32,
  rows: i32,
  columns: i32,
  tested: i32,
  fraction: f64,
  at: i32,
  orders: i32,
  room: i32,
): i32 {
  front = at;
  height = rows;
  width = columns;
  candidates = count;
  compared = tested;
  threshold = fraction;
  order = orders;
  weights = room;
  for (let k = 0; k < count; k++) {
    ints[order + k] = k;
    ints[order + count + k] = k;
  }
  // A row that failed may do after the others have changed it.
  let done = 0;
  for (let more = 1; more > 0 && done < count; done += more) {
    more = pivotRows(done, count);
    apply(done, more, 0, done);
  }
  apply(0, done, count, rows);
  return done;
}

/** Eliminates all of A in a copy of [A B] at `work`. Each column is weighed by its size, so that no unit picks pivots. */
// prettier-ignore
function solveCopy(size: i32, columns: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32, work: i32): boolean {
  const orders = work + size * (size + columns);
  const room = orders + size;
  copyNumbers(size, size, work, size + columns, a, aRow, aColumn);
  copyNumbers(size, columns, work + size, size + columns, b, bRow, bColumn);
  for (let j = 0; j < size; j++) {
    let sum: f64 = 0;
    for (let i = 0; i < size; i++) sum += magnitude(a + i * aRow + j * aColumn);
    heap[room + j] = 1 / sum;
  }
  return pivot(size, size, size + columns, size, 0, work, 2 * orders, room) === size;
}

/** X ← A⁻¹·B by elimination. Strides let the same solve Y·A = C. */
// prettier-ignore
function solve(size: i32, columns: i32, a: i32, aRow: i32, aColumn: i32, b: i32, x: i32, row: i32, column: i32, work: i32): boolean {
  if (!solveCopy(size, columns, a, aRow, aColumn, b, row, column, work)) return false;
  for (let i = 0; i < size; i++)
    for (let j = 0; j < columns; j++) copyNumber(x + ints[order + size + i] * row + j * column, work + i * width + size + j);
  return true;
}

/** Whether each line has at most one entry. A product with the inverse then rounds just as a solve would. */
function isMonomial(at: i32, lines: i32, lineStep: i32, length: i32, step: i32): boolean {
  for (let line = 0; line < lines; line++)
    for (let k = 0, count = 0; k < length; k++)
      if (magnitude(at + line * lineStep + k * step) > 0 && ++count > 1) return false;
  return true;
}

/**
 * A⁻¹, A⁻¹·B and C·A⁻¹, which lie one after the other at `results` as A, B and C do at `a`. After them comes
 * size·(2·size + columns + rows + 3) of scratch. Returns Σ|A⁻¹[i, j]|·|A[j, i]|, or infinity without a pivot.
 */
export function divide(size: i32, columns: i32, rows: i32, a: i32, results: i32): f64 {
  const b = a + size * size;
  const c = b + size * columns;
  const left = results + size * size;
  const right = left + size * columns;
  const work = right + rows * size;
  if (!solveCopy(size, 0, a, size, 1, 0, 0, 1, work)) return Infinity;
  let sensitivity: f64 = 0;
  for (let k = 0; k < size; k++) {
    const i = ints[order + size + k];
    for (let l = 0; l < size; l++) {
      const j = ints[order + l];
      copyNumber(results + i * size + j, work + k * size + l);
      sensitivity += magnitude(work + k * size + l) * magnitude(a + j * size + i);
    }
  }
  const isBenign = sensitivity <= BENIGN * (size as f64);
  clearNumbers(1, size * (columns + rows), left, 0);
  if (isBenign || isMonomial(b, columns, 1, size, columns))
    addProduct(size, columns, size, 1, left, columns, results, size, b, columns);
  else if (!solve(size, columns, a, size, 1, b, left, columns, 1, work)) return Infinity;
  if (isBenign || isMonomial(c, rows, size, size, 1))
    addProduct(rows, size, size, 1, right, size, c, size, results, size);
  else if (!solve(size, rows, a, 1, size, c, right, 1, size, work)) return Infinity;
  return sensitivity;
}
