// Small dense matrices over any ring, as arrays of rows.
import { mulAdd } from './defaults.js';
import type { Ring } from './ring.js';

/** A matrix in which null is zero. */
export type Rows<T> = (T | null)[][];

/** sums += sign·factor·row; or sign·row·factor if the factor `isOnRight`. */
export function addMultiple<T>(
  ring: Ring<T>,
  sums: (T | null)[],
  factor: T | null,
  row: (T | null)[],
  sign: 1 | -1,
  isOnRight = false,
): void {
  if (factor === null || ring.isZero(factor)) return;
  for (let j = 0; j < row.length; j++) {
    const x = row[j];
    if (x !== null)
      sums[j] = isOnRight ? mulAdd(ring, sums[j], x, factor, sign) : mulAdd(ring, sums[j], factor, x, sign);
  }
}

/** C + sign·A·B */
export function addRowProducts<T>(
  ring: Ring<T>,
  c: Rows<T> | null,
  a: Rows<T>,
  b: Rows<T>,
  sign: 1 | -1,
): Rows<T> {
  return a.map((row, i) => {
    const sums = c ? [...c[i]] : new Array<T | null>(b[0].length).fill(null);
    row.forEach((factor, k) => addMultiple(ring, sums, factor, b[k], sign));
    return sums;
  });
}
