import { dot, norm, sumOf } from '../dense/vector.js';
import { Solution } from '../gmrf/solution.js';
import { mapEntries } from '../matrix/algebra.js';
import { multiply } from '../matrix/sparse.js';
import { LatentPoint } from './objective.js';
import type { LatentProblem, PlacedPrior } from './problem.js';

/** The variance of the guessed predictor about its mean, which sets the scale of all start values. */
function spreadOf({ data, family }: LatentProblem): number {
  const guesses = data.response.map((y, i) => family.guess(y, data.trials[i]) - data.offset[i]);
  const centre = sumOf(guesses) / guesses.length;
  return norm(guesses.map((value) => value - centre)) ** 2 / guesses.length || 1;
}

/** The mean variance that an effect gives to a row, at a multiplier of 1, if its variables were independent. */
function reachOf({ field, design }: PlacedPrior): number {
  const variances = new Solution(field).compute((covariance) => covariance.variances());
  return (
    sumOf(
      multiply(
        mapEntries(design, (_i, _j, value) => value * value),
        variances,
      ),
    ) / design.rows || 1
  );
}

/** The first point of the search. Each multiplied effect and the noise get an equal share of the spread. */
export function startOf(problem: LatentProblem): LatentPoint {
  const { priors, family, noiseVariance, data, flatCount } = problem;
  const share = spreadOf(problem) / (priors.length + 1);
  const isLearnt = family.parameter !== undefined && noiseVariance === undefined;
  const coordinatesFor = (variance: number, reaches: number[]) =>
    Float64Array.from([
      ...priors.flatMap(
        ({ parameters }, e) => parameters?.map(({ start }) => start) ?? [Math.log(reaches[e] / variance)],
      ),
      // A negative binomial adds about 1/size to the variance of a logarithm.
      ...(isLearnt ? [family.isQuadratic ? Math.log(variance) : -Math.log(variance)] : []),
    ]);
  const reaches = priors.map((prior) => (prior.parameters ? NaN : reachOf(prior)));
  const first = new LatentPoint(problem, coordinatesFor(share, reaches));
  if (!isLearnt || !family.isQuadratic || priors.some(({ parameters }) => parameters)) return first;

  // The best common factor of all variances has a closed form. It takes out what the fixed columns explain.
  const { likelihood, height } = first.mode;
  const rows = data.response.length;
  const factor =
    (dot(likelihood.score, likelihood.score) * share + 2 * (likelihood.log - height)) / (rows - flatCount);
  return factor > 0 && Math.abs(Math.log(factor)) > 1
    ? new LatentPoint(problem, coordinatesFor(share * factor, reaches))
    : first;
}
