import type { InverseOptions, Partition } from '../../algebra/index.js';
import { checkNoOverflow } from '../../core/arguments.js';
import type { WorkOptions } from './engines/engine.js';
import { TARGET } from './engines/pinned.js';
import { inaccurate, type Ladder } from './ladder.js';
import { Margin } from './margin.js';
import { meanOf, USABLE_FOR_MEANS } from './mean.js';

/**
 * The mean and variance of each variable.
 * @category Models
 */
export interface Marginals {
  /** The means. */
  readonly mean: Float64Array;
  /** The variances. */
  readonly variance: Float64Array;
}

const variancesOf = (ladder: Ladder) =>
  checkNoOverflow(ladder.climb((covariance) => covariance.variances()).value);

export function marginalsByElimination(margin: Margin, options: WorkOptions = {}): Marginals {
  const variance = margin.lower(margin.solution.byElimination(variancesOf, options));
  return { mean: margin.lower(margin.solution.mean().value.hi), variance };
}

export function marginalsByPathSum(
  margin: Margin,
  partition: Partition | undefined,
  limits: Partial<InverseOptions>,
): Marginals {
  const read = (ladder: Ladder) => ({
    mean: margin.lower(ladder.climb(meanOf, USABLE_FOR_MEANS).value.hi),
    variance: margin.lower(variancesOf(ladder)),
  });
  if (!partition || !margin.shown) return margin.solution.byPathSum(read, partition, limits);

  // The groups are those of the Schur complement, which is rounded. The terms show what that has cost.
  const found = marginalsByPathSum(
    new Margin(margin.proper('A partition after marginalize')),
    partition,
    limits,
  );
  const { mean, variance } = marginalsByElimination(margin);
  const bad = variance.findIndex(
    (value, i) =>
      Math.abs(found.variance[i] - value) > TARGET * value ||
      Math.abs(found.mean[i] - mean[i]) > TARGET * Math.max(Math.abs(mean[i]), Math.sqrt(value)),
  );
  if (bad < 0) return found;
  throw inaccurate(
    bad,
    'the precision after marginalize has lost them to rounding. Leave the partition out.',
  );
}
