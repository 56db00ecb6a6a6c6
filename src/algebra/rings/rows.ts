// Small dense matrices over any ring, as arrays of rows.
import { tabulate } from '../../core/lists.js';
import type { ResolvedRing } from './resolved.js';

/** A matrix in which null is zero. */
export type Rows<T> = (T | null)[][];

/** sums += sign·factor·row; or sign·row·factor if the factor `isOnRight`. */
export function addMultiple<T>(
  ring: ResolvedRing<T>,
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
      sums[j] = isOnRight ? ring.mulAdd(sums[j], x, factor, sign) : ring.mulAdd(sums[j], factor, x, sign);
  }
}

/** C + sign·A·B */
export function addRowProducts<T>(
  ring: ResolvedRing<T>,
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

/** C − A·B, as new rows. */
export type SubtractProduct<T> = (c: Rows<T>, a: Rows<T>, b: Rows<T>) => Rows<T>;

export function subtractProductIn<T>(ring: ResolvedRing<T>): SubtractProduct<T> {
  return (c, a, b) => addRowProducts(ring, c, a, b, -1);
}

export function submatrixOf<T>(
  rows: Rows<T>,
  top: number,
  bottom: number,
  left: number,
  right: number,
): Rows<T> {
  return rows.slice(top, bottom).map((row) => row.slice(left, right));
}

export function transposedRows<T>(rows: Rows<T>): Rows<T> {
  return tabulate(rows[0]?.length ?? 0, rows.length, (i, j) => rows[j][i]);
}
