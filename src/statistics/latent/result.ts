import {
  addAccurateProduct,
  addScaled,
  asDoubleDoubles,
  filled,
  identityMatrix,
  identityOrder,
  shiftColumns,
  SparseMatrix,
  unitVector,
} from '../../algebra/index.js';
import { checkOptions, isList } from '../../core/arguments.js';
import { invalidInput, naming } from '../../core/errors.js';
import { type Gmrf, gmrfOfMoments } from '../gmrf/gmrf.js';
import { MarginalView } from '../gmrf/marginal-view.js';
import { type Marginals, marginalsByElimination } from '../gmrf/marginals.js';
import { centredBlocks, checkColumn, designBlocks, namedEntries, sideBySide } from './design.js';
import { gaussianModel } from './mode.js';
import { coordinateStarts, type LatentPoint } from './objective.js';
import { type Effect, EFFECT_OPTIONS, type LatentRows } from './options.js';
import { boundedParameter, type Parameter } from './parameters.js';
import type { LatentProblem, PlacedPrior } from './problem.js';
import type { Maximum } from './search.js';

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
  /** The learnt parameters. A prior that is no function has one, `precision`, which multiplies its own. */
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
  /** By name. */
  readonly fixed: Record<string, FittedCoefficient>;
  /** By name. */
  readonly effects: Record<string, FittedEffect>;
  /** Of every row, with its offset, whether or not it has a response. */
  readonly predictor: Marginals;
  /** All coefficients and then all effects, for covariances across them and for joint samples. */
  readonly posterior: Gmrf;
  /** The predictor of new rows. They need every fixed column; an effect that is left out counts as zero. */
  predict(rows: LatentRows): Marginals;
  /** The estimates as a table of text. */
  summary(): string;
}

/** The number of new rows: the length of any part that has one. */
function rowCountOf({ fixed, effects, offset }: LatentRows): number {
  const parts = namedEntries(effects, 'effects').map(([name, effect]) =>
    naming(`effects.${name}`, () => checkOptions(effect as Effect, EFFECT_OPTIONS)),
  );
  const list = [
    ...namedEntries(fixed, 'fixed').map(([, column]) => column),
    offset,
    ...parts.map(({ indices }) => indices),
  ].find(isList);
  const matrix = parts.find((part) => part.matrix)?.matrix;
  return (list as ArrayLike<number> | undefined)?.length ?? (matrix ? SparseMatrix.from(matrix).rows : 1);
}

/** Each coordinate's name, with its effect's before it, and its parameter. */
export function labelledParameters({
  priors,
  family,
  noiseVariance,
}: LatentProblem): [label: string, parameter: Parameter][] {
  const own = family.parameter && noiseVariance === undefined ? [boundedParameter(family.parameter, 1)] : [];
  return [
    ...priors.flatMap(({ name, parameters = [boundedParameter('precision', 1)] }) =>
      parameters.map((parameter): [string, Parameter] => [`${name}.${parameter.name}`, parameter]),
    ),
    ...own.map((parameter): [string, Parameter] => [parameter.name, parameter]),
  ];
}

export function resultOf(
  problem: LatentProblem,
  { point, iterations, standardErrors, held }: Maximum<LatentPoint>,
  reason?: string,
): LatentFit {
  const { names, priors, family, centring, all } = problem;
  const { mode, coordinates } = point;
  const { posterior } = mode;
  const predictorOf = (design: SparseMatrix, offset: Float64Array): Marginals =>
    mode.divergence
      ? { mean: filled(design.rows, NaN), variance: filled(design.rows, NaN) }
      : {
          mean: addAccurateProduct(asDoubleDoubles(offset.slice()), 1, design, posterior.mean().value).hi,
          variance: posterior.compute((covariance) => covariance.variancesOf(design)),
        };
  const { mean, variance } = mode.divergence
    ? predictorOf(identityMatrix(posterior.size), mode.divergence)
    : marginalsByElimination(new MarginalView(posterior));
  if (centring) {
    const weights = addScaled(unitVector(names.fixed.length, centring.intercept), -1, centring.shifts);
    const intercept = predictorOf(
      shiftColumns(SparseMatrix.from([weights]), 0, posterior.size),
      filled(1, 0),
    );
    [mean[centring.intercept], variance[centring.intercept]] = [intercept.mean[0], intercept.variance[0]];
  }

  const [labelled, starts] = [labelledParameters(problem), coordinateStarts(problem)];
  const byName = (of: (parameter: Parameter, k: number) => number, first: number, end?: number) =>
    Object.fromEntries(
      labelled
        .slice(first, end)
        .map(([, parameter], k) => [parameter.name, mode.divergence ? NaN : of(parameter, first + k)]),
    );
  const errorOf = (parameter: Parameter, k: number) =>
    parameter.slopeAt(coordinates[k]) * standardErrors()[k];
  const effectOf = ({ first, size }: PlacedPrior, e: number): FittedEffect => ({
    mean: mean.slice(first, first + size),
    variance: variance.slice(first, first + size),
    parameters: byName((parameter, k) => parameter.valueAt(coordinates[k]), starts[e], starts[e + 1]),
    get standardErrors() {
      return byName(errorOf, starts[e], starts[e + 1]);
    },
    onBoundary: held.some((k) => k >= starts[e] && k < starts[e + 1]),
    indices: identityOrder(size).map((i) => first + i),
  });

  const fit: LatentFit = {
    converged: reason === undefined,
    ...(reason && { reason }),
    iterations,
    logLikelihood: point.value,
    ...(family.parameter && { [family.parameter]: point.familyParameter }),
    get standardErrors() {
      return byName(errorOf, starts[priors.length]);
    },
    onBoundary: held.map((k) => labelled[k][0]),
    fixed: Object.fromEntries(
      names.fixed.map((name, index) => [name, { mean: mean[index], variance: variance[index], index }]),
    ),
    effects: Object.fromEntries(priors.map((prior, e) => [prior.name, effectOf(prior, e)])),
    predictor: predictorOf(all.design, all.offset),
    posterior: gmrfOfMoments(
      centring
        ? gaussianModel(problem.original(), point.prior, mode.likelihood.weight, mode.working).posterior
        : posterior,
    ),
    predict(rows) {
      if (reason) throw invalidInput(`This is no fit to predict from. ${reason}`);
      const count = rowCountOf(checkOptions(rows, ['fixed', 'effects', 'offset']));
      return predictorOf(
        sideBySide(centredBlocks(designBlocks(rows, names, count), centring)),
        checkColumn(rows.offset ?? 0, count, 'offset'),
      );
    },
    summary: () => summaryOf(fit),
  };
  return fit;
}

function summaryOf(fit: LatentFit): string {
  if (!fit.converged) return `Not converged. ${fit.reason}\n`;
  const figure = (value: number) =>
    Math.abs(value) >= 1e9 ? value.toExponential(4) : String(Number(value.toPrecision(5)));
  const line = (label: string, value: number, error?: number) => [
    label.replace(/\p{Cc}/gu, ' '),
    figure(value),
    fit.onBoundary.includes(label) ? 'on the boundary' : error === undefined ? 'given' : figure(error),
  ];
  const lines = [
    ['', 'estimate', 'standard error'],
    ...Object.entries(fit.fixed).map(([name, { mean, variance }]) => line(name, mean, Math.sqrt(variance))),
    ...Object.entries(fit.effects).flatMap(([name, { parameters, standardErrors }]) =>
      Object.entries(parameters).map(([key, value]) => line(`${name}.${key}`, value, standardErrors[key])),
    ),
    ...(['noiseVariance', 'size'] as const).flatMap((key) =>
      fit[key] === undefined ? [] : [line(key, fit[key], fit.standardErrors[key])],
    ),
  ];
  const width = Math.max(...lines.map(([label]) => label.length));
  return [
    ...lines.map(([label, value, error]) => label.padEnd(width) + value.padStart(14) + error.padStart(18)),
    `Restricted log-likelihood ${fit.logLikelihood.toFixed(3)}\n`,
  ].join('\n');
}
