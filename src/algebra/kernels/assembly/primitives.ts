// ../primitives.ts in AssemblyScript, with 128-bit SIMD. The build puts this file in its place.
import { multiplyDirect } from './direct';
import { DEPTH, multiplyAdd, setScratch } from './lanes';
import { multiplyPacked, PACKED_BYTES } from './packed';

export { multiplyComplex } from './complex';
export { addDoubleDoubleRow } from './double-double';

/** Packing pays from these rows, columns and terms on, if C also has this many entries. */
const PACKED_SIDE = 16;
const PACKED_AREA = 48 * 48;
/** Columns of one direct product, so that its part of B stays in the first cache or near it. */
const DIRECT_WIDTH = 128;

export declare function share(kind: i32, record: i32, parts: i32): void;

// prettier-ignore
export declare function multiplyNatively(
  rows: i32, columns: i32, terms: i32, alpha: f64,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void;

/** Takes the room of thread `lane` at the start of the memory, and returns the first offset after it. */
export function enter(lane: i32): i32 {
  setScratch(lane * PACKED_BYTES);
  return ((lane + 1) * PACKED_BYTES) >> 3;
}

/** The whole memory as an array that checks no bounds. `+=` evaluates its index twice, so that must have no side effect. */
@unmanaged
class Memory<T> {
  @inline
  @operator('[]')
  get(at: i32): T {
    return load<T>(at * (sizeof<T>() as i32));
  }

  @inline
  @operator('[]=')
  set(at: i32, value: T): void {
    store<T>(at * (sizeof<T>() as i32), value);
  }
}

export const heap = changetype<Memory<f64>>(0);
export const ints = changetype<Memory<i32>>(0);

export function clear(at: i32, count: i32): void {
  const end = (at + count) << 3;
  for (at <<= 3; at + 16 <= end; at += 16) v128.store(at, f64x2.splat(0));
  if (at < end) store<f64>(at, 0);
}

export function move(to: i32, from: i32, count: i32): void {
  const end = (to + count) << 3;
  for (to <<= 3, from <<= 3; to + 16 <= end; to += 16, from += 16) v128.store(to, v128.load(from));
  if (to < end) store<f64>(to, load<f64>(from));
}

export function scale(at: i32, count: i32, factor: f64): void {
  const end = (at + count) << 3;
  const both = f64x2.splat(factor);
  for (at <<= 3; at + 16 <= end; at += 16) v128.store(at, f64x2.mul(both, v128.load(at)));
  if (at < end) store<f64>(at, factor * load<f64>(at));
}

export function addScaled(to: i32, from: i32, count: i32, factor: f64): void {
  const end = (to + count) << 3;
  const both = f64x2.splat(factor);
  for (to <<= 3, from <<= 3; to + 32 <= end; to += 32, from += 32) {
    v128.store(to, multiplyAdd(both, v128.load(from), v128.load(to)));
    v128.store(to, multiplyAdd(both, v128.load(from, 16), v128.load(to, 16)), 16);
  }
  for (; to < end; to += 8, from += 8) store<f64>(to, load<f64>(to) + factor * load<f64>(from));
}

export function dot(a: i32, b: i32, count: i32): f64 {
  const end = (a + count) << 3;
  let even = f64x2.splat(0);
  let odd = even;
  for (a <<= 3, b <<= 3; a + 32 <= end; a += 32, b += 32) {
    even = multiplyAdd(v128.load(a), v128.load(b), even);
    odd = multiplyAdd(v128.load(a, 16), v128.load(b, 16), odd);
  }
  let sum: f64 = 0;
  for (; a < end; a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  even = f64x2.add(even, odd);
  return sum + (f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1));
}

export function subtractMultiples(at: i32, count: i32, modulus: f64, reciprocal: f64): void {
  const end = (at + count) << 3;
  const moduli = f64x2.splat(modulus);
  const reciprocals = f64x2.splat(reciprocal);
  for (at <<= 3; at + 16 <= end; at += 16) {
    const x = v128.load(at);
    v128.store(at, f64x2.sub(x, f64x2.mul(moduli, f64x2.nearest(f64x2.mul(x, reciprocals)))));
  }
  if (at < end) store<f64>(at, load<f64>(at) - modulus * nearest<f64>(load<f64>(at) * reciprocal));
}

// prettier-ignore
export function multiplyHere(
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void {
  if (bColumn != 1 || (min(min(rows, columns), terms) >= PACKED_SIDE && rows * columns >= PACKED_AREA)) {
    multiplyPacked(rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
    return;
  }
  for (let k = 0; k < terms; k += DEPTH)
    for (let j = 0; j < columns; j += DIRECT_WIDTH)
      multiplyDirect(
        min(rows, j + DIRECT_WIDTH + below), min(DIRECT_WIDTH, columns - j), min(DEPTH, terms - k), alpha, below + j,
        8 * (c + j), 8 * cRow, 8 * (a + k * aColumn), 8 * aRow, 8 * aColumn, 8 * (b + k * bRow + j), 8 * bRow,
      );
}
