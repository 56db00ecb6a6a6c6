// Iterative refinement, and the test of a solution. Its backward error is the share of themselves by which the entries of J
// and b must change to make it exact (Oettli and Prager). That does not depend on the units of rows or columns.
import { maxNorm, scaleEach } from '../dense/vector.js';
import { type Adjacency, reversed } from '../graph/adjacency.js';
import type { CompressedRows } from '../sparse/compressed-rows.js';
import { Vector } from '../sparse/vector.js';
import type { Solver } from './factor.js';
import { errorOfOtherParts, hasOverflowed, residualOf } from './residual.js';
import { STABLE_ROUNDINGS } from './tolerances.js';

/** Stable elimination leaves up to this backward error, in ε, in the worst of many rows. A further step would gain little. */
const SETTLED_ROUNDINGS = 64;
/** The rounding of a residual itself, in ε. */
const RESIDUAL_ROUNDINGS = 8;
/** One or two steps are the rule. A factor that gains less than a digit and a half a step is better replaced. */
const MAX_STEPS = 10;
/** Terms that overflow although the solution does not are measured again after a multiplication by this. */
const SHRINK = 2 ** -64;

/** The residual that an equation may have beyond the rounding of its own terms; see {@link measure}. */
export interface Allowance {
  /** An estimate of ‖J⁻¹‖ in the scaled units. */
  inverseNorm(): number;
  /** Whether an equation whose entry of b is not zero gets it too. That is sound only in well chosen units. */
  readonly isForAll: boolean;
}

interface Measured<T> {
  readonly residual: Vector<T>;
  /** The backward error, in units of ε. */
  readonly roundings: number;
  /** The largest scaled residual among the equations that are not settled. */
  readonly unsettled: number;
}

/**
 * Where b and x are zero, an equation has no terms but rounding errors, so its residual stays as large as they are
 * (Arioli, Demmel and Duff). Therefore b may also change by ε·‖b‖/‖J⁻¹‖ in the scaled units, which moves x by ε·‖b‖ at
 * most. That is the `allowance`; without it, only underflow is allowed for.
 */
function measure<T>(
  solver: Solver<T>,
  b: Vector<T>,
  x: Vector<T>,
  isLeft: boolean,
  allowance?: Allowance,
): Measured<T> {
  const { matrix, scales } = solver;
  const { ring, size } = matrix;
  const [epsilon, scale] = [ring.epsilon, isLeft ? scales.columnScale : scales.rowScale];
  const { residual, terms } = residualOf(matrix, b, x, isLeft);
  if (!(maxNorm(terms) < Infinity)) {
    if (hasOverflowed(x)) return { residual, roundings: NaN, unsettled: NaN };
    const small = measure(solver, b.scale(SHRINK), x.scale(SHRINK), isLeft, allowance);
    return { ...small, residual: small.residual.scale(1 / SHRINK) };
  }

  const errors = residual.sizes();
  const floor = allowance ? maxNorm(scaleEach(b.sizes(), scale)) / allowance.inverseNorm() || 0 : 0;
  let [error, unsettled] = [errorOfOtherParts(matrix, x, residual, scale, isLeft), 0];
  let sums: Float64Array | undefined;
  for (let i = 0; i < size; i++) {
    let allowed = terms[i];
    if (errors[i] > SETTLED_ROUNDINGS * epsilon * allowed) {
      if (allowance?.isForAll || b.isZeroAt(i)) allowed += floor / scale[i];
      // Below the normal range, a number is rounded to a multiple of the least double.
      sums ??= matrix.absoluteSums(isLeft);
      allowed += (Number.MIN_VALUE / epsilon) * (1 + sums[i] + 1 / scale[i]);
      if (errors[i] > SETTLED_ROUNDINGS * epsilon * allowed)
        unsettled = Math.max(unsettled, errors[i] * scale[i]);
    }
    if (errors[i] > error * allowed) error = errors[i] / allowed;
  }
  return { residual, roundings: error / epsilon, unsettled };
}

/** Whether a real x passes the strict measure with nothing left to gain. Most do, and this finds it out without making an array. */
function isSettled<T>({ pattern, values }: CompressedRows<T>, b: Vector<T>, x: Vector<T>): boolean {
  if (values.parts?.length !== 1) return false;
  const { size, start, neighbors } = pattern;
  const [entries, known, found] = [values.parts[0], b.parts![0], x.parts![0]];
  for (let i = 0, at = 0; i < size; i++) {
    let residual = known[i];
    let terms = Math.abs(residual);
    for (const end = start[i + 1]; at < end; at++) {
      const term = entries[at] * found[neighbors[at]];
      residual -= term;
      terms += Math.abs(term);
    }
    if (!(Math.abs(residual) <= SETTLED_ROUNDINGS * Number.EPSILON * terms && terms < Infinity)) return false;
  }
  return true;
}

function longestRow({ size, start }: Adjacency): number {
  let longest = 0;
  for (let i = 0; i < size; i++) longest = Math.max(longest, start[i + 1] - start[i]);
  return longest;
}

/** Whether a backward error is that of a stable method. A long sum of like terms can round the same way at each. */
function isStable<T>({ matrix: { pattern } }: Solver<T>, roundings: number, isLeft: boolean): boolean {
  return (
    roundings <= STABLE_ROUNDINGS ||
    roundings <= STABLE_ROUNDINGS + longestRow(isLeft ? reversed(pattern) : pattern)
  );
}

/** Whether x is a null vector of a matrix that differs from J only by the rounding of its entries. */
export function isNullVector<T>(solver: Solver<T>, x: Vector<T>): boolean {
  return measure(solver, x.zeros(), x, false).roundings <= RESIDUAL_ROUNDINGS;
}

/** Solutions, each refined for as long as it gains, and whether all of them pass the test. */
export function solveRefined<T>(
  solver: Solver<T>,
  sides: readonly Vector<T>[],
  isLeft: boolean,
  allowance?: Allowance,
): { solutions: Vector<T>[]; isAccurate: boolean } {
  const solutions = solver.solve(sides, isLeft);
  const needsNoStep = (x: Vector<T>, k: number) => !isLeft && isSettled(solver.matrix, sides[k], x);
  let open: { k: number; x: Vector<T>; last?: Measured<T> }[] = [];
  for (let k = 0; k < solutions.length; k++)
    if (!needsNoStep(solutions[k], k)) open.push({ k, x: solutions[k] });
  if (open.length === 0) return { solutions, isAccurate: true };
  const best = new Float64Array(sides.length);
  for (const { k } of open) best[k] = Infinity;
  for (let step = 0; ; step++) {
    open = open.flatMap(({ k, x, last: before }) => {
      if (before && needsNoStep(x, k)) {
        [best[k], solutions[k]] = [0, x];
        return [];
      }
      // The first step is taken on the strict measure, so that small entries of x get their digits too where they can.
      const last = measure(solver, sides[k], x, isLeft, before && allowance);
      if (last.roundings < best[k]) [best[k], solutions[k]] = [last.roundings, x];
      const gains =
        !before ||
        last.roundings < before.roundings / 2 ||
        (best[k] > STABLE_ROUNDINGS && last.unsettled < before.unsettled / 2);
      return gains && last.roundings > SETTLED_ROUNDINGS ? [{ k, x, last }] : [];
    });
    if (open.length === 0 || step === MAX_STEPS) break;
    const changes = solver.solve(
      open.map(({ last }) => last!.residual),
      isLeft,
    );
    open.forEach((side, at) => (side.x = changes[at].add(side.x)));
  }
  return { solutions, isAccurate: best.every((roundings) => isStable(solver, roundings, isLeft)) };
}
