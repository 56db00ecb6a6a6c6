import { substitute } from './definite.js';
import { BATCH_INTS, factorizeBatch, invertBatch, passRows } from './fronts.js';
import { share } from './primitives.js';
import { cutAt, FACTORIZE, MULTIPLY, multiplyPart, partsFor, PASS_DOWN, PASS_UP, SOLVE } from './product.js';
import type { f64, i32 } from './types.js';

/**
 * One part of a job that `share` has given to the threads. Every job is described as the product C += alpha·A·B is, and
 * leaves the operands that it does not have at zero:
 *
 * - SOLVE has its triangle as A, and its right-hand sides as C.
 * - PASS_UP and PASS_DOWN have the parent's front as C, the child's Schur complement as A, and its list of rows as B.
 * - FACTORIZE and INVERT have the description of their first batch as A.
 */
// prettier-ignore
export function runPart(
  part: i32, parts: i32, job: i32,
  rows: i32, columns: i32, terms: i32, alpha: f64, below: i32,
  c: i32, cRow: i32, a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32,
): void {
  if (job === MULTIPLY) multiplyPart(part, parts, rows, columns, terms, alpha, below, c, cRow, a, aRow, aColumn, b, bRow, bColumn);
  else if (job === SOLVE) {
    const first = cutAt(columns, part, parts, false);
    substitute(rows, cutAt(columns, part + 1, parts, false) - first, a, aRow, aColumn, c + first, cRow);
  } else if (job === PASS_UP || job === PASS_DOWN) passRows(job,part, parts, rows, a, aRow, c, cRow, b);
  else if (job === FACTORIZE) factorizeBatch(a + part * BATCH_INTS);
  else invertBatch(a + part * BATCH_INTS);
}

/** FACTORIZE or INVERT for `count` subtrees, whose batches are described one after the other. */
export function runSubtrees(job: i32, batches: i32, count: i32): void {
  if (count > 1 && partsFor(Infinity) > 1) share(count, job, 0, 0, 0, 0, 0, 0, 0, batches, 0, 0, 0, 0, 0);
  else
    for (let part = 0; part < count; part++)
      runPart(part, count, job, 0, 0, 0, 0, 0, 0, 0, batches, 0, 0, 0, 0, 0);
}
