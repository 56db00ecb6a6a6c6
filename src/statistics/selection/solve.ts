import type { Matrix } from 'ml-matrix';
import { type Block, buildBlock, divideDefinite, toMatrix } from '../../algebra/index.js';
import { checkCallback, checkCount, checkPositive } from '../../core/arguments.js';
import type { Algorithm } from './algorithms.js';
import { noEstimate, provesExistence } from './existence.js';
import { type Problem, rescaled } from './problem.js';

/**
 * When a fit stops.
 * @category Fitting
 */
export interface CycleOptions {
  /** The error allowed in the fitted correlations on the graph; 1e-10 by default. */
  tolerance?: number;
  /** The most cycles; 10,000 by default. */
  maxIterations?: number;
  /** Called after each cycle with its number and the covariance so far. To cancel, throw. */
  onIteration?: (state: {
    /** Counted from 1. */
    iteration: number;
    /** A copy. */
    covariance: Matrix;
  }) => void;
}

/**
 * A covariance that agrees with a given one on a graph.
 * @category Fitting
 */
export interface Completion {
  /** K */
  readonly covariance: Matrix;
  /** K⁻¹. Off the graph it has exactly the values required. */
  readonly precision: Matrix;
  /** The cycles done. */
  readonly iterations: number;
  /** False if the cycles ran out. The matrices are then inverses of each other, but not the solution. */
  readonly converged: boolean;
  /** Why not, and what to do. */
  readonly reason?: string;
}

/** A solution in the scaled units of its problem. */
export interface Iterate {
  readonly covariance: Block;
  readonly precision: Block;
  readonly iterations: number;
  readonly converged: boolean;
  readonly reason?: string;
}

/** How far K is from L on the graph, and K⁻¹ from M off it. */
function discrepancy({ target, joined, rest }: Problem, covariance: Block, precision: Block): number {
  let largest = 0;
  for (let i = 0; i < target.rows; i++) {
    for (let j = 0; j <= i; j++) {
      const error =
        i === j || joined[i][j]
          ? covariance.get(i, j) - target.get(i, j)
          : (precision.get(i, j) - (rest?.get(i, j) ?? 0)) /
            Math.sqrt(precision.get(i, i) * precision.get(j, j));
      largest = Math.max(largest, Math.abs(error));
    }
  }
  return largest;
}

/**
 * The precision with exactly M off the graph, and its inverse computed afresh, without the rounding errors of the
 * updates.
 */
function cleaned(problem: Problem, rough: Block): [covariance: Block, precision: Block] {
  const { joined, rest } = problem;
  // Far from convergence, removing entries can cost definiteness, which a larger diagonal restores.
  for (let boost = 0; boost < 1e6; boost = 4 * boost || 1e-3) {
    const precision = buildBlock(rough.rows, rough.rows, (i, j) =>
      i === j
        ? rough.get(i, i) * (1 + boost)
        : joined[i][j]
          ? rough.get(Math.min(i, j), Math.max(i, j))
          : (rest?.get(i, j) ?? 0),
    );
    const [covariance] = divideDefinite(precision) ?? [];
    if (covariance) return [covariance, precision];
  }
  throw noEstimate(problem, rough);
}

/** After this many cycles without proof that a solution exists, it is worth looking for one; and again later. */
const PATIENCE = 64;

export function solve(
  problem: Problem,
  algorithm: Algorithm,
  isKnownToExist: boolean,
  options: CycleOptions,
): Iterate {
  const tolerance = checkPositive(options.tolerance ?? 1e-10, 'tolerance');
  const maxIterations = checkCount(options.maxIterations ?? 10_000, 'maxIterations');
  const onIteration = checkCallback(options.onIteration, 'onIteration');
  let exists = isKnownToExist;
  for (let iterations = 0, wait = 0, lastError = Infinity; ; iterations++) {
    const isNear =
      iterations >= wait && discrepancy(problem, algorithm.covariance, algorithm.precision) <= tolerance;
    const isLast = iterations === maxIterations;
    if (isNear || isLast || iterations === PATIENCE || iterations === 16 * PATIENCE)
      exists ||= provesExistence(problem, algorithm.covariance, algorithm.precision);
    if (isNear || isLast) {
      const [covariance, precision] = cleaned(problem, algorithm.precision);
      const error = discrepancy(problem, covariance, precision);
      // Inverting rounds by the condition number; once cycles stop helping, that is all the error left.
      const isAtFloor =
        isNear && error >= lastError && error <= 1e3 * Number.EPSILON * Math.max(...precision.diag());
      const converged = exists && (error <= tolerance || isAtFloor);
      if (converged) return { covariance, precision, iterations, converged };
      const reason = exists
        ? `The estimate exists, but ${iterations} cycles leave an error of ${error.toExponential(1)}; allow more, or try another method.`
        : `The estimate may not exist: after ${iterations} cycles, no positive definite matrix with these covariances on the edges has been found. Use more rows or fewer edges.`;
      if (isLast) return { covariance, precision, iterations, converged, reason };
      algorithm.refresh();
      [wait, lastError] = [iterations + Math.ceil(iterations / 8), error];
    }
    if (!algorithm.cycle()) throw noEstimate(problem, algorithm.precision);
    onIteration?.({
      iteration: iterations + 1,
      covariance: toMatrix(rescaled(algorithm.covariance, problem.scales, 1)),
    });
  }
}

export function inOriginalUnits({ scales }: Problem, solution: Iterate): Completion {
  const covariance = toMatrix(rescaled(solution.covariance, scales, 1));
  return { ...solution, covariance, precision: toMatrix(rescaled(solution.precision, scales, -1)) };
}
