// The solve of lu/substitute.ts for one real or complex vector, over fronts as lu-fronts.ts leaves them. For x·J = b, rows
// and columns change places, and the transposes of L and U do too.
import { dot, heap, ints } from './primitives.js';
import type { f64, i32 } from './types.js';

// The integers of the table for each front: the chunk that it lies in, and where its numbers and its indices begin there.
export const CHUNK: i32 = 0;
export const NUMBERS: i32 = 1;
export const INDICES: i32 = 2;
export const TABLE_INTS: i32 = 3;

/** From this many terms on, a sum gains from the vector instructions. */
const LONG_SUM: i32 = 12;

// The solve in hand. The parts of a number lie `length` apart in b, in x, and in the numbers of one front at `own`.
let isComplex = false;
let isLeft = false;
let length: i32 = 0;
let b: i32 = 0;
let x: i32 = 0;
let own: i32 = 0;

/** b lies at `at`, and is followed by x and by as much room again. */
export function beginSolve(parts: i32, isFromLeft: boolean, size: i32, at: i32): void {
  isComplex = parts > 1;
  isLeft = isFromLeft;
  length = size;
  b = at;
  x = b + parts * size;
  own = x + parts * size;
}

function gather(to: i32, vector: i32, list: i32, count: i32): void {
  for (let k = 0; k < count; k++) heap[to + k] = heap[vector + ints[list + k]];
  if (isComplex)
    for (let k = 0; k < count; k++) heap[to + length + k] = heap[vector + length + ints[list + k]];
}

function scatter(vector: i32, list: i32, from: i32, count: i32): void {
  for (let k = 0; k < count; k++) heap[vector + ints[list + k]] = heap[from + k];
  if (isComplex)
    for (let k = 0; k < count; k++) heap[vector + length + ints[list + k]] = heap[from + length + k];
}

/** y −= A·v, where entry (i, j) of A lies at a + i·row + j·step, and its imaginary part `area` further on. */
function subtractProduct(
  rows: i32,
  terms: i32,
  y: i32,
  a: i32,
  row: i32,
  step: i32,
  area: i32,
  v: i32,
): void {
  const end = y + rows;
  const stop = v + terms;
  if (isComplex) {
    for (const gap = length; y < end; y++, a += row) {
      let re: f64 = 0;
      let im: f64 = 0;
      for (let at = a, j = v; j < stop; j++, at += step) {
        re += heap[at] * heap[j] - heap[at + area] * heap[j + gap];
        im += heap[at] * heap[j + gap] + heap[at + area] * heap[j];
      }
      heap[y] -= re;
      heap[y + gap] -= im;
    }
    return;
  }
  if (step === 1 && terms >= LONG_SUM) for (; y < end; y++, a += row) heap[y] -= dot(a, v, terms);
  // Two rows share the steps of one loop, which are most of the work of a short sum.
  for (; y + 1 < end; y += 2, a += 2 * row) {
    let first: f64 = 0;
    let second: f64 = 0;
    for (let at = a, j = v; j < stop; j++, at += step) {
      first += heap[at] * heap[j];
      second += heap[at + row] * heap[j];
    }
    heap[y] -= first;
    heap[y + 1] -= second;
  }
  if (y === end) return;
  let sum: f64 = 0;
  for (; v < stop; v++, a += step) sum += heap[a] * heap[v];
  heap[y] -= sum;
}

function multiplyBy(y: i32, factor: i32, area: i32): void {
  const re = heap[y];
  if (!isComplex) heap[y] = re * heap[factor];
  else {
    heap[y] = re * heap[factor] - heap[y + length] * heap[factor + area];
    heap[y + length] = re * heap[factor + area] + heap[y + length] * heap[factor];
  }
}

/** On the way up, b[A] ← L⁻¹·b[A] and b[border] −= C·U⁻¹·b[A]. */
function forward(triangles: i32, at: i32): void {
  const count = ints[at];
  const size = ints[at + 1];
  const rest = size - count;
  const list = at + 2 + (isLeft ? size : 0);
  const side = triangles + (isComplex ? 2 : 1) * count * (isLeft ? count : size);
  gather(own, b, list, size);
  for (let i = 0; i < count; i++) {
    if (i > 0)
      subtractProduct(
        1,
        i,
        own + i,
        triangles + (isLeft ? i : i * count),
        0,
        isLeft ? count : 1,
        count * count,
        own,
      );
    if (!isLeft) multiplyBy(own + i, triangles + i * (count + 1), count * count);
  }
  subtractProduct(rest, count, own + count, side, isLeft ? 1 : count, isLeft ? rest : 1, count * rest, own);
  scatter(b, list, own, size);
}

/** On the way down, x[A] = U⁻¹·(b[A] − L⁻¹·B·x[border]). */
function backward(triangles: i32, at: i32): void {
  const count = ints[at];
  const size = ints[at + 1];
  const rest = size - count;
  const list = at + 2 + (isLeft ? 0 : size);
  const side = triangles + (isComplex ? 2 : 1) * count * (isLeft ? size : count);
  const step = isLeft ? count : 1;
  gather(own, b, at + 2 + (isLeft ? size : 0), count);
  gather(own + count, x, list + count, rest);
  subtractProduct(count, rest, own, side, isLeft ? 1 : rest, step, count * rest, own + count);
  for (let i = count - 1; i >= 0; i--) {
    const diagonal = triangles + i * (count + 1);
    if (i + 1 < count)
      subtractProduct(1, count - i - 1, own + i, diagonal + step, 0, step, count * count, own + i + 1);
    if (isLeft) multiplyBy(own + i, diagonal, count * count);
  }
  scatter(x, list, own, count);
}

/** One pass over `count` fronts, whose table begins at `table`. Their chunk's arrays would begin at `numbers` and `indices`. */
export function substituteFronts(isUp: boolean, count: i32, table: i32, numbers: i32, indices: i32): void {
  for (let k = 0; k < count; k++) {
    const front = table + TABLE_INTS * (isUp ? k : count - 1 - k);
    if (isUp) forward(numbers + ints[front + NUMBERS], indices + ints[front + INDICES]);
    else backward(numbers + ints[front + NUMBERS], indices + ints[front + INDICES]);
  }
}
