import type { InverseOptions, Partition } from '../../algebra/index.js';
import { checkNoOverflow } from '../../core/arguments.js';
import type { ExecutionOptions } from '../../core/execution.js';
import { inaccurate, type PrecisionEscalation } from './escalation.js';
import { TARGET } from './grounded-inverse.js';
import { MarginalView } from './marginal-view.js';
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

const variancesOf = (escalation: PrecisionEscalation) =>
  checkNoOverflow(escalation.run((covariance) => covariance.variances()).value);

export function marginalsByElimination(view: MarginalView, options: ExecutionOptions = {}): Marginals {
  const variance = view.lower(view.moments.byElimination(variancesOf, options));
  return { mean: view.lower(view.moments.mean().value.hi), variance };
}

export function marginalsByPathSum(
  view: MarginalView,
  partition: Partition | undefined,
  limits: Partial<InverseOptions>,
): Marginals {
  const read = (escalation: PrecisionEscalation) => ({
    mean: view.lower(escalation.run(meanOf, USABLE_FOR_MEANS).value.hi),
    variance: view.lower(variancesOf(escalation)),
  });
  if (!partition || !view.shown) return view.moments.byPathSum(read, partition, limits);

  // The groups are those of the Schur complement, which is rounded. The terms show what that has cost.
  const found = marginalsByPathSum(
    new MarginalView(view.proper('A partition after marginalize')),
    partition,
    limits,
  );
  const { mean, variance } = marginalsByElimination(view);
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
