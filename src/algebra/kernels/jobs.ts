// Work that the threads share. The caller describes a job in a record on the heap, and each thread then takes parts of it.
// Only the caller's thread splits work, and it waits for all parts, so one record serves every job.
import type { f64, i32 } from './types.js';

// The kinds of job. Each names the integers of its record beside the kernel that reads them.
export const MULTIPLY: i32 = 0;
export const SOLVE: i32 = 1;
export const PASS_UP: i32 = 2;
export const PASS_DOWN: i32 = 3;
export const ADD_PRODUCT: i32 = 4;
/** These three have one part, and the description of their batch as their record. */
export const FACTORIZE: i32 = 5;
export const INVERT: i32 = 6;
export const ELIMINATE: i32 = 7;

/** The doubles that a record may take. */
export const RECORD_DOUBLES: i32 = 8;

/** Handing a part to a thread takes some microseconds. This many multiplications take twenty. */
const SHARED_WORK: f64 = 1e5;

/** A call into native code takes a microsecond. On plane meshes and bands, any value from 8,000 to 120,000 does as well. */
const NATIVE_WORK: f64 = 30000;
/** Each part of a product packs one operand again. A BLAS loses a few per cent to that with parts of this many multiplications. */
const NATIVE_PART: f64 = 5e5;
/** With a BLAS, work has at most this many parts, which fit in the queue of two threads. */
const MOST_NATIVE_PARTS: i32 = 16;

let threads: i32 = 1;
let record: i32 = 0;
let hasBlas = false;
let isInPart = false;

/** `at` is the place of the record among the integers of the heap. */
export function setThreads(count: i32, at: i32): void {
  threads = count;
  record = at;
}

export function setHasBlas(value: boolean): void {
  hasBlas = value;
}

/** A part is not split again. */
export function setIsInPart(value: boolean): void {
  isInPart = value;
}

export function jobRecord(): i32 {
  return record;
}

/** Whether a product of this many multiplications goes to a BLAS. */
export function isNativeWork(work: f64): boolean {
  return hasBlas && work >= NATIVE_WORK;
}

/**
 * Into how many parts work of this many multiplications is split. Spare parts even out unequal threads. A BLAS rounds a
 * product differently when it is split, so with one the parts follow from the work alone, even on one thread.
 */
export function partsFor(work: f64): i32 {
  if (isInPart) return 1;
  if (hasBlas) {
    let parts: i32 = 1;
    for (let least: f64 = 2 * NATIVE_PART; work >= least && parts < MOST_NATIVE_PARTS; least *= 16)
      parts *= 2;
    return parts;
  }
  if (threads === 1 || work < SHARED_WORK) return 1;
  return work < 400 * SHARED_WORK ? threads : 3 * threads;
}

/** Where part `part` of `size` items begins, between whole tiles. Under a triangle, the parts have equal areas. */
export function cutAt(size: i32, part: i32, parts: i32, isTriangle: boolean): i32 {
  const fraction: f64 = (part as f64) / (parts as f64);
  if (part === parts) return size;
  return (((size as f64) * (isTriangle ? Math.sqrt(fraction) : fraction)) as i32) & ~3;
}
