// The product of large operands. They are packed into panels four wide, so that the inner loop reads memory in
// order and holds a 4×4 tile of the result in eight registers. Addresses and steps are in bytes.
import { DEPTH, multiplyAdd, scratch } from './lanes';

const HEIGHT = 128; // rows of A packed at once: with a panel of B they stay in the second cache
const WIDTH = 256; // columns of B packed at once

// A panel is a header with the range of terms that are not all zero, then four doubles a term.
const HEADER = 32;
const PACKED_A = 128;
const PACKED_B = PACKED_A + (HEIGHT / 4) * (HEADER + 32 * DEPTH);
export const PACKED_BYTES = PACKED_B + (WIDTH / 4) * (HEADER + 32 * DEPTH);

function isZeroTerm(at: i32): bool {
  return !v128.any_true(f64x2.ne(v128.or(v128.load(at), v128.load(at, 16)), f64x2.splat(0)));
}

/** Packs `lanes` rows of A, or columns of B, each of `terms` terms. */
function pack(panel: i32, source: i32, lanes: i32, terms: i32, laneStep: i32, termStep: i32): void {
  for (; lanes > 0; lanes -= 4, source += 4 * laneStep) {
    const body = panel + HEADER;
    const end = body + 32 * terms;
    let from = source;
    if (lanes >= 4 && laneStep == 8) {
      for (let to = body; to < end; to += 32, from += termStep) {
        v128.store(to, v128.load(from));
        v128.store(to, v128.load(from, 16), 16);
      }
    } else {
      for (let to = body; to < end; to += 32, from += termStep) {
        store<f64>(to, load<f64>(from));
        store<f64>(to, lanes > 1 ? load<f64>(from + laneStep) : 0, 8);
        store<f64>(to, lanes > 2 ? load<f64>(from + 2 * laneStep) : 0, 16);
        store<f64>(to, lanes > 3 ? load<f64>(from + 3 * laneStep) : 0, 24);
      }
    }
    // Triangular and banded operands cost only what they hold.
    let first = 0;
    let last = 32 * terms;
    while (first < last && isZeroTerm(body + first)) first += 32;
    while (first < last && isZeroTerm(body + last - 32)) last -= 32;
    store<i32>(panel, first);
    store<i32>(panel, last, 4);
    panel = end;
  }
}

function addRow(c: i32, scale: v128, left: v128, right: v128): void {
  v128.store(c, f64x2.add(v128.load(c), f64x2.mul(scale, left)));
  v128.store(c, f64x2.add(v128.load(c, 16), f64x2.mul(scale, right)), 16);
}

/** Adds alpha times the product of two panels to a 4×4 tile. A larger one would not stay in V8's registers. */
function tile(c: i32, cRow: i32, alpha: f64, panelA: i32, panelB: i32): void {
  const first = max(load<i32>(panelA), load<i32>(panelB));
  const end = panelA + min(load<i32>(panelA, 4), load<i32>(panelB, 4));
  const zero = f64x2.splat(0);
  // prettier-ignore
  let left0 = zero, left1 = zero, left2 = zero, left3 = zero, right0 = zero, right1 = zero, right2 = zero, right3 = zero;
  // Unrolled.
  for (let a = panelA + first, b = panelB + first; a < end; a += 32, b += 32) {
    const left = v128.load(b, HEADER);
    const right = v128.load(b, HEADER + 16);
    let x = v128.load64_splat(a, HEADER);
    left0 = multiplyAdd(x, left, left0);
    right0 = multiplyAdd(x, right, right0);
    x = v128.load64_splat(a, HEADER + 8);
    left1 = multiplyAdd(x, left, left1);
    right1 = multiplyAdd(x, right, right1);
    x = v128.load64_splat(a, HEADER + 16);
    left2 = multiplyAdd(x, left, left2);
    right2 = multiplyAdd(x, right, right2);
    x = v128.load64_splat(a, HEADER + 24);
    left3 = multiplyAdd(x, left, left3);
    right3 = multiplyAdd(x, right, right3);
  }
  const scale = f64x2.splat(alpha);
  inline.always(addRow(c, scale, left0, right0));
  inline.always(addRow(c + cRow, scale, left1, right1));
  inline.always(addRow(c + 2 * cRow, scale, left2, right2));
  inline.always(addRow(c + 3 * cRow, scale, left3, right3));
}

/** A tile that sticks out of C goes through a buffer. */
function edgeTile(c: i32, cRow: i32, alpha: f64, panelA: i32, panelB: i32, rows: i32, columns: i32): void {
  for (let at = 0; at < 128; at += 16) v128.store(scratch + at, f64x2.splat(0));
  tile(scratch, 32, alpha, panelA, panelB);
  for (let i = 0; i < rows; i++, c += cRow)
    for (let j = 0; j < 8 * columns; j += 8)
      store<f64>(c + j, load<f64>(c + j) + load<f64>(scratch + 32 * i + j));
}

/** The tiles of one packed pair. Those that start more than `below` rows under the diagonal are skipped. */
function tiles(c: i32, cRow: i32, alpha: f64, rows: i32, columns: i32, terms: i32, below: i32): void {
  const panelBytes = HEADER + 32 * terms;
  for (let i = 0, panelA = scratch + PACKED_A; i < rows; i += 4, panelA += panelBytes) {
    for (let j = max(0, i - below) & ~3; j < columns; j += 4) {
      const at = c + i * cRow + 8 * j;
      const panelB = scratch + PACKED_B + (j >> 2) * panelBytes;
      if (i + 4 <= rows && j + 4 <= columns) tile(at, cRow, alpha, panelA, panelB);
      else edgeTile(at, cRow, alpha, panelA, panelB, min(4, rows - i), min(4, columns - j));
    }
  }
}

// prettier-ignore
export function multiplyPacked(
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32,
  a: i32, aRow: i32, aColumn: i32,
  b: i32, bRow: i32, bColumn: i32,
): void {
  for (let j = 0; j < columns; j += WIDTH) {
    const width = min(WIDTH, columns - j);
    const lastRow = min(rows, j + width + below);
    for (let k = 0; k < terms; k += DEPTH) {
      const depth = min(DEPTH, terms - k);
      pack(scratch + PACKED_B, 8 * (b + k * bRow + j * bColumn), width, depth, 8 * bColumn, 8 * bRow);
      for (let i = 0; i < lastRow; i += HEIGHT) {
        const height = min(HEIGHT, lastRow - i);
        pack(scratch + PACKED_A, 8 * (a + i * aRow + k * aColumn), height, depth, 8 * aRow, 8 * aColumn);
        tiles(8 * (c + i * cRow + j), 8 * cRow, alpha, height, width, depth, below + j - i);
      }
    }
  }
}
