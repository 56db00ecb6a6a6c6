// The mean, refined with residuals from the terms. It is kept in double-double: under a stiff prior, rounding it to
// doubles would add more energy than a likelihood can bear.
import {
  addWide,
  addWideProduct,
  addWideTransposed,
  blockOfEntries,
  copyWide,
  entriesOfBlock,
  indexOfLargest,
  maxNorm,
  norm,
  packedZeros,
  scaleEach,
  type Wide,
  wideZeros,
} from '../../algebra/index.js';
import { checkNoOverflow } from '../../core/arguments.js';
import type { Covariance, Estimate } from './covariance.js';
import { residualAt } from './field.js';

/** Refinement converges while the error of G stays well under 1. */
export const USABLE_FOR_MEANS = 0.01;
/** A step this short, in standard deviations, changes neither a mean nor a likelihood. */
const SETTLED = 1e-9;
/** The first solution is judged by a bound for the worst case, so it may be ten times that and save a solve. */
const GOOD_AT_ONCE = 1e-8;
/** Steps that shrink by `USABLE_FOR_MEANS` exhaust the 32 digits in this many. */
const MAX_STEPS = 16;

export function meanOf(covariance: Covariance): Estimate<Wide> {
  const { pinned, rows, size } = covariance;
  const { field, format, units } = pinned;
  const [x, multipliers] = [wideZeros(size), wideZeros(rows.rows.rows)];
  // In the units of J. That exceeds the length in J's own norm, which bounds each entry in standard deviations.
  const lengthOf = (vector: Float64Array) => norm(vector.map((value, i) => units[i] && value / units[i]));
  for (let step = 0, before = Infinity; ; step++) {
    const pull = addWideTransposed(
      residualAt(field, field.terms, step ? x : undefined),
      rows.rows,
      multipliers,
    );
    const shortfall = addWideProduct(
      addWide(
        copyWide(rows.values),
        rows.noise.map((variance) => -variance),
        multipliers,
      ),
      -1,
      rows.rows,
      x,
    );
    if (maxNorm(pull.hi) === 0 && maxNorm(shortfall.hi) === 0) return { value: x, error: 0 };

    const [b, found] = [blockOfEntries(format, pull), packedZeros(format, rows.rows.rows, 1)];
    const change = entriesOfBlock(
      covariance.correct(pinned.solve(b), b, blockOfEntries(format, shortfall), found),
    );
    checkNoOverflow(addWide(x, 1, change).hi);
    addWide(multipliers, 1, entriesOfBlock(found));
    const length = lengthOf(change.hi);
    // With no rows, the first solution is exact for a J and an h within rounding, and that may be enough.
    const error =
      step > 0
        ? length
        : rows.rows.rows > 0
          ? Infinity
          : pinned.bound * (length + norm(scaleEach(pull.hi, units)));
    if (error <= (step > 0 ? SETTLED : GOOD_AT_ONCE)) return { value: x, error };
    if (step > 1 && (!(length < before / 2) || step === MAX_STEPS)) {
      const errors = change.hi.map((value, i) => value && value / Math.max(Math.abs(x.hi[i]), units[i]));
      return { value: x, error: maxNorm(errors), place: indexOfLargest(errors) };
    }
    before = length;
  }
}
