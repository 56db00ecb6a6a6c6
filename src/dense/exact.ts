// The rounding errors of one sum and one product, which are themselves doubles (Knuth; Dekker). JavaScript never
// fuses a product with a sum, so these are exact.

/** The relative rounding of double-double arithmetic, as Number.EPSILON is that of doubles. */
export const WIDE_EPSILON = 2 ** -102;

/** a + b − sum, where `sum` is the rounded a + b. */
export function sumError(a: number, b: number, sum: number): number {
  const taken = sum - a;
  return a - (sum - taken) + (b - taken);
}

/** Splitting multiplies by 2²⁷, which overflows above this. */
const LARGEST_SPLIT = 2 ** 995;

/** a·b − product, where `product` is the rounded a·b. */
export function productError(a: number, b: number, product: number): number {
  if (Math.abs(a) + Math.abs(b) + Math.abs(product) > LARGEST_SPLIT && Number.isFinite(product)) {
    const [large, small] = Math.abs(a) > Math.abs(b) ? [a, b] : [b, a];
    return 2 ** 32 * productError(large * 2 ** -32, small, product * 2 ** -32);
  }
  const aHead = 134217729 * a - (134217729 * a - a);
  const bHead = 134217729 * b - (134217729 * b - b);
  return aHead * bHead - product + aHead * (b - bHead) + (a - aHead) * bHead + (a - aHead) * (b - bHead);
}
