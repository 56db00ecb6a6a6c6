import { type DenseLike, denseSource, type MatrixLike } from '../../algebra/index.js';
import { checkOptions } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { chooseAlgorithm } from './algorithms.js';
import { checkColumnCount, checkEdges, checkNames, type Edges, rescaled, standardize } from './problem.js';
import { denseSymmetric } from './sample.js';
import { type Completion, type CycleOptions, inOriginalUnits, solve } from './solve.js';

/**
 * The options of {@link completeCovariance}.
 * @category Fitting
 */
export interface CompletionOptions extends CycleOptions {
  /** L. Only its diagonal and edges are read; the rest may be null or NaN. */
  covariance: MatrixLike | ArrayLike<ArrayLike<number | null>>;
  /** By default, every pair whose entry is neither null nor NaN. */
  edges?: Edges;
  /** M, positive definite, whose entries off the graph the precision will have. By default they are zero. */
  precision?: MatrixLike;
  /** The names of the columns, for `edges` and for messages. */
  columns?: ArrayLike<string>;
}

/**
 * The covariance that equals L on a graph and whose inverse equals M off it (Theorem 1 of Speed and Kiiveri).
 * Without M, it is the completion of a partly known covariance that has the most entropy.
 *
 * @example
 * ```js
 * import { completeCovariance } from 'pathsum';
 *
 * const covariance = [[1, 0.5, null], [0.5, 1, 0.5], [null, 0.5, 1]];
 * completeCovariance({ covariance }).covariance.get(0, 2); // → 0.25
 * ```
 * @category Fitting
 */
export function completeCovariance(options: CompletionOptions): Completion {
  checkOptions(options, [
    'covariance',
    'edges',
    'precision',
    'columns',
    'tolerance',
    'maxIterations',
    'onIteration',
  ]);
  const { rows: size, columns, get } = denseSource(options.covariance as DenseLike, 'The covariance');
  if (checkColumnCount(size) !== columns)
    throw invalidInput(`The covariance is ${size}×${columns}; pass a square one.`);
  const names = checkNames(options.columns, size);
  const isKnown = (i: number, j: number) =>
    get(i, j) !== null && get(i, j) !== undefined && !Number.isNaN(get(i, j));
  const joined = options.edges
    ? checkEdges(options.edges, size, names)
    : Array.from({ length: size }, (_, i) =>
        new Uint8Array(size).map((_, j) => Number(i !== j && (isKnown(i, j) || isKnown(j, i)))),
      );
  const known = joined.map((row, i) => Array.from(row, (edge, j) => (edge || i === j ? get(i, j) : 0)));
  const { target, scales } = standardize(denseSymmetric(known), names);

  const given = options.precision && denseSymmetric(options.precision);
  if (given && given.rows !== size) throw invalidInput(`The precision has ${given.rows} rows; pass ${size}.`);
  const problem = { target, scales, joined, names, rest: given && rescaled(given, scales, 1) };
  const completion = inOriginalUnits(
    problem,
    solve(problem, chooseAlgorithm(problem, undefined), false, options),
  );
  // Scaling there and back may have rounded M.
  if (given)
    joined.forEach((row, i) =>
      row.forEach((edge, j) => edge || i === j || completion.precision.set(i, j, given.get(i, j))),
    );
  return completion;
}
