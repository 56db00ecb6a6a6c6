// The complex product of small operands, read where they lie. As four real products it would read each twice, and pay four
// times for its calls. Addresses and steps are in bytes, and imaginary parts lie `gap` after the real ones.
import { loadPair, multiplyAdd, multiplySubtract, storePair } from './lanes';

function addTo(c: i32, sign: v128, sum: v128, isSingle: bool): void {
  inline.always(storePair(c, multiplyAdd(sign, sum, inline.always(loadPair(c, isSingle))), isSingle));
}

/** A tile of 1 or 2 rows and of 1, 2 or 4 columns. Both are constants where it is inlined, so the tests fold away. */
// prettier-ignore
function tile(rows: i32, columns: i32, terms: i32, sign: v128, gap: i32, c: i32, cRow: i32, a: i32, aRow: i32, b: i32, bRow: i32): void {
  const zero = f64x2.splat(0), isSingle = columns == 1;
  let leftRe0 = zero, leftIm0 = zero, rightRe0 = zero, rightIm0 = zero, leftRe1 = zero, leftIm1 = zero, rightRe1 = zero, rightIm1 = zero;
  for (const end = a + 8 * terms; a < end; a += 8, b += bRow) {
    const leftRe = inline.always(loadPair(b, isSingle)), leftIm = inline.always(loadPair(b + gap, isSingle));
    const rightRe = columns == 4 ? v128.load(b, 16) : zero, rightIm = columns == 4 ? v128.load(b + gap, 16) : zero;
    let x = v128.load64_splat(a);
    leftRe0 = multiplyAdd(x, leftRe, leftRe0);
    leftIm0 = multiplyAdd(x, leftIm, leftIm0);
    rightRe0 = multiplyAdd(x, rightRe, rightRe0);
    rightIm0 = multiplyAdd(x, rightIm, rightIm0);
    x = v128.load64_splat(a + gap);
    leftRe0 = multiplySubtract(x, leftIm, leftRe0);
    leftIm0 = multiplyAdd(x, leftRe, leftIm0);
    rightRe0 = multiplySubtract(x, rightIm, rightRe0);
    rightIm0 = multiplyAdd(x, rightRe, rightIm0);
    if (rows == 1) continue;
    x = v128.load64_splat(a + aRow);
    leftRe1 = multiplyAdd(x, leftRe, leftRe1);
    leftIm1 = multiplyAdd(x, leftIm, leftIm1);
    rightRe1 = multiplyAdd(x, rightRe, rightRe1);
    rightIm1 = multiplyAdd(x, rightIm, rightIm1);
    x = v128.load64_splat(a + aRow + gap);
    leftRe1 = multiplySubtract(x, leftIm, leftRe1);
    leftIm1 = multiplyAdd(x, leftRe, leftIm1);
    rightRe1 = multiplySubtract(x, rightIm, rightRe1);
    rightIm1 = multiplyAdd(x, rightRe, rightIm1);
  }
  inline.always(addRow(c, columns, sign, leftRe0, rightRe0));
  inline.always(addRow(c + gap, columns, sign, leftIm0, rightIm0));
  if (rows == 1) return;
  inline.always(addRow(c + cRow, columns, sign, leftRe1, rightRe1));
  inline.always(addRow(c + cRow + gap, columns, sign, leftIm1, rightIm1));
}

function addRow(c: i32, columns: i32, sign: v128, left: v128, right: v128): void {
  inline.always(addTo(c, sign, left, columns == 1));
  if (columns == 4) inline.always(addTo(c + 16, sign, right, false));
}

// prettier-ignore
function strip(rows: i32, columns: i32, terms: i32, sign: v128, gap: i32, c: i32, cRow: i32, a: i32, aRow: i32, b: i32, bRow: i32): void {
  for (; columns >= 4; columns -= 4, c += 32, b += 32) inline.always(tile(rows, 4, terms, sign, gap, c, cRow, a, aRow, b, bRow));
  if (columns >= 2) inline.always(tile(rows, 2, terms, sign, gap, c, cRow, a, aRow, b, bRow));
  if (columns & 1) inline.always(tile(rows, 1, terms, sign, gap, c + 8 * (columns - 1), cRow, a, aRow, b + 8 * (columns - 1), bRow));
}

// prettier-ignore
export function multiplyComplex(
  rows: i32, columns: i32, terms: i32, sign: f64, gap: i32, c: i32, cRow: i32, a: i32, aRow: i32, b: i32, bRow: i32,
): void {
  const signs = f64x2.splat(sign);
  for (c <<= 3, cRow <<= 3, a <<= 3, aRow <<= 3, b <<= 3, bRow <<= 3, gap <<= 3; rows >= 2; rows -= 2, c += 2 * cRow, a += 2 * aRow)
    inline.always(strip(2, columns, terms, signs, gap, c, cRow, a, aRow, b, bRow));
  if (rows == 1) inline.always(strip(1, columns, terms, signs, gap, c, cRow, a, aRow, b, bRow));
}
