// The primitives that all kernels are built on: one heap of doubles, also seen as 32-bit integers, and a product. The
// other kernels are written once, in the part of TypeScript that is also AssemblyScript. They run on this file where
// WebAssembly is forbidden or too small, and are compiled on assembly/primitives.ts otherwise.
import { addDoubleDouble, productError } from './rounding-errors.js';

/** The SIMD product sums this many terms at a time. Doing the same gives the same roundings. */
const DEPTH = 256;

export let heap: Float64Array = /* @__PURE__ */ new Float64Array(0);
export let ints: Int32Array = /* @__PURE__ */ new Int32Array(0);

export function useHeap(doubles: Float64Array, integers: Int32Array): void {
  heap = doubles;
  ints = integers;
}

/** Runs all parts of a job on the threads. Only a shared WebAssembly heap has any. */
export const share: (kind: number, record: number, parts: number) => void = () => {
  throw new RangeError('The plain kernels have no threads.');
};

/** C += alpha·A·B by a BLAS, with the operands of `Blas.multiply` after its heap. */
export const multiplyNatively: (...operands: number[]) => void = () => {
  throw new RangeError('The plain kernels have no BLAS.');
};

/** The first offset that callers may use, when threads up to this one have taken their room. */
export const enter: (lane: number) => number = () => 0;

export function clear(at: number, count: number): void {
  for (let k = 0; k < count; k++) heap[at + k] = 0;
}

export function move(to: number, from: number, count: number): void {
  for (let k = 0; k < count; k++) heap[to + k] = heap[from + k];
}

export function scale(at: number, count: number, factor: number): void {
  for (let k = 0; k < count; k++) heap[at + k] *= factor;
}

/** Adds `factor` times the numbers from `from` on to those from `to` on. */
export function addScaled(to: number, from: number, count: number, factor: number): void {
  for (let k = 0; k < count; k++) heap[to + k] += factor * heap[from + k];
}

export function dot(a: number, b: number, count: number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += heap[a + k] * heap[b + k];
  return sum;
}

/** Subtracts from each of some whole numbers the nearest multiple of the modulus. */
export function subtractMultiples(at: number, count: number, modulus: number, reciprocal: number): void {
  for (let k = at; k < at + count; k++) heap[k] -= modulus * Math.round(heap[k] * reciprocal);
}

/** Row C += (hi + lo)·row B in double-double, or with `isFresh` = (hi + lo)·row B. Second parts lie `gap` further on. */
export function addDoubleDoubleRow(
  c: number,
  b: number,
  gap: number,
  count: number,
  hi: number,
  lo: number,
  isFresh: boolean,
): void {
  for (let j = 0; j < count; j++) {
    const x = heap[b + j];
    const error = productError(hi, x, hi * x) + (hi * heap[b + gap + j] + lo * x);
    if (isFresh) heap[c + j] = heap[c + gap + j] = 0;
    addDoubleDouble(heap, c + j, heap, c + gap + j, hi * x, error);
  }
}

/**
 * C += alpha·A·B on this thread. Entry (i, j) of A lies at a + i·aRow + j·aColumn. What C then holds more than
 * `below` rows under its diagonal is unspecified.
 */
// prettier-ignore
export function multiplyHere(
  rows: number, columns: number, terms: number, alpha: number, below: number,
  c: number, cRow: number, a: number, aRow: number, aColumn: number, b: number, bRow: number, bColumn: number,
): void {
  for (let slab = 0; slab < terms; slab += DEPTH) {
    const end = Math.min(terms, slab + DEPTH);
    for (let i = 0; i < rows; i++) {
      for (let j = Math.max(0, i - below); j < columns; j++) {
        let sum = 0;
        for (let k = slab; k < end; k++) sum += heap[a + i * aRow + k * aColumn] * heap[b + k * bRow + j * bColumn];
        heap[c + i * cRow + j] += alpha * sum;
      }
    }
  }
}

/** C += sign·A·B for complex matrices with adjacent columns, whose imaginary parts lie `gap` further on. */
// prettier-ignore
export function multiplyComplex(
  rows: number, columns: number, terms: number, sign: number, gap: number,
  c: number, cRow: number, a: number, aRow: number, b: number, bRow: number,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let re = 0, im = 0;
      for (let k = 0, x = a + i * aRow, y = b + j; k < terms; k++, x++, y += bRow) {
        re = re + heap[x] * heap[y] - heap[x + gap] * heap[y + gap];
        im = im + heap[x] * heap[y + gap] + heap[x + gap] * heap[y];
      }
      heap[c + i * cRow + j] += sign * re;
      heap[c + i * cRow + j + gap] += sign * im;
    }
  }
}
