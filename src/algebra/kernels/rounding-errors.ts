// The rounding errors of one sum and one product, which are themselves doubles (Knuth; Dekker). JavaScript never
// fuses a product with a sum, so these are exact.

/** The relative rounding of double-double arithmetic, as Number.EPSILON is that of doubles. */
export const DOUBLE_DOUBLE_EPSILON = 2 ** -102;

/** a + b − sum, where `sum` is the rounded a + b. */
export function sumError(a: number, b: number, sum: number): number {
  const taken = sum - a;
  return a - (sum - taken) + (b - taken);
}

function splitError(a: number, b: number, product: number): number {
  const aHead = 134217729 * a - (134217729 * a - a);
  const bHead = 134217729 * b - (134217729 * b - b);
  return aHead * bHead - product + aHead * (b - bHead) + (a - aHead) * bHead + (a - aHead) * (b - bHead);
}

function scaledError(a: number, b: number, product: number): number {
  const isFirst = Math.abs(a) > Math.abs(b);
  return 2 ** 32 * splitError((isFirst ? a : b) * 2 ** -32, isFirst ? b : a, product * 2 ** -32);
}

/** a·b − product, where `product` is the rounded a·b. Splitting multiplies by 2²⁷, so near overflow it is scaled. */
export function productError(a: number, b: number, product: number): number {
  const error = splitError(a, b, product);
  return error - error === 0 ? error : scaledError(a, b, product);
}

/** Adds first + second to the double-double number hi[i] + lo[j]. The error is relative to the terms. */
export function addDoubleDouble(
  hi: Float64Array,
  i: number,
  lo: Float64Array,
  j: number,
  first: number,
  second: number,
): void {
  const sum = hi[i] + first;
  const error = sumError(hi[i], first, sum) + (second + lo[j]);
  hi[i] = sum + error;
  lo[j] = sumError(sum, error, hi[i]);
}
