// A batch of symmetric fronts, worked through without leaving the heap. Only the upper triangles of the factorization
// are used.
//
// The multifrontal method (Duff and Reid) eliminates a front's pivots, and adds the Schur complement on its boundary
// to the parent's front. Selected inversion (Takahashi, Fagan and Chin) goes back down. With 1 for the pivots and 2
// for the boundary, Σ₂₂ is part of the parent's front, and with W = U₁₁⁻¹·U₁₂:
//
//     Σ₁₂ = −W·Σ₂₂        Σ₁₁ = (U₁₁ᵀ·U₁₁)⁻¹ − W·Σ₂₁
import { eliminate, invertByRows, invertUpper, solveLower, solveUpper } from './definite.js';
import { jobRecord, partsFor, PASS_DOWN, PASS_UP } from './jobs.js';
import { addScaled, clear, dot, heap, ints, move, share } from './primitives.js';
import { copy, mirror, multiply } from './product.js';
import type { f64, i32 } from './types.js';

// The integers that describe a front. Offsets count from the start of a stack.
export const PIVOTS: i32 = 0;
export const SIZE: i32 = 1;
export const OFFSET: i32 = 2;
export const PARENT_OFFSET: i32 = 3;
/** 0 for a root. */
export const PARENT_SIZE: i32 = 4;
export const ENTRIES: i32 = 5;
export const HAS_CHILDREN: i32 = 6;
export const IS_FIRST_CHILD: i32 = 7;
export const FRONT_INTS: i32 = 8;

// The integers that describe a batch: how many fronts it has, and where its parts lie.
export const COUNT: i32 = 0;
export const TABLE: i32 = 1;
/** For each boundary row, its place in the parent's front; in a solve, its row of X. */
export const ROWS: i32 = 2;
export const ROWS_END: i32 = 3;
/** Entries of the matrix: the place of each in its front, and its value. */
export const PLACES: i32 = 4;
export const VALUES: i32 = 5;
export const PANELS: i32 = 6;
export const PANELS_END: i32 = 7;
export const STACK: i32 = 8;
/** The stack of the last front's parent. If it is another, the batch is a subtree, and does not touch it. */
export const PARENT_STACK: i32 = 9;
export const SCRATCH: i32 = 10;
export const DIAGONAL_END: i32 = 11;
/** After a factorization, the column whose pivot was not positive, or -1. */
export const FAILED: i32 = 12;
export const BATCH_INTS: i32 = 14;

// The integers of a PASS_UP or PASS_DOWN job, which are operands of `passRows`.
const BOUNDARY_SIZE: i32 = 0;
const CORNER: i32 = 1;
const CHILD_ROW: i32 = 2;
const PARENT: i32 = 3;
const PARENT_ROW: i32 = 4;
const PLACES_IN_PARENT: i32 = 5;

/** Up to this many pivots, Takahashi's equations go row by row. */
const FEW_PIVOTS: i32 = 3;
/** Moving a double by an index costs about this many multiplications. */
const MOVE_COST: f64 = 8;

function clearUpper(size: i32, at: i32): void {
  if (size <= 16) clear(at, size * size);
  // A tile on the diagonal reaches three columns to its left.
  else for (let i = 0; i < size; i++) clear(at + i * size + (i < 3 ? 0 : i - 3), size - (i < 3 ? 0 : i - 3));
}

/** For every `step`th row: PASS_UP adds the Schur complement at `corner` to the parent's front, and PASS_DOWN copies Σ₂₂ from it. */
// prettier-ignore
function passRows(job: i32, first: i32, step: i32, count: i32, corner: i32, size: i32, parent: i32, parentSize: i32, rows: i32): void {
  for (let i = first; i < count; i += step) {
    const inParent = parent + ints[rows + i] * parentSize;
    const inChild = corner + i * size;
    if (job === PASS_UP) for (let j = i; j < count; j++) heap[inParent + ints[rows + j]] += heap[inChild + j];
    else for (let j = 0; j < count; j++) heap[inChild + j] = heap[inParent + ints[rows + j]];
  }
}

/** PASS_UP or PASS_DOWN between a front, whose boundary rows end at `rowsEnd`, and its parent. */
function pass(job: i32, front: i32, rowsEnd: i32, stack: i32, parentStack: i32): void {
  const parentSize = ints[front + PARENT_SIZE];
  if (parentSize === 0) return;
  const size = ints[front + SIZE];
  const count = size - ints[front + PIVOTS];
  const corner = stack + ints[front + OFFSET] + (size - count) * (size + 1);
  const parent = parentStack + ints[front + PARENT_OFFSET];
  if (job === PASS_UP && ints[front + IS_FIRST_CHILD] !== 0) clearUpper(parentSize, parent);
  const parts = partsFor(MOVE_COST * (count as f64) * (count as f64));
  if (parts === 1) {
    passRows(job, 0, 1, count, corner, size, parent, parentSize, rowsEnd - count);
    return;
  }
  const record = jobRecord();
  ints[record + BOUNDARY_SIZE] = count;
  ints[record + CORNER] = corner;
  ints[record + CHILD_ROW] = size;
  ints[record + PARENT] = parent;
  ints[record + PARENT_ROW] = parentSize;
  ints[record + PLACES_IN_PARENT] = rowsEnd - count;
  share(job, record, parts);
}

// prettier-ignore
export function passPart(job: i32, record: i32, part: i32, parts: i32): void {
  passRows(
    job, part, parts, ints[record + BOUNDARY_SIZE], ints[record + CORNER], ints[record + CHILD_ROW],
    ints[record + PARENT], ints[record + PARENT_ROW], ints[record + PLACES_IN_PARENT],
  );
}

/** {@link pass} between the root of a subtree and its parent. */
export function passRoot(job: i32, batch: i32): void {
  const last = ints[batch + TABLE] + (ints[batch + COUNT] - 1) * FRONT_INTS;
  pass(job, last, ints[batch + ROWS_END], ints[batch + STACK], ints[batch + PARENT_STACK]);
}

export function factorizeBatch(batch: i32): void {
  const stack = ints[batch + STACK];
  let rows = ints[batch + ROWS];
  let place = ints[batch + PLACES];
  let value = ints[batch + VALUES];
  let panel = ints[batch + PANELS];
  ints[batch + FAILED] = -1;
  for (
    let left = ints[batch + COUNT], front = ints[batch + TABLE], column = 0;
    left > 0;
    left--, front += FRONT_INTS
  ) {
    const pivots = ints[front + PIVOTS];
    const size = ints[front + SIZE];
    const at = stack + ints[front + OFFSET];
    if (ints[front + HAS_CHILDREN] === 0) clearUpper(size, at);
    for (const end = place + ints[front + ENTRIES]; place < end; place++, value++)
      heap[at + ints[place]] += heap[value];
    const failed = eliminate(pivots, size, at);
    if (failed >= 0) {
      ints[batch + FAILED] = column + failed;
      return;
    }
    move(panel, at, pivots * size);
    panel += pivots * size;
    column += pivots;
    rows += size - pivots;
    if (left > 1 || ints[batch + PARENT_STACK] === stack) pass(PASS_UP, front, rows, stack, stack);
  }
}

/** The equations above in blocks. W takes the place of U₁₂. */
function invertFront(pivots: i32, size: i32, at: i32, panel: i32, scratch: i32): void {
  const rest = size - pivots;
  const lower = at + pivots * size;
  invertUpper(pivots, at, size, panel, size, scratch);
  solveUpper(pivots, rest, panel, size, panel + pivots, size);
  for (let k = 0; k < pivots; k++) clear(at + k * size + pivots, rest);
  // prettier-ignore
  multiply(pivots, rest, rest, -1, pivots, at + pivots, size, panel + pivots, size, 1, lower + pivots, size, 1);
  copy(rest, pivots, lower, size, at + pivots, 1, size);
  multiply(pivots, pivots, rest, -1, 0, at, size, panel + pivots, size, 1, lower, size, 1);
  mirror(pivots, at, size);
}

/** Writes the diagonal of Σ, and replaces each panel of U by that of Σ. */
export function invertBatch(batch: i32): void {
  const stack = ints[batch + STACK];
  const count = ints[batch + COUNT];
  let rows = ints[batch + ROWS_END];
  let panel = ints[batch + PANELS_END];
  let diagonal = ints[batch + DIAGONAL_END];
  for (let s = count - 1; s >= 0; s--) {
    const front = ints[batch + TABLE] + s * FRONT_INTS;
    const pivots = ints[front + PIVOTS];
    const size = ints[front + SIZE];
    const at = stack + ints[front + OFFSET];
    if (s < count - 1 || ints[batch + PARENT_STACK] === stack) pass(PASS_DOWN, front, rows, stack, stack);
    rows -= size - pivots;
    panel -= pivots * size;
    diagonal -= pivots;
    if (pivots <= FEW_PIVOTS || size <= 16) invertByRows(pivots, size, at, panel);
    else invertFront(pivots, size, at, panel, ints[batch + SCRATCH]);
    for (let k = 0; k < pivots; k++) heap[diagonal + k] = heap[at + k * (size + 1)];
    move(panel, at, pivots * size);
  }
}

/** Up to this size, plain loops on x itself are quicker than gathering a front's numbers for the vector instructions. */
const SMALL_FRONT: i32 = 12;

/**
 * {@link forwardBatch} for one front and one vector. In a large front, pivots whose x is zero are skipped, so a sparse x
 * costs little. Unlike a division, the reciprocal of a pivot need not wait for the step before.
 */
function forwardVector(pivots: i32, size: i32, panel: i32, rows: i32, x: i32, own: i32, scratch: i32): void {
  if (pivots === 1 || size <= SMALL_FRONT) {
    for (let k = 0; k < pivots; k++, panel += size) {
      const value = heap[own + k] * (1 / heap[panel + k]);
      heap[own + k] = value;
      for (let j = k + 1; j < pivots; j++) heap[own + j] -= value * heap[panel + j];
      for (let j = pivots; j < size; j++) heap[x + ints[rows + j - pivots]] -= value * heap[panel + j];
    }
    return;
  }
  move(scratch, own, pivots);
  clear(scratch + pivots, size - pivots);
  for (let k = 0, diagonal = panel; k < pivots; k++, diagonal += size + 1) {
    const value = heap[scratch + k] * (1 / heap[diagonal]);
    heap[own + k] = value;
    if (value !== 0) addScaled(scratch + k + 1, diagonal + 1, size - k - 1, -value);
  }
  for (let i = pivots; i < size; i++) heap[x + ints[rows + i - pivots]] += heap[scratch + i];
}

/** {@link backwardBatch} for one front and one vector. */
function backwardVector(pivots: i32, size: i32, panel: i32, rows: i32, x: i32, own: i32, scratch: i32): void {
  if (pivots === 1 || size <= SMALL_FRONT) {
    for (let k = pivots - 1, row = panel + k * size; k >= 0; k--, row -= size) {
      let sum = heap[own + k];
      for (let j = pivots; j < size; j++) sum -= heap[row + j] * heap[x + ints[rows + j - pivots]];
      for (let j = pivots - 1; j > k; j--) sum -= heap[row + j] * heap[own + j];
      heap[own + k] = sum * (1 / heap[row + k]);
    }
    return;
  }
  for (let i = pivots; i < size; i++) heap[scratch + i] = heap[x + ints[rows + i - pivots]];
  for (let k = pivots - 1, diagonal = panel + k * (size + 1); k >= 0; k--, diagonal -= size + 1) {
    const value = (heap[own + k] - dot(diagonal + 1, scratch + k + 1, size - k - 1)) * (1 / heap[diagonal]);
    heap[own + k] = value;
    heap[scratch + k] = value;
  }
}

/** X ← U⁻ᵀ·X for the pivots of a batch, whose rows of X begin at `own`. */
export function forwardBatch(batch: i32, x: i32, own: i32, columns: i32): void {
  let rows = ints[batch + ROWS];
  let panel = ints[batch + PANELS];
  const update = ints[batch + SCRATCH];
  for (let left = ints[batch + COUNT], front = ints[batch + TABLE]; left > 0; left--, front += FRONT_INTS) {
    const pivots = ints[front + PIVOTS];
    const size = ints[front + SIZE];
    const rest = size - pivots;
    if (columns === 1) forwardVector(pivots, size, panel, rows, x, own, update);
    else {
      solveLower(pivots, columns, panel, size, own, columns);
      for (let i = 0; i < rest; i++) move(update + i * columns, x + ints[rows + i] * columns, columns);
      multiply(rest, columns, pivots, -1, rest, update, columns, panel + pivots, 1, size, own, columns, 1);
      for (let i = 0; i < rest; i++) move(x + ints[rows + i] * columns, update + i * columns, columns);
    }
    rows += rest;
    panel += pivots * size;
    own += pivots * columns;
  }
}

/** X ← U⁻¹·X for the pivots of a batch, whose rows of X end at `own`. */
export function backwardBatch(batch: i32, x: i32, own: i32, columns: i32): void {
  let rows = ints[batch + ROWS_END];
  let panel = ints[batch + PANELS_END];
  const known = ints[batch + SCRATCH];
  for (let s = ints[batch + COUNT] - 1; s >= 0; s--) {
    const pivots = ints[ints[batch + TABLE] + s * FRONT_INTS + PIVOTS];
    const size = ints[ints[batch + TABLE] + s * FRONT_INTS + SIZE];
    const rest = size - pivots;
    rows -= rest;
    panel -= pivots * size;
    own -= pivots * columns;
    if (columns === 1) {
      backwardVector(pivots, size, panel, rows, x, own, known);
      continue;
    }
    for (let i = 0; i < rest; i++) move(known + i * columns, x + ints[rows + i] * columns, columns);
    multiply(pivots, columns, rest, -1, pivots, own, columns, panel + pivots, size, 1, known, columns, 1);
    solveUpper(pivots, columns, panel, size, own, columns);
  }
}
