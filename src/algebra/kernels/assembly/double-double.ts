// ../rounding-errors.ts on two numbers at once. These operations are never fused, so the errors are exact.
import { loadPair, storePair } from './lanes';

/** The upper 26 bits of x. Past about 1e300 this is NaN, which every caller's result then shows. */
function upperHalf(x: v128): v128 {
  const large = f64x2.mul(f64x2.splat(134217729), x);
  return f64x2.sub(large, f64x2.sub(large, x));
}

function sumError(a: v128, b: v128, sum: v128): v128 {
  const taken = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, taken)), f64x2.sub(b, taken));
}

// prettier-ignore
export function addDoubleDoubleRow(c: i32, b: i32, gap: i32, count: i32, first: f64, second: f64, isFresh: bool): void {
  const hi = f64x2.splat(first), lo = f64x2.splat(second), zero = f64x2.splat(0);
  const head = inline.always(upperHalf(hi)), tail = f64x2.sub(hi, head);
  for (c <<= 3, b <<= 3, gap <<= 3; count > 0; count -= 2, c += 16, b += 16) {
    const isSingle = count == 1;
    const x = inline.always(loadPair(b, isSingle));
    const xHead = inline.always(upperHalf(x)), xTail = f64x2.sub(x, xHead);
    const term = f64x2.mul(hi, x);
    let error = f64x2.add(f64x2.sub(f64x2.mul(head, xHead), term), f64x2.mul(head, xTail));
    error = f64x2.add(f64x2.add(error, f64x2.mul(tail, xHead)), f64x2.mul(tail, xTail));
    error = f64x2.add(error, f64x2.add(f64x2.mul(hi, inline.always(loadPair(b + gap, isSingle))), f64x2.mul(lo, x)));
    const before = isFresh ? zero : inline.always(loadPair(c, isSingle));
    if (!isFresh) error = f64x2.add(error, inline.always(loadPair(c + gap, isSingle)));
    const sum = f64x2.add(before, term);
    error = f64x2.add(inline.always(sumError(before, term, sum)), error);
    const total = f64x2.add(sum, error);
    inline.always(storePair(c, total, isSingle));
    inline.always(storePair(c + gap, inline.always(sumError(sum, error, total)), isSingle));
  }
}
