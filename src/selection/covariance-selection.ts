import { checkChoice, checkOptions } from '../arguments.js';
import { type Block, buildBlock } from '../dense/block.js';
import { logDeterminant } from '../dense/divide.js';
import { dot, sumOf } from '../dense/vector.js';
import { invalidInput, PathSumError } from '../errors.js';
import { Gmrf } from '../gmrf/gmrf.js';
import { LOG_2PI } from '../gmrf/solution.js';
import { countPairs } from '../graph/cliques.js';
import type { MatrixLike } from '../matrix/sparse.js';
import { chooseAlgorithm, type FitMethod } from './algorithms.js';
import { checkEdges, type Edges, regularInverse, standardize } from './problem.js';
import { type Sample, sampleFromCovariance, sampleFromData } from './sample.js';
import { type Completion, type CycleOptions, inOriginalUnits, solve } from './solve.js';

/**
 * The options of {@link fitCovarianceSelection}. Give `data`, or else `covariance` and `sampleSize`.
 * @category Fitting
 */
export interface FitOptions extends CycleOptions {
  /** One row for each case: a matrix, or the result of {@link parseTable}, whose names are then used. */
  data?:
    | MatrixLike
    | {
        /** The names of the columns. */
        readonly columns: ArrayLike<string>;
        /** The numbers. */
        readonly data: MatrixLike;
      };
  /** The sample covariance, with divisor n. */
  covariance?: MatrixLike;
  /** n */
  sampleSize?: number;
  /** With `covariance`, the sample mean; zero by default. */
  mean?: ArrayLike<number>;
  /** The names of the columns, for `edges` and for messages. */
  columns?: ArrayLike<string>;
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

function sampleOf({ data, covariance, sampleSize, mean, columns }: FitOptions): Sample {
  if (data === undefined && covariance !== undefined)
    return sampleFromCovariance(covariance, sampleSize as number, mean, columns);
  if (
    !data ||
    typeof data !== 'object' ||
    [covariance, sampleSize, mean].some((value) => value !== undefined)
  )
    throw invalidInput('A fit takes data alone, or a covariance with its sampleSize; pass one of the two.');
  return 'data' in data && typeof data.columns === 'object'
    ? sampleFromData(data.data, columns ?? data.columns)
    : sampleFromData(data as MatrixLike, columns);
}

/** The nudge covers the rounding of a covariance that was printed to ten digits. */
export function checkSemidefinite(correlation: Block): void {
  const nudged = buildBlock(
    correlation.rows,
    correlation.rows,
    (i, j) => correlation.get(i, j) + (i === j ? 1e-9 : 0),
  );
  if (!Number.isNaN(logDeterminant(nudged))) return;
  throw new PathSumError(
    'NOT_POSITIVE_DEFINITE',
    'The covariance is indefinite, so no data have it; correct it, or use completeCovariance, which reads only the edges.',
  );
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
  checkOptions(options, [
    'data',
    'covariance',
    'sampleSize',
    'mean',
    'columns',
    'edges',
    'method',
    'tolerance',
    'maxIterations',
    'onIteration',
  ]);
  if (options.method !== undefined) checkChoice(options.method, ['cliques', 'complement', 'edges'], 'method');
  const { covariance, mean, size, names } = sampleOf(options);
  const count = covariance.rows;
  const problem = {
    ...standardize(covariance, names),
    joined: checkEdges(options.edges, count, names),
    names,
  };
  const inverse = options.data && size <= count ? undefined : regularInverse(problem.target);
  const algorithm = chooseAlgorithm(problem, inverse, options.method);
  if (!inverse && !options.data) checkSemidefinite(problem.target);
  const solution = solve(problem, algorithm, inverse !== undefined, options);

  const completion = inOriginalUnits(problem, solution);
  // Twice the negative log-likelihood of one row, in scaled units and without its constant.
  const misfit = dot(solution.precision.data, problem.target.data) - logDeterminant(solution.precision);
  return {
    ...completion,
    deviance: inverse ? size * (misfit - count - logDeterminant(problem.target)) : Infinity,
    degreesOfFreedom: countPairs(problem.joined).missing,
    logLikelihood: (-size / 2) * (count * LOG_2PI + 2 * sumOf(problem.scales.map(Math.log)) + misfit),
    method: algorithm.method,
    model: new Gmrf({ precision: completion.precision, mean }),
  };
}
