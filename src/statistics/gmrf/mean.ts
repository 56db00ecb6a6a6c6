// The mean, refined with residuals from the terms. It is kept in double-double: under a stiff prior, rounding it to
// doubles would add more energy than a likelihood can bear.
import {
  addAccurateProduct,
  type DoubleDoubles,
  indexOfLargest,
  maxNorm,
  norm,
  packedZeros,
  scaledLength,
  scaleEach,
} from '../../algebra/index.js';
import { checkNoOverflow } from '../../core/arguments.js';
import {
  addAccurately,
  addAccurateTransposed,
  blockOfEntries,
  copyDoubleDoubles,
  doubleDoubleZeros,
  entriesOfBlock,
} from '../arithmetic/double-double.js';
import type { Covariance, Estimate } from './covariance.js';
import { residualAt } from './specification.js';

/** A mean is refined, so its factor may have this relative error: each step of refinement still gains two digits. */
export const USABLE_FOR_MEANS = 0.01;
/** A step this short, in standard deviations, changes neither a mean nor a likelihood. */
const SETTLED = 1e-9;
/**
 * The first solution is accepted if the bound on its error is under this. That is ten times `SETTLED`, since the bound
 * is for the worst case, and it saves a solve.
 */
const GOOD_AT_ONCE = 1e-8;
/** Steps that shrink by `USABLE_FOR_MEANS` exhaust the 32 digits in this many. */
const MAX_STEPS = 16;

export function meanOf(covariance: Covariance): Estimate<DoubleDoubles> {
  const { groundedInverse, rows, size } = covariance;
  const { spec, format, units } = groundedInverse;
  const [x, multipliers] = [doubleDoubleZeros(size), doubleDoubleZeros(rows.rows.rows)];
  for (let step = 0, before = Infinity; ; step++) {
    const descent = addAccurateTransposed(
      residualAt(spec, spec.terms, step ? x : undefined),
      rows.rows,
      multipliers,
    );
    const shortfall = addAccurateProduct(
      addAccurately(
        copyDoubleDoubles(rows.values),
        rows.noise.map((variance) => -variance),
        multipliers,
      ),
      -1,
      rows.rows,
      x,
    );
    if (maxNorm(descent.hi) === 0 && maxNorm(shortfall.hi) === 0) return { value: x, error: 0 };

    const [b, found] = [blockOfEntries(format, descent), packedZeros(format, rows.rows.rows, 1)];
    const change = entriesOfBlock(
      covariance.correct(groundedInverse.solve(b), b, blockOfEntries(format, shortfall), found),
    );
    checkNoOverflow(addAccurately(x, 1, change).hi);
    addAccurately(multipliers, 1, entriesOfBlock(found));
    // This exceeds the length in J's own norm, which bounds the error of each entry in standard deviations.
    const length = scaledLength(change.hi, units);
    // With no rows, the first solution is exact for a J and an h within rounding, and that may be enough.
    const error =
      step > 0
        ? length
        : rows.rows.rows > 0
          ? Infinity
          : groundedInverse.bound * (length + norm(scaleEach(descent.hi, units)));
    if (error <= (step > 0 ? SETTLED : GOOD_AT_ONCE)) return { value: x, error };
    if (step > 1 && (!(length < before / 2) || step === MAX_STEPS)) {
      const errors = change.hi.map((value, i) => value && value / Math.max(Math.abs(x.hi[i]), units[i]));
      return { value: x, error: maxNorm(errors), place: indexOfLargest(errors) };
    }
    before = length;
  }
}
