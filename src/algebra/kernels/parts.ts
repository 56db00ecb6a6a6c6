import { substitute } from './definite.js';
import { factorizeBatch, invertBatch, passRows } from './fronts.js';
import { addProductHere, setFormat } from './numbers.js';
import {
  ADD_PRODUCT,
  cutAt,
  FACTORIZE,
  MULTIPLY,
  multiplyPart,
  PASS_DOWN,
  PASS_UP,
  SOLVE,
} from './product.js';
import type { f64, i32 } from './types.js';

/**
 * One part of a job that `share` has given to the threads. Every job is described as the product C += alpha·A·B is, and
 * leaves the operands that it does not have at zero:
 *
 * - ADD_PRODUCT has the format of its numbers as `below`, and the gap between their parts as `aColumn`.
 * - SOLVE has its triangle as A, its right-hand sides as C, and as `below` whether the triangle is upper.
 * - PASS_UP and PASS_DOWN have the parent's front as C, the child's Schur complement as A, and its list of rows as B.
 * - FACTORIZE and INVERT have one part, and only the place of their batch's description, as `rows`.
 */
// prettier-ignore
export function runPart(
  part: i32, parts: i32, job: i32,
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void {
  if (job === MULTIPLY) multiplyPart(part, parts, rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
  else if (job === ADD_PRODUCT) {
    const first = cutAt(rows, part, parts, false);
    setFormat(below, aColumn);
    addProductHere(cutAt(rows, part + 1, parts, false) - first, columns, terms, alpha, c + first * cRow, cRow, a + first * aRow, aRow, b, bRow);
  } else if (job === SOLVE) {
    const first = cutAt(columns, part, parts, false);
    substitute(below, rows, cutAt(columns, part + 1, parts, false) - first, a, aRow, aColumn, c + first, cRow);
  } else if (job === PASS_UP || job === PASS_DOWN) passRows(job, part, parts, rows, a, aRow, c, cRow, b);
  else if (job === FACTORIZE) factorizeBatch(rows);
  else invertBatch(rows);
}
