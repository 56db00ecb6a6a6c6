// What the products share.

/** Terms summed in one pass. Every product sums in the same slabs, and so gives the same bits. */
export const DEPTH = 256;

/** The address of this thread's own room. */
export let scratch = 0;

export function setScratch(address: i32): void {
  scratch = address;
}

/** a·b + c, which the relaxed build may fuse. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  return f64x2.add(c, f64x2.mul(a, b));
}

/** c − a·b, likewise. */
export function multiplySubtract(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_nmadd(a, b, c);
  return f64x2.sub(c, f64x2.mul(a, b));
}

/** Two doubles; or at the end of an odd row, one and a zero. */
export function loadPair(at: i32, isSingle: bool): v128 {
  return isSingle ? v128.load64_zero(at) : v128.load(at);
}

export function storePair(at: i32, pair: v128, isSingle: bool): void {
  if (isSingle) v128.store64_lane(at, pair, 0);
  else v128.store(at, pair);
}
