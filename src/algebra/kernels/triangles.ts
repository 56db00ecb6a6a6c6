// Substitution with the factors of A = L·U, for every kind of number. Both lie in one square: U above the diagonal, since
// its own diagonal is 1, and L below it, with the reciprocals of its diagonal entries on it.
import { addProduct, scaleColumn, scaleNumbers } from './numbers.js';
import { half } from './product.js';
import type { i32 } from './types.js';

/** B ← U⁻¹·B or L⁻¹·B */
// prettier-ignore
export function divideOnLeft(isUpper: boolean, size: i32, columns: i32, t: i32, tRow: i32, b: i32, bRow: i32): void {
  if (size <= 1) {
    if (size === 1 && !isUpper) scaleNumbers(b, columns, t);
    return;
  }
  const early = half(size), late = size - early;
  const first = isUpper ? late : 0, second = isUpper ? 0 : early;
  divideOnLeft(isUpper, early, columns, t + first * (tRow + 1), tRow, b + first * bRow, bRow);
  addProduct(late, columns, early, -1, b + second * bRow, bRow, t + second * tRow + first, tRow, b + first * bRow, bRow);
  divideOnLeft(isUpper, late, columns, t + second * (tRow + 1), tRow, b + second * bRow, bRow);
}

/** B ← B·U⁻¹ or B·L⁻¹ */
// prettier-ignore
export function divideOnRight(isUpper: boolean, size: i32, rows: i32, t: i32, tRow: i32, b: i32, bRow: i32): void {
  if (size <= 1) {
    if (size === 1 && !isUpper) scaleColumn(b, rows, bRow, t);
    return;
  }
  const early = half(size), late = size - early;
  const first = isUpper ? 0 : late, second = isUpper ? early : 0;
  divideOnRight(isUpper, early, rows, t + first * (tRow + 1), tRow, b + first, bRow);
  addProduct(rows, late, early, -1, b + second, bRow, b + first, bRow, t + first * tRow + second, tRow);
  divideOnRight(isUpper, late, rows, t + second * (tRow + 1), tRow, b + second, bRow);
}
