// The arithmetic of each kind of number. A matrix of two-part numbers is two real matrices, `gap` apart on the heap.
// Double-double follows Dekker, "A Floating-Point Technique for Extending the Available Precision". It is scalar
// code, so no build can fuse its products.
import { clear, get, scale, set, subtractMultiples } from './primitives.js';
import { copy, least, multiply } from './product.js';
import type { f64, i32 } from './types.js';

export const REAL: i32 = 0;
export const COMPLEX: i32 = 1;
export const DOUBLE_DOUBLE: i32 = 2;

// A negative format −p stands for the integers modulo a prime p under 2²³, each within about p/2 of zero.

/** A sum of this many products of such integers is under 2⁵³, so the real product computes it exactly. */
const EXACT_TERMS: i32 = 256;

let format: i32 = REAL;
let gap: i32 = 0;

export function setFormat(kind: i32, distance: i32): void {
  format = kind;
  gap = distance;
}

/** The upper 26 bits of x. Past about 1e300 this is NaN, which every caller's result then shows. */
function upperHalf(x: f64): f64 {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

/** Row C += (hi + lo)·row B, or with `isFresh` = (hi + lo)·row B. */
function addDoubleDoubleRow(c: i32, b: i32, count: i32, hi: f64, lo: f64, isFresh: boolean): void {
  const head = upperHalf(hi);
  const tail = hi - head;
  for (let j = 0; j < count; j++) {
    const x = get(b + j);
    const xHead = upperHalf(x);
    const xTail = x - xHead;
    const term = hi * x;
    const termError =
      head * xHead - term + head * xTail + tail * xHead + tail * xTail + (hi * get(b + gap + j) + lo * x);
    const before: f64 = isFresh ? 0 : get(c + j);
    const sum = before + term;
    const taken = sum - before;
    const error = before - (sum - taken) + (term - taken) + (termError + (isFresh ? 0 : get(c + gap + j)));
    const total = sum + error;
    set(c + j, total);
    set(c + gap + j, error - (total - sum));
  }
}

/** Brings a block of whole numbers to within about half of the modulus of zero (Dumas, Giorgi and Pernet). */
function reduce(rows: i32, columns: i32, c: i32, cRow: i32): void {
  const modulus = -(format as f64);
  const reciprocal: f64 = 1 / modulus;
  for (let i = 0; i < rows; i++) subtractMultiples(c + i * cRow, columns, modulus, reciprocal);
}

/** The inverse of a residue that is not zero, by the extended Euclidean algorithm. */
export function invertResidue(residue: i32, modulus: i32): i32 {
  let remainder = modulus;
  let next = residue < 0 ? residue + modulus : residue;
  let coefficient = 0;
  let nextCoefficient = 1;
  while (next !== 0) {
    const quotient = (remainder / next) | 0;
    const after = remainder - quotient * next;
    const afterCoefficient = coefficient - quotient * nextCoefficient;
    remainder = next;
    next = after;
    coefficient = nextCoefficient;
    nextCoefficient = afterCoefficient;
  }
  return coefficient;
}

/** C += sign·A·B, where all three have adjacent columns. */
// prettier-ignore
export function addProduct(
  rows: i32, columns: i32, terms: i32, sign: f64, c: i32, cRow: i32, a: i32, aRow: i32, b: i32, bRow: i32,
): void {
  if (format === DOUBLE_DOUBLE) {
    for (let i = 0; i < rows; i++)
      for (let k = 0, at = a + i * aRow; k < terms; k++, at++)
        if (get(at) !== 0) addDoubleDoubleRow(c + i * cRow, b + k * bRow, columns, sign * get(at), sign * get(at + gap), false);
    return;
  }
  if (format < REAL) {
    for (let k = 0; k < terms; k += EXACT_TERMS) {
      multiply(rows, columns, least(EXACT_TERMS, terms - k), sign, rows, c, cRow, a + k, aRow, 1, b + k * bRow, bRow, 1);
      reduce(rows, columns, c, cRow);
    }
    return;
  }
  multiply(rows, columns, terms, sign, rows, c, cRow, a, aRow, 1, b, bRow, 1);
  if (format === REAL) return;
  multiply(rows, columns, terms, -sign, rows, c, cRow, a + gap, aRow, 1, b + gap, bRow, 1);
  multiply(rows, columns, terms, sign, rows, c + gap, cRow, a, aRow, 1, b + gap, bRow, 1);
  multiply(rows, columns, terms, sign, rows, c + gap, cRow, a + gap, aRow, 1, b, bRow, 1);
}

/** Within a factor of √2, which is enough to choose pivots by. */
export function magnitude(at: i32): f64 {
  if (format < REAL) return get(at) === 0 ? 0 : 1;
  return format === COMPLEX ? Math.abs(get(at)) + Math.abs(get(at + gap)) : Math.abs(get(at));
}

/** Divides a row by its entry at `pivot`, which becomes its own reciprocal. */
export function divideRow(row: i32, count: i32, pivot: i32): void {
  const first = get(pivot);
  if (format === REAL) {
    set(pivot, 1);
    scale(row, count, 1 / first);
    return;
  }
  if (format < REAL) {
    set(pivot, 1);
    scale(row, count, invertResidue(first as i32, -format) as f64);
    reduce(1, count, row, 0);
    return;
  }
  const second = get(pivot + gap);
  if (format === COMPLEX) {
    // Scaled first, so that the squares neither overflow nor underflow.
    const size = magnitude(pivot);
    const factor: f64 = 1 / ((first / size) * (first / size) + (second / size) * (second / size)) / size;
    const re = (first / size) * factor;
    const im = (-second / size) * factor;
    set(pivot, 1);
    set(pivot + gap, 0);
    for (let at = row; at < row + count; at++) {
      const x = get(at);
      set(at, x * re - get(at + gap) * im);
      set(at + gap, x * im + get(at + gap) * re);
    }
    return;
  }
  // One step of Newton's method: 1/p = r + r·(1 − r·p).
  const rough: f64 = 1 / first;
  addDoubleDoubleRow(pivot, pivot, 1, rough, 0, true);
  const correction = rough * (1 - get(pivot) - get(pivot + gap));
  const hi = rough + correction;
  set(pivot, 1);
  set(pivot + gap, 0);
  addDoubleDoubleRow(row, row, count, hi, correction - (hi - rough), true);
}

export function copyNumbers(
  rows: i32,
  columns: i32,
  c: i32,
  cRow: i32,
  a: i32,
  aRow: i32,
  aColumn: i32,
): void {
  copy(rows, columns, c, cRow, a, aRow, aColumn);
  if (format > REAL) copy(rows, columns, c + gap, cRow, a + gap, aRow, aColumn);
}

export function copyNumber(to: i32, from: i32): void {
  set(to, get(from));
  if (format > REAL) set(to + gap, get(from + gap));
}

export function clearNumbers(rows: i32, columns: i32, c: i32, cRow: i32): void {
  for (let i = 0; i < rows; i++) {
    clear(c + i * cRow, columns);
    if (format > REAL) clear(c + gap + i * cRow, columns);
  }
}

export function swapDoubles(a: i32, b: i32, count: i32, step: i32): void {
  for (; count > 0; count--, a += step, b += step) {
    const held = get(a);
    set(a, get(b));
    set(b, held);
  }
}

export function swapNumbers(a: i32, b: i32, count: i32, step: i32): void {
  swapDoubles(a, b, count, step);
  if (format > REAL) swapDoubles(a + gap, b + gap, count, step);
}
