import type { MatrixLike } from '../../algebra/index.js';
import { invalidInput, show } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';
import type { Gmrf } from '../gmrf/gmrf.js';

/**
 * A random intercept for each label, and slopes that are correlated with it: `(1 + x | g)` in lme4's notation.
 * @category Latent models
 */
export interface GroupEffect {
  /** The label of each row. */
  groups: ArrayLike<string | number | boolean | null>;
  /** Columns of numbers or booleans, by name. Their covariance with the intercept and each other is learnt. */
  slopes?: Record<string, ArrayLike<string | number | boolean | null>>;
}

/**
 * How an effect enters the rows. Give `indices` or `matrix`.
 * @category Latent models
 */
export interface EffectRows {
  /** For each row, the variable of the effect that it takes. */
  indices?: ArrayLike<number>;
  /** For each row, the combination of variables that it takes, such as a mesh's projector. */
  matrix?: MatrixLike;
  /** A factor for each row, which makes the effect a slope. */
  weights?: ArrayLike<number>;
}

/**
 * A random effect of {@link fitLatentModel}.
 * @category Latent models
 */
export interface Effect extends EffectRows {
  /** A model of mean zero, whose `precision` is multiplied by a learnt number; or a function from `parameters` to one. */
  prior: Gmrf | ((parameters: Record<string, number>) => Gmrf);
  /** For a function: where the search for each parameter starts. */
  parameters?: Record<string, number>;
  /** The open interval of a parameter, whose ends may be infinite. By default it is positive. */
  bounds?: Record<string, readonly [lower: number, upper: number]>;
}

/**
 * The rows of a latent model: predictor = offset + fixed columns · coefficients + effects.
 * @category Latent models
 */
export interface LatentRows<E extends EffectRows = EffectRows> {
  /**
   * Columns by name. A number stands for a constant column, so `{ intercept: 1 }` is an intercept. Text gives a column
   * `name=level` for each level after the first, in code-point order, or for every level if there is no intercept.
   * NaN and null are missing: such a row is left out of the fit, and its predictor is NaN.
   */
  fixed?: Record<string, ArrayLike<string | number | boolean | null> | number>;
  /** Effects by name. */
  effects?: Record<string, E | GroupEffect>;
  /** Added to the predictor, such as the logarithm of an expected count. */
  offset?: ArrayLike<number> | number;
}

/**
 * The options of {@link fitLatentModel}.
 * @category Latent models
 */
export interface LatentOptions extends LatentRows<Effect>, Omit<ExecutionOptions, 'onProgress'> {
  /** One number or boolean a row. NaN and null are missing, and get a prediction. Text is refused. */
  response: ArrayLike<string | number | boolean | null>;
  /** `'gaussian'` by default. Counts have the log link, and the binomial has the logit. */
  family?: 'gaussian' | 'poisson' | 'binomial' | 'negative-binomial';
  /** Of the binomial; 1 by default. */
  trials?: ArrayLike<number> | number;
  /** Of the Gaussian, if it is known. It is learnt otherwise. */
  noiseVariance?: number;
  /** The most steps of the search for the parameters; 200 by default. */
  maxIterations?: number;
  /** Called after each step of that search. To cancel, throw. */
  onProgress?: (state: {
    /** Counted from 1. */
    iteration: number;
    /** The best so far. */
    logLikelihood: number;
  }) => void;
}

export const EFFECT_OPTIONS = ['prior', 'parameters', 'bounds', 'indices', 'matrix', 'weights'] as const;

export function namedEntries<T>(record: Record<string, T> | undefined, name: string): [string, T][] {
  if (record === undefined) return [];
  if (
    typeof record === 'object' &&
    record !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(record) as object)
  )
    return Object.entries(record);
  throw invalidInput(`${name} is ${show(record)}; pass a plain object with one entry for each name.`);
}
