import { dot, logDeterminant, sumOf } from '../../algebra/index.js';
import { checkChoice, checkOptions } from '../../core/arguments.js';
import { Gmrf } from '../gmrf/gmrf.js';
import { LOG_2PI } from '../gmrf/moments.js';
import { chooseAlgorithm, type FitMethod } from './algorithms.js';
import { countPairs } from './cliques.js';
import { checkEdges, type Edges, inverseIfNonsingular, standardize } from './problem.js';
import { checkSemidefinite, SAMPLE_OPTIONS, type SampleInput, sampleOf } from './sample.js';
import { type Completion, type CycleOptions, inOriginalUnits, solve } from './solve.js';

/**
 * The options of {@link fitCovarianceSelection}.
 * @category Fitting
 */
export interface FitOptions extends SampleInput, CycleOptions {
  /** The pairs that may depend on each other given the rest. */
  edges: Edges;
  /** By default the cheaper. */
  method?: FitMethod;
}

/**
 * A fitted Gaussian graphical model.
 * @category Fitting
 */
export interface Fit extends Completion {
  /** Twice the log-likelihood ratio against the full model; ∞ if the sample covariance is singular. */
  readonly deviance: number;
  /** The number of missing edges. */
  readonly degreesOfFreedom: number;
  /** At the fitted covariance and the sample mean. */
  readonly logLikelihood: number;
  /** The algorithm that ran. */
  readonly method: FitMethod;
  /** The fitted field, with the sample mean. */
  readonly model: Gmrf;
}

/**
 * The maximum-likelihood Gaussian whose precision is zero off a graph (Speed and Kiiveri). A chordal graph takes one
 * cycle. There may be fewer rows than columns, wherever the estimate exists.
 *
 * @example
 * ```js
 * import { fitCovarianceSelection, parseTable } from 'pathsum';
 *
 * const data = parseTable('a,b,c\n1,2,2\n2,1,3\n4,5,4\n5,4,7\n3,3,1\n');
 * const fit = fitCovarianceSelection({ data, edges: [['a', 'b'], ['b', 'c']] });
 * [fit.precision.get(0, 2), fit.degreesOfFreedom, fit.iterations]; // → [0, 1, 1]
 * ```
 * @category Fitting
 */
export function fitCovarianceSelection(options: FitOptions): Fit {
  checkOptions(options, [...SAMPLE_OPTIONS, 'edges', 'method', 'tolerance', 'maxIterations', 'onIteration']);
  if (options.method !== undefined) checkChoice(options.method, ['cliques', 'complement', 'edges'], 'method');
  const { covariance, mean, size, names } = sampleOf(options);
  const count = covariance.rows;
  const problem = {
    ...standardize(covariance, names),
    joined: checkEdges(options.edges, count, names),
    names,
  };
  const inverse = options.data && size <= count ? undefined : inverseIfNonsingular(problem.target);
  const algorithm = chooseAlgorithm(problem, inverse, options.method);
  if (!inverse && !options.data) checkSemidefinite(problem.target);
  const solution = solve(problem, algorithm, inverse !== undefined, options);

  const completion = inOriginalUnits(problem, solution);
  // Twice the negative log-likelihood of one row, in scaled units and without its constant.
  const deviation = dot(solution.precision.data, problem.target.data) - logDeterminant(solution.precision);
  return {
    ...completion,
    deviance: inverse ? size * (deviation - count - logDeterminant(problem.target)) : Infinity,
    degreesOfFreedom: countPairs(problem.joined).missing,
    logLikelihood: (-size / 2) * (count * LOG_2PI + 2 * sumOf(problem.scales.map(Math.log)) + deviation),
    method: algorithm.method,
    model: new Gmrf({ precision: completion.precision, mean }),
  };
}
