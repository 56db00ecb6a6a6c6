// The arithmetic of each kind of number. A matrix of two-part numbers is two real matrices, `gap` apart on the heap.
import { ADD_PRODUCT, cutAt, isNativeWork, jobRecord, partsFor } from './jobs.js';
import {
  addDoubleDoubleRow,
  clear,
  heap,
  ints,
  multiplyComplex,
  scale,
  share,
  subtractMultiples,
} from './primitives.js';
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

export function isReal(): boolean {
  return format === REAL;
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

/** A double-double product with its sum has some 35 operations and no blocking, so it counts as this many real ones. */
const DOUBLE_DOUBLE_COST: f64 = 24;

// The integers of an ADD_PRODUCT job: the operands of `addProduct`, and those of `setFormat`.
const ROWS: i32 = 0;
const COLUMNS: i32 = 1;
const TERMS: i32 = 2;
const SIGN: i32 = 3;
const C: i32 = 4;
const C_ROW: i32 = 5;
const A: i32 = 6;
const A_ROW: i32 = 7;
const B: i32 = 8;
const B_ROW: i32 = 9;
const FORMAT: i32 = 10;
const GAP: i32 = 11;
const IS_NARROW: i32 = 12;

/** A complex product with fewer rows, columns or terms than this gains nothing from packing its operands. A BLAS gains sooner. */
const NARROW: i32 = 32;
const NARROW_FOR_BLAS: i32 = 8;

/** C += sign·A·B, where all three have adjacent columns. Threads take whole rows of C, with all their real products. */
// prettier-ignore
export function addProduct(
  rows: i32, columns: i32, terms: i32, sign: f64, c: i32, cRow: i32, a: i32, aRow: i32, b: i32, bRow: i32,
): void {
  const cost: f64 = format === COMPLEX ? 4 : format === DOUBLE_DOUBLE ? DOUBLE_DOUBLE_COST : 1;
  const work: f64 = (rows as f64) * (columns as f64) * (terms as f64);
  const parts = format === REAL || rows < 8 ? 1 : partsFor(cost * work);
  // The two ways round differently, so the choice is made before the rows are split.
  const isNarrow = least(rows, least(columns, terms)) < (isNativeWork(work) ? NARROW_FOR_BLAS : NARROW);
  if (parts === 1) {
    addProductHere(rows, columns, terms, sign, c, cRow, a, aRow, b, bRow, isNarrow);
    return;
  }
  const job = jobRecord();
  ints[job + ROWS] = rows;
  ints[job + COLUMNS] = columns;
  ints[job + TERMS] = terms;
  ints[job + SIGN] = sign as i32;
  ints[job + C] = c;
  ints[job + C_ROW] = cRow;
  ints[job + A] = a;
  ints[job + A_ROW] = aRow;
  ints[job + B] = b;
  ints[job + B_ROW] = bRow;
  ints[job + FORMAT] = format;
  ints[job + GAP] = gap;
  ints[job + IS_NARROW] = isNarrow ? 1 : 0;
  share(ADD_PRODUCT, job, parts);
}

// prettier-ignore
export function addProductPart(job: i32, part: i32, parts: i32): void {
  const first = cutAt(ints[job + ROWS], part, parts, false);
  setFormat(ints[job + FORMAT], ints[job + GAP]);
  addProductHere(
    cutAt(ints[job + ROWS], part + 1, parts, false) - first, ints[job + COLUMNS], ints[job + TERMS], ints[job + SIGN] as f64,
    ints[job + C] + first * ints[job + C_ROW], ints[job + C_ROW],
    ints[job + A] + first * ints[job + A_ROW], ints[job + A_ROW],
    ints[job + B], ints[job + B_ROW], ints[job + IS_NARROW] !== 0,
  );
}

// prettier-ignore
function addProductHere(
  rows: i32, columns: i32, terms: i32, sign: f64, c: i32, cRow: i32, a: i32, aRow: i32, b: i32, bRow: i32, isNarrow: boolean,
): void {
  if (format === COMPLEX && isNarrow) {
    multiplyComplex(rows, columns, terms, sign, gap, c, cRow, a, aRow, b, bRow);
    return;
  }
  if (format === DOUBLE_DOUBLE) {
    for (let i = 0; i < rows; i++)
      for (let k = 0, at = a + i * aRow; k < terms; k++, at++)
        if (heap[at] !== 0) addDoubleDoubleRow(c + i * cRow, b + k * bRow, gap, columns, sign * heap[at], sign * heap[at + gap], false);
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
  if (format < REAL) return heap[at] === 0 ? 0 : 1;
  return format === COMPLEX ? Math.abs(heap[at]) + Math.abs(heap[at + gap]) : Math.abs(heap[at]);
}

/** Replaces a number that is not zero by its reciprocal. */
export function invertNumber(at: i32): void {
  const first = heap[at];
  if (format === REAL) heap[at] = 1 / first;
  else if (format < REAL) {
    heap[at] = invertResidue(first as i32, -format) as f64;
    reduce(1, 1, at, 0);
  } else if (format === COMPLEX) {
    // Scaled first, so that the squares neither overflow nor underflow.
    const size = magnitude(at);
    const re = first / size;
    const im = heap[at + gap] / size;
    const factor: f64 = 1 / (re * re + im * im) / size;
    heap[at] = re * factor;
    heap[at + gap] = -im * factor;
  } else {
    // One step of Newton's method: 1/p = r + r·(1 − r·p).
    const rough: f64 = 1 / first;
    addDoubleDoubleRow(at, at, gap, 1, rough, 0, true);
    const correction = rough * (1 - heap[at] - heap[at + gap]);
    heap[at] = rough + correction;
    heap[at + gap] = correction - (heap[at] - rough);
  }
}

/** Multiplies `count` adjacent numbers by the one at `factor`, which is not among them. */
export function scaleNumbers(row: i32, count: i32, factor: i32): void {
  const first = heap[factor];
  if (format <= REAL) {
    scale(row, count, first);
    if (format < REAL) reduce(1, count, row, 0);
  } else if (format === DOUBLE_DOUBLE)
    addDoubleDoubleRow(row, row, gap, count, first, heap[factor + gap], true);
  else scaleComplex(row, count, 1, first, heap[factor + gap]);
}

/** Multiplies `count` numbers that lie `step` apart by the one at `factor`, which is not among them. */
export function scaleColumn(at: i32, count: i32, step: i32, factor: i32): void {
  const first = heap[factor];
  if (format === REAL) for (; count > 0; count--, at += step) heap[at] *= first;
  else if (format === COMPLEX) scaleComplex(at, count, step, first, heap[factor + gap]);
  else for (; count > 0; count--, at += step) scaleNumbers(at, 1, factor);
}

function scaleComplex(at: i32, count: i32, step: i32, re: f64, im: f64): void {
  for (const distance = gap; count > 0; count--, at += step) {
    const x = heap[at];
    const y = heap[at + distance];
    heap[at] = x * re - y * im;
    heap[at + distance] = x * im + y * re;
  }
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
  heap[to] = heap[from];
  if (format > REAL) heap[to + gap] = heap[from + gap];
}

export function clearNumbers(rows: i32, columns: i32, c: i32, cRow: i32): void {
  for (let i = 0; i < rows; i++) {
    clear(c + i * cRow, columns);
    if (format > REAL) clear(c + gap + i * cRow, columns);
  }
}

export function swapDoubles(a: i32, b: i32, count: i32, step: i32): void {
  for (; count > 0; count--, a += step, b += step) {
    const held = heap[a];
    heap[a] = heap[b];
    heap[b] = held;
  }
}

export function swapNumbers(a: i32, b: i32, count: i32, step: i32): void {
  swapDoubles(a, b, count, step);
  if (format > REAL) swapDoubles(a + gap, b + gap, count, step);
}
