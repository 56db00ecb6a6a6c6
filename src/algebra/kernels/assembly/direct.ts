// The product of small operands, read where they lie. B has adjacent columns. Addresses and steps are in bytes.
import { loadPair, storePair, multiplyAdd, scratch } from './lanes';

/** Below this many terms, looking for zeros costs more than it can save. */
const FEW_TERMS = 16;

function addTo(c: i32, scale: v128, sum: v128, isSingle: bool): void {
  const result = f64x2.add(inline.always(loadPair(c, isSingle)), f64x2.mul(scale, sum));
  inline.always(storePair(c, result, isSingle));
}

/** A tile of up to 4 rows and of 1, 2 or 4 columns. Both are constants where it is inlined, so the tests fold away. */
// prettier-ignore
function tile(
  rows: i32, columns: i32, terms: i32, scale: v128,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32,
): void {
  const zero = f64x2.splat(0);
  let left0 = zero, left1 = zero, left2 = zero, left3 = zero, right0 = zero, right1 = zero, right2 = zero, right3 = zero;
  for (; terms > 0; terms--, a += aColumn, b += bRow) {
    const left = inline.always(loadPair(b, columns == 1));
    const right = columns == 4 ? v128.load(b, 16) : zero;
    let x = v128.load64_splat(a);
    left0 = multiplyAdd(x, left, left0);
    if (columns == 4) right0 = multiplyAdd(x, right, right0);
    if (rows > 1) {
      x = v128.load64_splat(a + aRow);
      left1 = multiplyAdd(x, left, left1);
      if (columns == 4) right1 = multiplyAdd(x, right, right1);
    }
    if (rows > 2) {
      x = v128.load64_splat(a + 2 * aRow);
      left2 = multiplyAdd(x, left, left2);
      if (columns == 4) right2 = multiplyAdd(x, right, right2);
    }
    if (rows > 3) {
      x = v128.load64_splat(a + 3 * aRow);
      left3 = multiplyAdd(x, left, left3);
      if (columns == 4) right3 = multiplyAdd(x, right, right3);
    }
  }
  inline.always(addRow(c, columns, scale, left0, right0));
  if (rows > 1) inline.always(addRow(c + cRow, columns, scale, left1, right1));
  if (rows > 2) inline.always(addRow(c + 2 * cRow, columns, scale, left2, right2));
  if (rows > 3) inline.always(addRow(c + 3 * cRow, columns, scale, left3, right3));
}

function addRow(c: i32, columns: i32, scale: v128, left: v128, right: v128): void {
  inline.always(addTo(c, scale, left, columns == 1));
  if (columns == 4) inline.always(addTo(c + 16, scale, right, false));
}

/** Whether four doubles are all +0, by their bits. */
function isZeroTerm(at: i32, step: i32): bool {
  return (load<i64>(at) | load<i64>(at + step) | load<i64>(at + 2 * step) | load<i64>(at + 3 * step)) == 0;
}

/** Writes the range of terms in which one of four lanes is not zero: triangular and banded operands cost only what they hold. */
function findRange(range: i32, at: i32, laneStep: i32, terms: i32, termStep: i32): void {
  let first = 0;
  while (first < terms && inline.always(isZeroTerm(at + first * termStep, laneStep))) first++;
  while (first < terms && inline.always(isZeroTerm(at + (terms - 1) * termStep, laneStep))) terms--;
  store<i32>(range, first);
  store<i32>(range, terms, 4);
}

// prettier-ignore
function strip(
  rows: i32, j: i32, columns: i32, terms: i32, hasRanges: bool, scale: v128,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32,
): void {
  for (; j + 4 <= columns; j += 4) {
    let first = 0;
    let end = terms;
    if (hasRanges) {
      first = max(load<i32>(scratch), load<i32>(scratch + 2 * j, 8));
      end = min(load<i32>(scratch, 4), load<i32>(scratch + 2 * j, 12));
      if (first >= end) continue;
    }
    inline.always(tile(rows, 4, end - first, scale, c + 8 * j, cRow, a + first * aColumn, aRow, aColumn, b + first * bRow + 8 * j, bRow));
  }
  if (j + 2 <= columns) {
    inline.always(tile(rows, 2, terms, scale, c + 8 * j, cRow, a, aRow, aColumn, b + 8 * j, bRow));
    j += 2;
  }
  if (j < columns) inline.always(tile(rows, 1, terms, scale, c + 8 * j, cRow, a, aRow, aColumn, b + 8 * j, bRow));
}

// prettier-ignore
export function multiplyDirect(
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32,
): void {
  const scale = f64x2.splat(alpha);
  const hasRanges = terms >= FEW_TERMS && rows >= 8;
  if (hasRanges) for (let j = 0; j + 4 <= columns; j += 4) findRange(scratch + 8 + 2 * j, b + 8 * j, 8, terms, bRow);
  let i = 0;
  for (; i + 4 <= rows; i += 4, c += 4 * cRow, a += 4 * aRow) {
    if (hasRanges) findRange(scratch, a, aRow, terms, aColumn);
    inline.always(strip(4, max(0, i - below) & ~3, columns, terms, hasRanges, scale, c, cRow, a, aRow, aColumn, b, bRow));
  }
  // As branches of one `if`, the optimizer would merge these into one that tests the rows in its inner loop.
  const j = max(0, i - below) & ~3;
  if (i + 3 == rows) inline.always(strip(3, j, columns, terms, false, scale, c, cRow, a, aRow, aColumn, b, bRow));
  if (i + 2 == rows) inline.always(strip(2, j, columns, terms, false, scale, c, cRow, a, aRow, aColumn, b, bRow));
  if (i + 1 == rows) inline.always(strip(1, j, columns, terms, false, scale, c, cRow, a, aRow, aColumn, b, bRow));
}
