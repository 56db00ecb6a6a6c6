// What a fit returns.
import type { Gmrf } from '../gmrf/gmrf.js';
import type { Marginals } from '../gmrf/marginals.js';
import type { LatentRows } from './options.js';

/**
 * A fitted coefficient.
 * @category Latent models
 */
export interface FittedCoefficient {
  /** Its estimate. */
  readonly mean: number;
  /** The square of its standard error. */
  readonly variance: number;
  /** Its variable in `posterior`. */
  readonly index: number;
}

/**
 * A fitted effect.
 * @category Latent models
 */
export interface FittedEffect extends Marginals {
  /**
   * The learnt parameters. A prior that is no function has one, `precision`, which multiplies its own. So have groups
   * without slopes. With a slope `x` they are `sd(intercept)`, `sd(x)` and `correlation(intercept, x)`.
   */
  readonly parameters: Record<string, number>;
  /**
   * Of the parameters, from the curvature of the likelihood. NaN on the boundary; infinite if the data do not tell.
   * The first reading may cost a step of the search for each parameter.
   */
  readonly standardErrors: Record<string, number>;
  /** Whether a parameter is best at an end of its range, as for a variance of 0. Its value then stands for that end. */
  readonly onBoundary: boolean;
  /** Its variables in `posterior`. */
  readonly indices: Int32Array;
  /** Of groups: their labels, as they first occur. The variables are all intercepts, then all first slopes, and so on. */
  readonly levels?: string[];
  /** Of groups: the learnt covariance of a group's intercept and slopes, in that order. */
  readonly covariance?: number[][];
}

/**
 * The result of {@link fitLatentModel}. Means and variances are conditional on the fitted parameters, and on the
 * scale of the link. Unless the family is Gaussian, they are those of the normal approximation at the mode.
 * @category Latent models
 */
export interface LatentFit {
  /** If false, nothing else is an estimate, and `reason` says why. */
  readonly converged: boolean;
  /** What went wrong, and what to do. */
  readonly reason?: string;
  /** The steps of the search. */
  readonly iterations: number;
  /** The restricted log-likelihood, with all constants: −½ of lme4's REML criterion. */
  readonly logLikelihood: number;
  /** Of the Gaussian family. */
  readonly noiseVariance?: number;
  /** Of the negative binomial, whose variance is μ + μ²/size. */
  readonly size?: number;
  /** Of `noiseVariance` or `size`, if that was learnt. */
  readonly standardErrors: Record<string, number>;
  /** The parameters that are best at an end of their range, such as `'noiseVariance'` or `'county.precision'`. */
  readonly onBoundary: string[];
  /** The rows that were left out because a covariate is missing. */
  readonly missing: {
    /** How many there are. */
    readonly rows: number;
    /** How many values are missing in each column that has a gap. */
    readonly columns: Record<string, number>;
  };
  /** By name. */
  readonly fixed: Record<string, FittedCoefficient>;
  /** By name. */
  readonly effects: Record<string, FittedEffect>;
  /** Of every row, with its offset, whether or not it has a response. NaN where a covariate is missing. */
  readonly predictor: Marginals;
  /** All coefficients and then all effects, for covariances across them and for joint samples. */
  readonly posterior: Gmrf;
  /**
   * The predictor of new rows. They need every fixed column; an effect that is left out counts as zero. A group that the
   * fit has not seen has the mean and the variance of the prior.
   */
  predict(rows: LatentRows): Marginals;
  /** The estimates as a table of text. */
  summary(): string;
}
