import {
  add,
  addAccurateProduct,
  addScaled,
  asDoubleDoubles,
  filled,
  gather,
  identityOrder,
  NONE,
  product,
  SparseMatrix,
  unitVector,
} from '../../algebra/index.js';
import { checkOptions, isList } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { shiftColumns } from '../arithmetic/sparse.js';
import { gmrfOfMoments } from '../gmrf/gmrf.js';
import { MarginalView } from '../gmrf/marginal-view.js';
import { type Marginals, marginalsByElimination } from '../gmrf/marginals.js';
import type { Moments } from '../gmrf/moments.js';
import { precisionOf } from '../gmrf/terms.js';
import type { CodedRows } from './coding.js';
import { changeOfBasis } from './correlated.js';
import { centredBlocks, designBlocks, sideBySide } from './design.js';
import type { FittedEffect, LatentFit } from './fitted.js';
import { gaussianModel } from './mode.js';
import type { LatentPoint } from './objective.js';
import { type EffectRows, type GroupEffect, type LatentRows, namedEntries } from './options.js';
import { type LatentProblem, type PlacedPrior, withDesign } from './problem.js';
import { labelOf, type Reported, reportedParameters } from './reported.js';
import type { Maximum } from './search.js';
import { summaryOf } from './summary.js';

/** The number of new rows: the length of any part that has one. */
function rowCountOf({ fixed, effects, offset }: LatentRows): number {
  const parts = namedEntries(effects, 'effects').map(([, effect]): EffectRows & Partial<GroupEffect> => ({
    ...effect,
  }));
  const list = [
    ...namedEntries(fixed, 'fixed').map(([, column]) => column),
    offset,
    ...parts.map(({ indices, groups }) => indices ?? groups),
  ].find(isList);
  const matrix = parts.find((part) => part.matrix)?.matrix;
  return (list as ArrayLike<number> | undefined)?.length ?? (matrix ? SparseMatrix.from(matrix).rows : 1);
}

/** The mean and variance of each row of A·x + offset, in the variables of the search. */
function combinationsOf({ mode }: LatentPoint, rows: SparseMatrix, offset = filled(rows.rows, 0)): Marginals {
  if (mode.divergence) return { mean: filled(rows.rows, NaN), variance: filled(rows.rows, NaN) };
  return {
    mean: addAccurateProduct(asDoubleDoubles(offset.slice()), 1, rows, mode.posterior.mean().value).hi,
    variance: mode.posterior.compute((covariance) => covariance.variancesOf(rows)),
  };
}

function predictorOf(
  { priors, starts, axes }: LatentProblem,
  point: LatentPoint,
  design: SparseMatrix,
  rows: CodedRows,
): Marginals {
  const { mean, variance } = combinationsOf(
    point,
    point.rotation ? product(design, point.rotation) : design,
    rows.offset,
  );
  // A group that the fit has not seen adds the prior variance along each principal axis.
  priors.forEach(({ name, axis = 0 }, e) => {
    const { levelOf, columns = [] } = rows.groups.get(name) ?? {};
    const direction = axes.get(name)?.rotation(point.coordinates).getColumn(axis) ?? [1];
    levelOf?.forEach((level, i) => {
      if (level === NONE)
        variance[i] +=
          columns.reduce((sum, column, k) => sum + column[i] * direction[k], 0) ** 2 /
          Math.exp(point.coordinates[starts[e]]);
    });
  });
  rows.isIncomplete.forEach((flag, i) => flag && (mean[i] = variance[i] = NaN));
  return { mean, variance };
}

/** The caller's variables, which differ from those of the search where columns are centred or have been rotated. */
function marginalsOfCaller({ names, centring, axes }: LatentProblem, point: LatentPoint): Marginals {
  const { posterior, divergence } = point.mode;
  const { mean, variance } =
    divergence || axes.size > 0
      ? combinationsOf(
          point,
          changeOfBasis(posterior.size, [...axes.values()], (own) => own.toCaller(point.coordinates)),
        )
      : marginalsByElimination(new MarginalView(posterior));
  if (centring) {
    const weights = addScaled(unitVector(names.fixed.length, centring.intercept), -1, centring.shifts);
    const intercept = combinationsOf(point, shiftColumns(SparseMatrix.from([weights]), 0, posterior.size));
    [mean[centring.intercept], variance[centring.intercept]] = [intercept.mean[0], intercept.variance[0]];
  }
  return { mean, variance };
}

function posteriorOfCaller(problem: LatentProblem, point: LatentPoint): Moments {
  const { mode, rotation, coordinates } = point;
  if (!problem.centring && !rotation) return mode.posterior;
  let [data, { prior }] = [problem.original(), point];
  if (rotation) {
    const [size, all] = [rotation.rows, [...problem.axes.values()]];
    const toAxes = changeOfBasis(size, all, (axes) => axes.fromCaller(coordinates));
    data = withDesign(data, product(product(data.design, rotation), toAxes), problem.family);
    const terms = prior.terms.map((term) => ({ ...term, rows: product(term.rows!, toAxes) }));
    prior = { terms, precision: terms.map(precisionOf).reduce((sum, part) => add(sum, part)) };
  }
  return gaussianModel(data, prior, mode.likelihood.weight, mode.working).posterior;
}

export function resultOf(
  problem: LatentProblem,
  { point, iterations, standardError, held }: Maximum<LatentPoint>,
  reason?: string,
): LatentFit {
  const { names, priors, family, centring, coding } = problem;
  const { mean, variance } = marginalsOfCaller(problem, point);
  const reported = reportedParameters(problem, point.coordinates, held);
  const byName = (effect: string | undefined, of: (parameter: Reported) => number) =>
    Object.fromEntries(
      reported
        .filter((own) => own.effect === effect)
        .map((own) => [own.name, point.mode.divergence ? NaN : of(own)]),
    );
  const errorsOf = (effect?: string) => byName(effect, ({ gradient }) => standardError(gradient));

  function effectOf({ name, first, size }: PlacedPrior): FittedEffect {
    const [groups, axes, parameters] = [
      coding.groups.get(name),
      problem.axes.get(name),
      byName(name, ({ value }) => value),
    ];
    const indices = identityOrder(size * (axes?.dimension ?? 1)).map((i) => first + i);
    return {
      mean: gather(mean, indices),
      variance: gather(variance, indices),
      parameters,
      get standardErrors() {
        return errorsOf(name);
      },
      onBoundary: reported.some((own) => own.effect === name && own.isOnBoundary),
      indices,
      ...(groups && {
        levels: [...groups.levels.keys()],
        covariance: axes?.covariance(point.coordinates) ?? [[1 / parameters.precision]],
      }),
    };
  }

  const fit: LatentFit = {
    converged: reason === undefined,
    ...(reason && { reason }),
    iterations,
    logLikelihood: point.value,
    ...(family.parameter && { [family.parameter]: point.familyParameter }),
    get standardErrors() {
      return errorsOf();
    },
    onBoundary: reported.filter(({ isOnBoundary }) => isOnBoundary).map(labelOf),
    missing: coding.missing,
    fixed: Object.fromEntries(
      names.fixed.map((name, index) => [name, { mean: mean[index], variance: variance[index], index }]),
    ),
    effects: Object.fromEntries(
      priors.filter(({ axis }) => !axis).map((prior) => [prior.name, effectOf(prior)]),
    ),
    predictor: predictorOf(problem, point, problem.designOfAll, coding.rows),
    posterior: gmrfOfMoments(posteriorOfCaller(problem, point)),
    predict(rows) {
      if (reason) throw invalidInput(`This is no fit to predict from. ${reason}`);
      const coded = coding.code(rows, rowCountOf(checkOptions(rows, ['fixed', 'effects', 'offset'])));
      return predictorOf(
        problem,
        point,
        sideBySide(centredBlocks(designBlocks(coded, rows.effects, names), centring)),
        coded,
      );
    },
    summary: () => summaryOf(fit, problem),
  };
  return fit;
}
