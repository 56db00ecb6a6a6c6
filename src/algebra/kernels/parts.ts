import { substitute } from './definite.js';
import { addRows, factorizeRun, gatherRows, invertRun, RUN_INTS } from './fronts.js';
import { share } from './machine.js';
import { cutAt, FACTORIZE, MULTIPLY, multiplyPart, partsFor, PASS_DOWN, PASS_UP, SOLVE } from './product.js';
import type { f64, i32 } from './types.js';

/** One part of a job that `share` has given to the threads. The operands are those of the kernel that shared it. */
// prettier-ignore
export function runPart(
  part: i32, parts: i32, job: i32,
  a: i32, b: i32, c: i32, d: f64, e: i32, f: i32, g: i32, h: i32, i: i32, j: i32, k: i32, l: i32, m: i32,
): void {
  if (job === MULTIPLY) multiplyPart(part, parts, a, b, c, d, e, f, g, h, i, j, k, l, m);
  else if (job === SOLVE) {
    const first = cutAt(b, part, parts, false);
    substitute(a, cutAt(b, part + 1, parts, false) - first, c, e, f, g + first, h);
  } else if (job === PASS_UP) addRows(part, parts, a, b, c, e, f, g);
  else if (job === PASS_DOWN) gatherRows(part, parts, a, b, c, e, f, g);
  else if (job === FACTORIZE) factorizeRun(a + part * RUN_INTS);
  else invertRun(a + part * RUN_INTS);
}

/** FACTORIZE or INVERT for `count` subtrees, whose runs are described one after the other. */
export function runSubtrees(job: i32, runs: i32, count: i32): void {
  if (count > 1 && partsFor(Infinity) > 1) share(count, job, runs, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  else
    for (let part = 0; part < count; part++)
      runPart(part, count, job, runs, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
}
