// The most probable x at given parameters, by Newton's method. Each step is the mean of a Gaussian model with
// H = Q + AᵀWA, which observes η + score / W.
import {
  add,
  addAccurateProduct,
  addTerm,
  asDoubleDoubles,
  dot,
  type DoubleDoubles,
  filled,
  maxNorm,
  multiply,
  type SparseMatrix,
} from '../../algebra/index.js';
import {
  addAccurately,
  addAccurateTransposed,
  copyDoubleDoubles,
  doubleDoubleZeros,
} from '../arithmetic/double-double.js';
import { USABLE_FOR_MEANS } from '../gmrf/mean.js';
import { Moments } from '../gmrf/moments.js';
import { checkPrecision } from '../gmrf/specification.js';
import { energyOf, subtractGradient, type Term } from '../gmrf/terms.js';
import type { Family } from './families/family.js';
import type { Data } from './problem.js';

/** The priors of all effects, on the whole of x. */
export interface JointPrior {
  readonly terms: readonly Term[];
  readonly precision: SparseMatrix;
}

/** The likelihood at one predictor: its sums over the rows, and the derivatives of each row. */
export type Likelihood = { readonly log: number; readonly logSlope: number } & Readonly<
  Record<'score' | 'weight' | 'weightDerivative' | 'scoreSlope' | 'weightSlope', Float64Array>
>;

export interface Mode {
  readonly x: DoubleDoubles;
  readonly likelihood: Likelihood;
  /** log p(y | x) − ½·xᵀQx */
  readonly height: number;
  /** The Gaussian model with the curvature of the mode. */
  readonly posterior: Moments;
  /** AᵀWA */
  readonly gram: SparseMatrix;
  /** The working response of that Gaussian model, less the offset. */
  readonly working: DoubleDoubles;
  /** If there is no mode: the direction in which Newton's method diverges. */
  readonly divergence?: Float64Array;
}

function likelihoodAt(
  { response, trials }: Data,
  local: ReturnType<Family['given']>,
  eta: DoubleDoubles,
): Likelihood {
  const [score, weight, weightDerivative, scoreSlope, weightSlope] = Array.from(
    { length: 5 },
    () => new Float64Array(response.length),
  );
  const sums = doubleDoubleZeros(2);
  for (let i = 0; i < response.length; i++) {
    const row = local(response[i], trials[i], eta.hi[i], eta.lo[i]);
    addTerm(sums, 0, 1, row.log, 0);
    addTerm(sums, 1, 1, row.logSlope ?? 0, 0);
    score[i] = row.score;
    weight[i] = row.weight;
    if (row.weightDerivative) weightDerivative[i] = row.weightDerivative;
    if (row.scoreSlope) scoreSlope[i] = row.scoreSlope;
    if (row.weightSlope) weightSlope[i] = row.weightSlope;
  }
  return { log: sums.hi[0], logSlope: sums.hi[1], score, weight, weightDerivative, scoreSlope, weightSlope };
}

export function gaussianModel(
  data: Data,
  prior: JointPrior,
  weights: Float64Array,
  working: DoubleDoubles,
): Pick<Mode, 'posterior' | 'gram' | 'working'> {
  const gram = data.gram(weights);
  const terms = [...prior.terms, { rows: data.design, factors: weights, values: working }];
  return {
    posterior: new Moments({ ...data.frame, terms, precision: checkPrecision(add(prior.precision, gram)) }),
    gram,
    working,
  };
}

/**
 * Newton's method ends when no predictor moves by more than this. H depends on η in the first order, so the error of
 * the likelihood is about the size of the last step.
 */
const SETTLED = 1e-7;
/**
 * A step that moves a predictor by more than the first of these, and gains less log-likelihood than the second, shows
 * divergence. Under separation, each step moves a predictor by about 1.
 */
const [DIVERGENT_STEP, DIVERGENT_GAIN] = [0.5, 1e-8];
/**
 * A step that is predicted to gain less than this is taken unchecked. The quadratic model is then accurate, and a
 * comparison of the two log densities would see only their rounding.
 */
const TRUSTED_GAIN = 1e-4;
/** An old factor is used again only while each step is at most this share of the one before. */
const STALE_SHRINKAGE = 0.1;
/** A predictor that starts too high falls by 1 a step, and none is beyond some 700. */
const MAX_STEPS = 1000;

export function findMode(
  data: Data,
  family: Family,
  parameter: number,
  prior: JointPrior,
  start?: DoubleDoubles,
): Mode {
  const local = family.given(parameter);
  const stateAt = (x: DoubleDoubles) => {
    const eta = addAccurateProduct(asDoubleDoubles(data.offset.slice()), 1, data.design, x);
    const likelihood = likelihoodAt(data, local, eta);
    return { x, eta, likelihood, height: likelihood.log - energyOf(prior.terms, x).hi[0] };
  };
  const modelAt = (eta: DoubleDoubles, { score, weight }: Likelihood) => {
    const working = addAccurately(
      addAccurately(asDoubleDoubles(score.map((value, i) => value && value / weight[i])), 1, eta),
      -1,
      asDoubleDoubles(data.offset),
    );
    return gaussianModel(data, prior, weight, working);
  };
  const fromGuess = () => {
    const eta = asDoubleDoubles(data.response.map((y, i) => family.guess(y, data.trials[i])));
    const model = family.isQuadratic
      ? gaussianModel(
          data,
          prior,
          filled(eta.hi.length, 1 / parameter),
          addAccurately(eta, -1, asDoubleDoubles(data.offset)),
        )
      : modelAt(eta, likelihoodAt(data, local, eta));
    return { ...model, ...stateAt(model.posterior.mean().value) };
  };
  if (family.isQuadratic) return fromGuess();

  let state = start ? stateAt(start) : fromGuess();
  let stale: ReturnType<typeof modelAt> | undefined;
  for (let count = 0, longest = Infinity; ; count++) {
    const model = stale ?? modelAt(state.eta, state.likelihood);
    const slope = addAccurateTransposed(
      subtractGradient(doubleDoubleZeros(data.design.columns), prior.terms, state.x),
      data.design,
      asDoubleDoubles(state.likelihood.score),
    );
    const step = model.posterior.times(slope, USABLE_FOR_MEANS);
    const moves = multiply(data.design, step.hi);
    const [move, gain] = [maxNorm(moves), dot(step.hi, slope.hi) / 2];
    if (!stale && move <= SETTLED) return { ...model, ...state };
    if ((gain < DIVERGENT_GAIN && move > DIVERGENT_STEP) || count === MAX_STEPS)
      return { ...model, ...state, divergence: step.hi };

    const before = state;
    for (let length = 1; length > Number.EPSILON; length /= 2) {
      state = stateAt(addAccurately(copyDoubleDoubles(before.x), length, step));
      if (state.height >= before.height || (gain < TRUSTED_GAIN && Number.isFinite(state.height))) break;
    }
    // A factor from near the mode is used for more steps. Each of them shrinks the error by about the distance between
    // the factor's point and the mode.
    const shrinkage = stale ? move / longest : move;
    [stale, longest] = [
      shrinkage < STALE_SHRINKAGE && move * shrinkage > SETTLED / 2 ? model : undefined,
      move,
    ];
  }
}
