// The error of an inversion is bounded relative to the whole inverse, in the scaled units. A diagonal entry that is far
// smaller than that may have no digits, although in the caller's units it can be the largest. Refined solves give it its own.
import { type Adjacency, diagonalSlots, identityOrder } from '../graph/adjacency.js';
import { type CompressedRows, unitColumn } from '../sparse/compressed-rows.js';
import type { Vector } from '../sparse/vector.js';
import { isAccurate, sensitivityOf, type TrySolve } from './inverse-tests.js';
import { distance, hasOverflowed } from './residual.js';
import type { Scales } from './scaling.js';
import { MAX_ERROR } from './tolerances.js';

/** Solves that pass over this many entries of a matrix in all take a few milliseconds. */
const FREE_WORK = 1e5;
/** The same for a few seconds. */
const MAX_WORK = 1e8;
/** So many entries are looked at however large the matrix is. Their solves take about as long as an inversion. */
const LEAST_SAMPLE = 4;

/** How many solves with a matrix are as good as free, and how many are affordable at all. */
export function solveBudget<T>({ size, values }: CompressedRows<T>): { free: number; most: number } {
  const [free, most] = [FREE_WORK, MAX_WORK].map((work) => Math.floor(work / (values.length + size + 1)));
  return { free, most };
}

/**
 * Offers the entries that may have fewer than six digits to `mend`, which returns whether one was wrong. `errors` bounds the
 * relative error of each. Where there are many, a sample comes first, and the others follow only if it had a wrong one.
 */
export function mendDoubtful<T>(
  matrix: CompressedRows<T>,
  errors: Float64Array,
  mend: (i: number) => boolean,
): void {
  const doubtful = identityOrder(errors.length)
    .filter((i) => errors[i] > MAX_ERROR)
    .sort((i, j) => errors[j] - errors[i] || 0);
  const { free, most } = solveBudget(matrix);
  // Most zeros are so by the pattern. They get a sample of their own, lest they crowd out the other entries.
  const zeros = doubtful.filter((i) => errors[i] === Infinity).length;
  const [zeroStride, stride] = [zeros, doubtful.length - zeros].map((count) =>
    Math.ceil(count / Math.max(LEAST_SAMPLE, free)),
  );
  const isSampled = (k: number) => (k < zeros ? k % zeroStride : (k - zeros) % stride) === 0;
  const wrong = doubtful.filter((i, k) => isSampled(k) && mend(i));
  if (wrong.length > 0) doubtful.filter((_, k) => !isSampled(k) && k < most).forEach(mend);
}

/** Entries of J⁻¹ on a pattern, in which those of the diagonal that have lost their digits are replaced. */
export function withSmallEntriesMended<T>(
  { matrix, scales }: { readonly matrix: CompressedRows<T>; readonly scales: Scales },
  /** The second excuses no residual for being small in the scaled units, which takes more steps. */
  [solve, solveStrictly]: readonly [TrySolve<T>, TrySolve<T>],
  wanted: Adjacency,
  values: Vector<T>,
  /** The absolute error that each entry may have, in the scaled units. */
  bound: number,
): Vector<T> {
  const [{ ring }, slots] = [matrix, diagonalSlots(wanted)];
  const sizes =
    values.length === 0 ? new Float64Array(0) : values.pick(slots.map((at) => Math.max(0, at))).sizes();
  const errors = new Float64Array(slots.length);
  for (let i = 0; i < slots.length; i++)
    if (slots[i] >= 0) errors[i] = bound / (sizes[i] / scales.rowScale[i] / scales.columnScale[i]);
  let mended = values;
  mendDoubtful(matrix, errors, (i) => {
    const [entry, unit] = [values.get(slots[i]), unitColumn(matrix, i)];
    const agrees = (x: Vector<T>, sensitivity = 0) =>
      hasOverflowed(x) ||
      isAccurate(ring, { difference: distance(ring, entry, x.get(i)), size: sizes[i], sensitivity });
    const first = solve(unit);
    if (!first || agrees(first)) return false;
    const [x, y] = [solveStrictly(unit) ?? first, solve(unit, true)];
    if (!y || hasOverflowed(y) || agrees(x, sensitivityOf(matrix, y, x))) return false;
    (mended = mended === values ? values.slice() : mended).set(slots[i], x.get(i));
    return true;
  });
  return mended;
}
