// A batch of unsymmetric fronts, worked through without leaving the heap. It is the loop of lu/factorize.ts for real and
// complex numbers.
//
// Delayed pivots make fronts larger than planned, so nothing has a fixed place. The Schur complements wait on a stack, where
// the children of the next front are on top. The factors are written one after the other, and so are their indices.
import { REAL, setFormat } from './numbers.js';
import { factorFront, ON_DIAGONAL } from './pivoting.js';
import { clear, heap, ints } from './primitives.js';
import { copy } from './product.js';
import type { f64, i32 } from './types.js';

// The integers that describe a planned front. After them come its rows, its columns, the place of each row of its boundary
// in the parent's front, and the place of each of its entries of the matrix.
export const PIVOTS: i32 = 0;
export const BOUNDARY: i32 = 1;
/** How many rows of the boundary are eliminated later, and not kept. */
export const COMPARED: i32 = 2;
export const CHILDREN: i32 = 3;
export const ENTRIES: i32 = 4;
/** 1 if no later front could take its delayed pivots. */
export const IS_TOP: i32 = 5;
export const PLAN_INTS: i32 = 6;

// The integers that describe a batch. The first six move on with each front that is done.
export const LEFT: i32 = 0;
export const PLAN: i32 = 1;
export const VALUES: i32 = 2;
/** Each front leaves L\U, L⁻¹·B, C·U⁻¹ and its pivots here, and a top one also its complement. Each has all its parts together. */
export const NUMBERS: i32 = 3;
/** Each front leaves here the number of its pivots, its size, its rows and its columns. */
export const INDICES: i32 = 4;
export const STACK: i32 = 5;
export const NUMBERS_END: i32 = 6;
export const INDICES_END: i32 = 7;
export const STACK_END: i32 = 8;
/** The distance between the two parts of a value. */
export const VALUES_GAP: i32 = 9;
export const FORMAT: i32 = 10;
export const SEARCH: i32 = 11;
/** A double, which takes the room of two integers. */
export const THRESHOLD: i32 = 12;
/** If fronts are left: the size of the next, for which there was no room; or 0 if one of its rows has no pivot. */
export const STOPPED_AT: i32 = 14;
export const BATCH_INTS: i32 = 16;

let parts: i32 = 1;

/**
 * The doubles of a complement on the stack. After its numbers come the places of its boundary in the parent's front, its
 * delayed rows and its delayed columns. Its last two integers are the size of that boundary and the number of delays.
 */
function lengthOnStack(boundary: i32, delayed: i32): i32 {
  return parts * (boundary + delayed) * (boundary + delayed) + ((boundary + 1) >> 1) + delayed + 1;
}

/** Adds a square to a front. Its row and column k go to the row and column `ints[places + k]`. */
function addSquare(square: i32, count: i32, front: i32, size: i32, places: i32): void {
  for (let i = 0; i < count; i++, square += count) {
    const row = front + ints[places + i] * size;
    for (let j = 0; j < count; j++) heap[row + ints[places + j]] += heap[square + j];
  }
}

/** Adds the entries of the matrix. Delayed rows and columns lie between the planned pivots and the boundary. */
function addEntries(plan: i32, values: i32, front: i32, delayed: i32): void {
  const pivots = ints[plan + PIVOTS];
  const planned = pivots + ints[plan + BOUNDARY];
  const places = plan + PLAN_INTS + 3 * planned - pivots;
  for (let k = 0, count = ints[plan + ENTRIES]; k < count; k++) {
    let place = ints[places + k];
    if (delayed > 0) {
      const i = (place / planned) | 0;
      const j = place - i * planned;
      place = (i < pivots ? i : i + delayed) * (planned + delayed) + (j < pivots ? j : j + delayed);
    }
    heap[front + place] = heap[values + k];
  }
}

/** Adds the complements that lie under `front` on the stack, and lists their delayed rows and columns. */
// prettier-ignore
function addChildren(plan: i32, front: i32, gap: i32, size: i32, delayed: i32, rows: i32, places: i32): void {
  const pivots = ints[plan + PIVOTS];
  for (let left = ints[plan + CHILDREN], end = front, next = pivots + delayed; left > 0; left--) {
    const boundary = ints[2 * end - 2], own = ints[2 * end - 1], count = boundary + own;
    end -= lengthOnStack(boundary, own);
    next -= own;
    const lists = 2 * (end + parts * count * count);
    for (let k = 0; k < own; k++) {
      ints[places + k] = next + k;
      ints[rows + next + k] = ints[lists + boundary + k];
      ints[rows + size + next + k] = ints[lists + count + k];
    }
    for (let k = 0; k < boundary; k++) ints[places + own + k] = ints[lists + k] + (ints[lists + k] < pivots ? 0 : delayed);
    for (let part = 0; part < parts; part++) addSquare(end + part * count * count, count, front + part * gap, size, places);
  }
}

function copyInts(to: i32, from: i32, count: i32): void {
  for (let k = 0; k < count; k++) ints[to + k] = ints[from + k];
}

/** Brings a list into the order of elimination. That order is used up. */
function reorder(list: i32, order: i32, count: i32): void {
  for (let k = 0; k < count; k++) ints[order + k] = ints[list + ints[order + k]];
  copyInts(list, order, count);
}

/** Copies a block of a front to `to`, one part after the other, and returns its end. It may overlap if it moves down. */
function storeBlock(to: i32, rows: i32, columns: i32, from: i32, size: i32, gap: i32): i32 {
  for (let part = 0; part < parts; part++)
    copy(rows, columns, to + part * rows * columns, columns, from + part * gap, size, 1);
  return to + parts * rows * columns;
}

/** Whether a front fits, with its workspace, and so does all that it may leave. Doubles keep the sums from overflowing. */
function hasRoom(batch: i32, size: f64, candidates: f64, isTop: boolean): boolean {
  const area = size * size;
  const kept = candidates + (isTop ? area : candidates * (2 * size - candidates));
  return (
    (parts as f64) * (area + 2 * candidates) + 2 * size + 2 <=
      ((ints[batch + STACK_END] - ints[batch + STACK]) as f64) &&
    (parts as f64) * kept <= ((ints[batch + NUMBERS_END] - ints[batch + NUMBERS]) as f64) &&
    2 * size + 2 <= ((ints[batch + INDICES_END] - ints[batch + INDICES]) as f64)
  );
}

/** Assembles and eliminates the next front, and returns whether that could be done. */
// prettier-ignore
function eliminateNext(batch: i32): boolean {
  const plan = ints[batch + PLAN], front = ints[batch + STACK], isTop = ints[plan + IS_TOP] !== 0;
  const pivots = ints[plan + PIVOTS], boundary = ints[plan + BOUNDARY], planned = pivots + boundary;
  let base = front, delayed = 0;
  for (let left = ints[plan + CHILDREN]; left > 0; left--) {
    delayed += ints[2 * base - 1];
    base -= lengthOnStack(ints[2 * base - 2], ints[2 * base - 1]);
  }
  const candidates = pivots + delayed, size = planned + delayed;
  ints[batch + STOPPED_AT] = size;
  if (!hasRoom(batch, size as f64, candidates as f64, isTop)) return false;

  // Each part of the front is followed by the room that `factorFront` needs. After all parts come two lists of integers.
  const area = size * size, gap = area + 2 * candidates, order = 2 * (front + parts * gap);
  const rows = ints[batch + INDICES] + 2, columns = rows + size;
  for (let side = 0; side < 2; side++) {
    copyInts(rows + side * size, plan + PLAN_INTS + side * planned, pivots);
    copyInts(rows + side * size + candidates, plan + PLAN_INTS + side * planned + pivots, boundary);
  }
  for (let part = 0; part < parts; part++) {
    clear(front + part * gap, area);
    addEntries(plan, ints[batch + VALUES] + part * ints[batch + VALUES_GAP], front + part * gap, delayed);
  }
  addChildren(plan, front, gap, size, delayed, rows, order);

  setFormat(ints[batch + FORMAT], gap);
  const search = ints[batch + SEARCH], threshold = heap[(batch + THRESHOLD) >> 1];
  const count = factorFront(candidates, size, candidates + ints[plan + COMPARED], threshold, search, front, order, -1, front + area);
  ints[batch + STOPPED_AT] = 0;
  if (count < candidates && (isTop || search === ON_DIAGONAL)) return false;
  reorder(rows, order, candidates);
  reorder(columns, order + candidates, candidates);
  ints[rows - 2] = count;
  ints[rows - 1] = size;

  const rest = size - count, corner = front + count * (size + 1);
  let end = storeBlock(ints[batch + NUMBERS], count, count, front, size, gap);
  end = storeBlock(end, count, rest, front + count, size, gap);
  end = storeBlock(end, rest, count, front + count * size, size, gap);
  end = storeBlock(end, 1, count, front + area + candidates, size, gap);
  if (isTop) end = storeBlock(end, rest, rest, corner, size, gap);
  else {
    const lists = 2 * storeBlock(base, rest, rest, corner, size, gap), own = candidates - count;
    copyInts(lists, plan + PLAN_INTS + 2 * planned, boundary);
    copyInts(lists + boundary, rows + count, own);
    copyInts(lists + rest, columns + count, own);
    base += lengthOnStack(boundary, own);
    ints[2 * base - 2] = boundary;
    ints[2 * base - 1] = own;
  }
  ints[batch + PLAN] += PLAN_INTS + 2 * planned + boundary + ints[plan + ENTRIES];
  ints[batch + VALUES] += ints[plan + ENTRIES];
  ints[batch + NUMBERS] = end;
  ints[batch + INDICES] = columns + size;
  ints[batch + STACK] = base;
  return true;
}

/** Eliminates the fronts of a batch, until one of them has no room or no pivot. */
export function eliminateBatch(batch: i32): void {
  parts = ints[batch + FORMAT] === REAL ? 1 : 2;
  while (ints[batch + LEFT] > 0 && eliminateNext(batch)) ints[batch + LEFT] -= 1;
}
