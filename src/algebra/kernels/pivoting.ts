// Elimination with pivoting, in place and for every kind of number. With A = L·U, stored as triangles.ts says,
//
//     [ A  B ]   becomes   [ L\U      L⁻¹·B        ]
//     [ C  D ]             [ C·U⁻¹    D − C·A⁻¹·B  ]
//
// To divide by a block, the pivots are also eliminated from the rows above them, which turns [A B] into [A⁻¹ A⁻¹·B]. That
// is as accurate, since pivots are chosen along rows (Dekker and Hoffmann, "Rehabilitation of the Gauss-Jordan
// Algorithm"). Halving the rows leaves the arithmetic to the product.
import {
  addProduct,
  clearNumbers,
  copyNumber,
  copyNumbers,
  invertNumber,
  isReal,
  magnitude,
  scaleNumbers,
  swapDoubles,
  swapNumbers,
} from './numbers.js';
import { addScaled, heap, ints } from './primitives.js';
import { half, least } from './product.js';
import { divideOnRight } from './triangles.js';
import type { f64, i32 } from './types.js';

// The ways to search for a pivot.
/** Each row takes its largest entry. */
export const BY_ROWS: i32 = 0;
/** Each row takes its diagonal entry, unless that is under {@link LEAST_DIAGONAL}, and otherwise its largest. */
export const DIAGONAL_FIRST: i32 = 1;
/** A pivot is the largest entry of its row and of its column. Each is applied at once, which is several times slower. */
export const ROOK: i32 = 2;
/** The diagonal as it comes, as a definite matrix allows. */
export const ON_DIAGONAL: i32 = 3;

/** In a matrix that is scaled to a diagonal of about 1, a smaller pivot has lost over two digits to cancellation. */
export const LEAST_DIAGONAL: f64 = 1 / 256;
/** A diagonal entry this close to the best keeps its place, which saves an exchange of columns. */
export const DIAGONAL_SHARE: f64 = 0.5;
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
/** A pivot is compared with the entries in this many leading rows and columns. */
let compared: i32 = 0;
let threshold: f64 = 0;
let search: i32 = BY_ROWS;
let isJordan = false;
/** Integers: the row that each row was, then the column that each column was. */
let order: i32 = 0;
/** Integers: the label of each row, then of each column, as they were. Negative if all have the same. */
let labels: i32 = -1;
/** For each candidate column, the factor on its magnitudes. After them lie the pivots, and then scratch. */
let weights: i32 = 0;

function begin(count: i32, rows: i32, columns: i32, at: i32, orders: i32, room: i32): void {
  front = at;
  height = rows;
  width = columns;
  candidates = count;
  order = orders;
  weights = room;
  for (let k = 0; k < count; k++) {
    ints[order + k] = k;
    ints[order + count + k] = k;
  }
}

function swapInts(a: i32, b: i32): void {
  const held = ints[a];
  ints[a] = ints[b];
  ints[b] = held;
}

function swapRows(i: i32, k: i32): void {
  swapNumbers(front + i * width, front + k * width, width, 1);
  swapInts(order + i, order + k);
}

/** The magnitude of entry (i, j) as the search sees it. */
function sizeAt(i: i32, j: i32): f64 {
  if (labels >= 0) {
    const row = i < candidates ? ints[order + i] : i;
    const column = j < candidates ? ints[order + candidates + j] : j;
    if (ints[labels + row] !== ints[labels + height + column]) return 0;
  }
  return magnitude(front + i * width + j);
}

/** The column of row k's pivot, or -1. */
function choosePivot(k: i32): i32 {
  const diagonal = sizeAt(k, k) * heap[weights + k];
  if (search === ON_DIAGONAL) return diagonal > 0 ? k : -1;
  if (search === DIAGONAL_FIRST)
    for (let j = k; j < candidates; j++)
      if (ints[order + candidates + j] === ints[order + k] && sizeAt(k, j) >= LEAST_DIAGONAL) return j;
  // The usual case has a loop without calls.
  const isPlain = labels < 0 && isReal();
  const row = front + k * width;
  let best = k;
  let largest = diagonal;
  for (let j = k + 1; j < candidates; j++) {
    const size = (isPlain ? Math.abs(heap[row + j]) : sizeAt(k, j)) * heap[weights + j];
    if (size > largest) {
      largest = size;
      best = j;
    }
  }
  if (!(largest > 0)) return -1;
  if (threshold > 0)
    for (let j = candidates; j < compared; j++)
      if (threshold * (isPlain ? Math.abs(heap[row + j]) : sizeAt(k, j)) > largest) return -1;
  return diagonal >= DIAGONAL_SHARE * largest ? k : best;
}

/** Brings entry (k, j) onto the diagonal, and divides the row by it. */
function pivotOn(k: i32, j: i32): void {
  if (j !== k) {
    swapNumbers(front + k, front + j, height, width);
    swapDoubles(weights + k, weights + j, 1, 1);
    swapInts(order + candidates + k, order + candidates + j);
  }
  const pivot = front + k * (width + 1);
  copyNumber(weights + candidates + k, pivot);
  invertNumber(pivot);
  if (isJordan) scaleNumbers(pivot - k, k, pivot);
  scaleNumbers(pivot + 1, width - k - 1, pivot);
}

/** Eliminates the `count` pivots from `first` on out of the rows from `row` up to `end`. */
// prettier-ignore
function apply(first: i32, count: i32, row: i32, end: i32): void {
  if (count === 0 || row >= end) return;
  const rows = end - row, target = front + row * width, source = front + first * width;
  if (isJordan) {
    const factors = weights + 2 * candidates;
    copyNumbers(rows, count, factors, count, target + first, width, 1);
    clearNumbers(rows, count, target + first, width);
    addProduct(rows, width, count, -1, target, width, factors, count, source, width);
  } else if (row > first && count <= 2 && rows <= 2 && isReal()) {
    // The last steps of the recursion are too short for the calls of a product.
    for (let line = target; line < target + rows * width; line += width)
      for (let k = first; k < first + count; k++) addScaled(line + k + 1, front + k * (width + 1) + 1, width - k - 1, -heap[line + k]);
  } else if (row > first) {
    const next = first + count;
    divideOnRight(true, count, rows, source + first, width, target + first, width);
    addProduct(rows, width - next, count, -1, target + next, width, target + first, width, source + next, width);
  }
}

/** Pivots on as many as it can of the rows from `first` up to `end`, among themselves. Those come first. */
function pivotRows(first: i32, end: i32): i32 {
  if (end - first <= 1) {
    const column = end > first ? choosePivot(first) : -1;
    if (column >= 0) pivotOn(first, column);
    return column >= 0 ? 1 : 0;
  }
  const middle = first + half(end - first);
  const done = pivotRows(first, middle);
  apply(first, done, middle, end);
  // The rows that failed change places with the last ones.
  const failed = middle - first - done;
  for (let k = 0; k < least(failed, end - middle); k++) swapRows(first + done + k, end - 1 - k);
  const more = pivotRows(first + done, end - failed);
  apply(first + done, more, first, first + done);
  apply(first + done, more, end - failed, end);
  return done + more;
}

function pivotAllRows(): i32 {
  // A row that failed may do after the others have changed it.
  let done = 0;
  for (let more = 1; more > 0 && done < candidates; done += more) {
    more = pivotRows(done, candidates);
    apply(done, more, 0, done);
  }
  apply(0, done, candidates, height);
  return done;
}

/** Moves from row `i` along rows and columns to an entry that is the largest of both, and takes it as pivot k if it may. */
function pivotByRook(k: i32, i: i32): boolean {
  let j = i;
  let size = sizeAt(i, j);
  for (let before: f64 = -1; size > before;) {
    before = size;
    for (let l = k; l < candidates; l++) if (sizeAt(i, l) > size) size = sizeAt(i, (j = l));
    for (let l = k; l < candidates; l++) if (sizeAt(l, j) > size) size = sizeAt((i = l), j);
  }
  if (!(size > 0)) return false;
  for (let l = candidates; l < compared; l++)
    if (threshold * sizeAt(i, l) > size || threshold * sizeAt(l, j) > size) return false;
  swapRows(i, k);
  pivotOn(k, j);
  apply(k, 1, k + 1, height);
  return true;
}

/**
 * Eliminates as many as it can of the first `count` rows and columns of a square, and returns how many. A pivot must be at
 * least `fraction` of the entries that it is compared with, in the first `tested` rows and columns. `room` has space for
 * 2·count numbers, and the pivots are left in its second half.
 */
// prettier-ignore
export function factorFront(count: i32, size: i32, tested: i32, fraction: f64, way: i32, at: i32, orders: i32, labelsAt: i32, room: i32): i32 {
  begin(count, size, size, at, orders, room);
  labels = labelsAt;
  compared = tested;
  threshold = fraction;
  search = way;
  isJordan = false;
  for (let k = 0; k < count; k++) heap[weights + k] = 1;
  if (search !== ROOK) return pivotAllRows();
  let done = 0;
  for (let i = 0; i < count;) i = pivotByRook(done, i) ? ++done : i + 1;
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
  begin(size, size, size + columns, work, 2 * orders, room);
  compared = size;
  threshold = 0;
  search = BY_ROWS;
  labels = -1;
  isJordan = true;
  return pivotAllRows() === size;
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
