import { addScaled, dot, mapEntries, maxNorm, multiply, norm, sumOf } from '../../algebra/index.js';
import { unitsOf } from '../gmrf/constraints/hard.js';
import { Moments } from '../gmrf/moments.js';
import { isIndependent } from './effects.js';
import { binomial } from './families/binomial.js';
import { LatentPoint } from './objective.js';
import type { LatentProblem, PlacedPrior } from './problem.js';
import { LONGEST_STEP, TAIL_GAIN } from './search.js';

/** The variance of the first guess at the predictor. It sets the scale of all start values. */
function varianceOfGuess({ data, family }: LatentProblem): number {
  const guesses = data.response.map((y, i) => family.guess(y, data.trials[i]) - data.offset[i]);
  const centre = sumOf(guesses) / guesses.length;
  const variance = norm(guesses.map((value) => value - centre)) ** 2 / guesses.length;
  // Single trials tell only how rare a success is, and nothing of the scale. The logit's own scale is 1.
  const isBinary = family === binomial && data.trials.every((count) => count === 1);
  return isBinary ? 1 : variance || 1;
}

/**
 * The logarithms of the multipliers at which an effect gives a row a variance of about 1: in all, and given the
 * neighbours of its variables. For a smooth prior they lie far apart.
 */
function multipliersOf({ spec, design }: PlacedPrior): [smooth: number, rough: number] {
  const squares = mapEntries(design, (_i, _j, value) => value * value);
  const logMean = (variances: Float64Array) =>
    Math.log(sumOf(multiply(squares, variances)) / design.rows || 1);
  return [
    logMean(new Moments(spec).compute((covariance) => covariance.variances())),
    logMean(unitsOf(spec.precision).map((unit) => unit * unit)),
  ];
}

/**
 * The step of the scan, in the logarithm of a precision. That is a factor of 55, which changes the wavelength that a
 * second-order walk follows by a factor under 3.
 */
const SCAN_STEP = 4;

/**
 * A first point. Each effect with a learnt multiplier, and the noise, get an equal share of the
 * variance. The likelihood of a smooth effect may have a second maximum, where a quickly varying signal is taken for
 * noise; so each effect is scanned from smooth to rough.
 */
function scanned(problem: LatentProblem): LatentPoint {
  const { priors, family, noiseVariance, data, freeCount, starts, angles } = problem;
  const logShare = Math.log(varianceOfGuess(problem) / (priors.length + 1));
  const isLearnt = family.parameter !== undefined && noiseVariance === undefined;
  const ranges = priors.map((prior) => (prior.parameters ? undefined : multipliersOf(prior)));
  const coordinates = Float64Array.from([
    ...priors.flatMap(
      ({ parameters }, e) => parameters?.map(({ start }) => start) ?? [ranges[e]![0] - logShare],
    ),
    // A negative binomial adds about 1/size to the variance of a logarithm.
    ...(isLearnt ? [family.isQuadratic ? logShare : -logShare] : []),
    // Any angle but 0 gives the design the pattern that it keeps throughout.
    ...angles.map(() => 0.5),
  ]);

  // The best common factor of all variances has a closed form. It takes out what the fixed columns explain.
  const isScalable = isLearnt && family.isQuadratic && !ranges.includes(undefined);
  const judged = (point: LatentPoint) => {
    const [{ likelihood, height }, freedom] = [point.mode, data.response.length - freeCount];
    const factor = isScalable
      ? (dot(likelihood.score, likelihood.score) * point.familyParameter + 2 * (likelihood.log - height)) /
        freedom
      : 1;
    return {
      point,
      shift: Math.log(factor),
      value: point.value + (freedom / 2) * (factor - 1 - Math.log(factor)),
    };
  };
  let best = judged(new LatentPoint(problem, coordinates));

  ranges.forEach((range, e) => {
    if (!range || best.point.mode.divergence) return;
    for (let level = range[0] - SCAN_STEP; level > range[1]; level -= SCAN_STEP) {
      const next = judged(
        new LatentPoint(problem, best.point.coordinates.with(starts[e], level - logShare), best.point),
      );
      if (next.value > best.value) best = next;
    }
  });
  const { point, shift } = best;
  if (!(Math.abs(shift) > 1 && Number.isFinite(shift))) return point;
  return new LatentPoint(
    problem,
    point.coordinates.map((value, k) =>
      k < priors.length ? value - shift : k === priors.length ? value + shift : value,
    ),
  );
}

/** After two steps of scoring, a variance is either near its estimate or on its way to 0, which the search does better. */
const SCORING_STEPS = 2;
/** A step that changes no variance by more than e^½ is left to the search, which also learns the curvature from it. */
const SHORTEST_SCORING_STEP = 0.5;

/**
 * The first point of the search. The variance v of independent groups is improved by Fisher's scoring in v itself,
 * v ← v·(1 − slope / information), which is exact in one step for groups of equal weight. Newton's method in log v
 * would take a step for each factor of e^½ by which v is too large.
 */
export function startOf(problem: LatentProblem): LatentPoint {
  // The variances along the axes of correlated slopes mean little until the search has turned those axes.
  const places = problem.priors.flatMap((prior, e) =>
    isIndependent(prior) && !problem.axes.has(prior.name) ? [problem.starts[e]] : [],
  );
  let point = scanned(problem);
  for (let count = 0; count < SCORING_STEPS && places.length > 0 && !point.mode.divergence; count++) {
    const { gradient, curvatures } = point.derivatives();
    const step = gradient.map((slope, k) => {
      if (!places.includes(k) || Math.abs(slope) < TAIL_GAIN) return 0;
      const wanted = -Math.log(Math.max(0, 1 - slope / curvatures[k]));
      return Math.min(LONGEST_STEP, Math.max(-LONGEST_STEP, wanted));
    });
    if (!(maxNorm(step) > SHORTEST_SCORING_STEP)) break;
    const next = point.trialAt(addScaled(step, 1, point.coordinates));
    if (!next || next.value <= point.value) break;
    point = next;
  }
  return point;
}
