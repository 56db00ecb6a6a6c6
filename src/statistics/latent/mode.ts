// The most probable x at given parameters, by Newton's method. Each step is the mean of a Gaussian model with
// H = Q + AᵀWA, which observes η + score / W.
import {
  add,
  addTerm,
  addWide,
  addWideProduct,
  addWideTransposed,
  copyWide,
  dot,
  filled,
  maxNorm,
  multiply,
  type SparseMatrix,
  type Wide,
  widen,
  wideZeros,
} from '../../algebra/index.js';
import { checkPrecision } from '../gmrf/field.js';
import { USABLE_FOR_MEANS } from '../gmrf/mean.js';
import { Solution } from '../gmrf/solution.js';
import { addPull, energyOf, type Term } from '../gmrf/terms.js';
import type { Family } from './families/family.js';
import type { Data } from './problem.js';

/** The priors of all effects, on the whole of x. */
export interface JointPrior {
  readonly terms: readonly Term[];
  readonly precision: SparseMatrix;
}

/** The family at one predictor: the sums over the rows, and each row's other parts. */
export type Likelihood = { readonly log: number; readonly logSlope: number } & Readonly<
  Record<'score' | 'weight' | 'skew' | 'scoreSlope' | 'weightSlope', Float64Array>
>;

export interface Mode {
  readonly x: Wide;
  readonly likelihood: Likelihood;
  /** log p(y | x) − ½·xᵀQx */
  readonly height: number;
  /** The Gaussian model with the curvature of the mode. */
  readonly posterior: Solution;
  /** AᵀWA */
  readonly gram: SparseMatrix;
  /** What it observes, less the offset. */
  readonly working: Wide;
  /** If there is no mode: the step that goes on and on. */
  readonly runaway?: Float64Array;
}

function likelihoodAt({ response, trials }: Data, local: ReturnType<Family['given']>, eta: Wide): Likelihood {
  const [score, weight, skew, scoreSlope, weightSlope] = Array.from(
    { length: 5 },
    () => new Float64Array(response.length),
  );
  const sums = wideZeros(2);
  for (let i = 0; i < response.length; i++) {
    const row = local(response[i], trials[i], eta.hi[i], eta.lo[i]);
    addTerm(sums, 0, 1, row.log, 0);
    addTerm(sums, 1, 1, row.logSlope ?? 0, 0);
    score[i] = row.score;
    weight[i] = row.weight;
    if (row.skew) skew[i] = row.skew;
    if (row.scoreSlope) scoreSlope[i] = row.scoreSlope;
    if (row.weightSlope) weightSlope[i] = row.weightSlope;
  }
  return { log: sums.hi[0], logSlope: sums.hi[1], score, weight, skew, scoreSlope, weightSlope };
}

export function gaussianModel(
  data: Data,
  prior: JointPrior,
  weights: Float64Array,
  working: Wide,
): Pick<Mode, 'posterior' | 'gram' | 'working'> {
  const gram = data.gram(weights);
  const terms = [...prior.terms, { rows: data.design, factors: weights, values: working }];
  return {
    posterior: new Solution({ ...data.frame, terms, precision: checkPrecision(add(prior.precision, gram)) }),
    gram,
    working,
  };
}

/** H changes with η in the first order, so a likelihood is right to about the last step. */
const SETTLED = 1e-7;
/** A step that still moves a predictor by `RUNAWAY_STEP` and gains less than `RUNAWAY_GAIN` has no end. */
const [RUNAWAY_STEP, RUNAWAY_GAIN] = [0.5, 1e-8];
/** Below this gain the quadratic model is exact, and a comparison of heights would see only their rounding. */
const TRUSTED_GAIN = 1e-4;
/** Steps that shrink by less than this are worth a new factor. */
const STALE_SHRINKAGE = 0.1;
/** A predictor that starts too high falls by 1 a step, and none is beyond some 700. */
const MAX_STEPS = 1000;

export function findMode(
  data: Data,
  family: Family,
  parameter: number,
  prior: JointPrior,
  start?: Wide,
): Mode {
  const local = family.given(parameter);
  const stateAt = (x: Wide) => {
    const eta = addWideProduct(widen(data.offset.slice()), 1, data.design, x);
    const likelihood = likelihoodAt(data, local, eta);
    return { x, eta, likelihood, height: likelihood.log - energyOf(prior.terms, x).hi[0] };
  };
  const modelAt = (eta: Wide, { score, weight }: Likelihood) => {
    const working = addWide(
      addWide(widen(score.map((value, i) => value && value / weight[i])), 1, eta),
      -1,
      widen(data.offset),
    );
    return gaussianModel(data, prior, weight, working);
  };
  const fromGuess = () => {
    const eta = widen(data.response.map((y, i) => family.guess(y, data.trials[i])));
    const model = family.isQuadratic
      ? gaussianModel(data, prior, filled(eta.hi.length, 1 / parameter), addWide(eta, -1, widen(data.offset)))
      : modelAt(eta, likelihoodAt(data, local, eta));
    return { ...model, ...stateAt(model.posterior.mean().value) };
  };
  if (family.isQuadratic) return fromGuess();

  let state = start ? stateAt(start) : fromGuess();
  let stale: ReturnType<typeof modelAt> | undefined;
  for (let count = 0, longest = Infinity; ; count++) {
    const model = stale ?? modelAt(state.eta, state.likelihood);
    const slope = addWideTransposed(
      addPull(wideZeros(data.design.columns), prior.terms, state.x),
      data.design,
      widen(state.likelihood.score),
    );
    const step = model.posterior.times(slope, USABLE_FOR_MEANS);
    const moves = multiply(data.design, step.hi);
    const [move, gain] = [maxNorm(moves), dot(step.hi, slope.hi) / 2];
    if (!stale && move <= SETTLED) return { ...model, ...state };
    if ((gain < RUNAWAY_GAIN && move > RUNAWAY_STEP) || count === MAX_STEPS)
      return { ...model, ...state, runaway: step.hi };

    const before = state;
    for (let length = 1; length > Number.EPSILON; length /= 2) {
      state = stateAt(addWide(copyWide(before.x), length, step));
      if (state.height >= before.height || (gain < TRUSTED_GAIN && Number.isFinite(state.height))) break;
    }
    // A factor from near the mode serves for more steps, each shorter by about the distance that it is off.
    const shrinkage = stale ? move / longest : move;
    [stale, longest] = [
      shrinkage < STALE_SHRINKAGE && move * shrinkage > SETTLED / 2 ? model : undefined,
      move,
    ];
  }
}
