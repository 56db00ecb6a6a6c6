// Substitution with the factors of A = L·U, for every kind of number. Both lie in one square: U above the diagonal, since
// its own diagonal is 1, and L below it, with the reciprocals of its diagonal entries on it.
import { addProduct, isReal, scaleColumn, scaleNumbers } from './numbers.js';
import { heap } from './primitives.js';
import { half } from './product.js';
import type { i32 } from './types.js';

/** Elimination divides by a real U of up to this size so often, and on such short rows, that its steps are written out. */
const FEW_COLUMNS: i32 = 4;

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
  if (size <= FEW_COLUMNS && isUpper && isReal()) {
    for (; rows > 0; rows--, b += bRow) {
      const first = heap[b], second = heap[b + 1] - first * heap[t + 1];
      heap[b + 1] = second;
      if (size === 2) continue;
      const third = heap[b + 2] - first * heap[t + 2] - second * heap[t + tRow + 2];
      heap[b + 2] = third;
      if (size === 4) heap[b + 3] -= first * heap[t + 3] + second * heap[t + tRow + 3] + third * heap[t + 2 * tRow + 3];
    }
    return;
  }
  const early = half(size), late = size - early;
  const first = isUpper ? 0 : late, second = isUpper ? early : 0;
  divideOnRight(isUpper, early, rows, t + first * (tRow + 1), tRow, b + first, bRow);
  addProduct(rows, late, early, -1, b + second, bRow, b + first, bRow, t + first * tRow + second, tRow);
  divideOnRight(isUpper, late, rows, t + second * (tRow + 1), tRow, b + second, bRow);
}
