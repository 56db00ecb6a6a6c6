// What all iterative methods share: their system, options and result.
import { checkCallback, checkCount, checkOptions, checkPositive, checkVector } from '../../core/arguments.js';
import { withoutZeros } from '../matrix/algebra.js';
import { positiveDiagonal } from '../matrix/correlations.js';
import type { SparseMatrix } from '../matrix/sparse.js';

/**
 * What every iterative method takes.
 * @category Walk-sums
 */
export interface IterativeOptions {
  /** The residual at which to stop; 1e-10 by default. */
  tolerance?: number;
  /** 10,000 by default. */
  maxIterations?: number;
  /** A first guess of the mean; zero by default. */
  start?: ArrayLike<number>;
  /** Called after each iteration. To cancel, throw. */
  onIteration?: (state: IterationState) => void;
}

/**
 * Where an iteration stands.
 * @category Walk-sums
 */
export interface IterationState {
  /** Counted from 1. */
  readonly iteration: number;
  /** As in {@link IterativeResult.residuals}. */
  readonly residual: number;
  /** A copy of the estimate. */
  readonly mean: Float64Array;
}

/**
 * What every iterative method gives.
 * @category Walk-sums
 */
export interface IterativeResult {
  /** The last finite estimate. It is the mean only if `converged`. */
  readonly mean: Float64Array;
  /** From the methods that give variances, and only if `converged`. */
  readonly variance?: Float64Array;
  /** Whether the residual met the tolerance, and the error of each mean is under 10,000 times that, or under 1e-6,
   * relative to its size or its standard deviation. */
  readonly converged: boolean;
  /** The iterations done. */
  readonly iterations: number;
  /**
   * ‖h − J·x‖ / ‖h‖ at the start and after each iteration: the larger of its values in your units and with J scaled
   * to a unit diagonal, so that no variable hides behind its unit.
   */
  readonly residuals: Float64Array;
}

/** J·x = h */
export interface System {
  readonly precision: SparseMatrix;
  readonly potential: Float64Array;
  readonly diagonal: Float64Array;
  /** The reciprocal roots of the diagonal, which scale it to 1. */
  readonly scales: Float64Array;
  /** h − J·x from what J and h were rounded from, if they were. */
  readonly residualAt?: (x: Float64Array) => Float64Array;
}

export function systemOf(
  precision: SparseMatrix,
  potential: Float64Array,
  residualAt?: System['residualAt'],
): System {
  const diagonal = positiveDiagonal(precision);
  const scales = diagonal.map((value) => 1 / Math.sqrt(value));
  return { precision: withoutZeros(precision), potential, diagonal, scales, residualAt };
}

export const DEFAULT_ITERATIONS = 10_000;

export interface Settings {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly start: Float64Array;
  readonly onIteration?: IterativeOptions['onIteration'];
}

export function checkSettings<T extends IterativeOptions>(
  options: T,
  size: number,
  more: (keyof T & string)[] = [],
): Settings {
  const {
    tolerance = 1e-10,
    maxIterations = DEFAULT_ITERATIONS,
    start,
  } = checkOptions(options, ['tolerance', 'maxIterations', 'start', 'onIteration', ...more]);
  return {
    tolerance: checkPositive(tolerance, 'tolerance'),
    maxIterations: checkCount(maxIterations, 'maxIterations'),
    start: start === undefined ? new Float64Array(size) : checkVector(start, size, 'start'),
    onIteration: checkCallback(options.onIteration, 'onIteration'),
  };
}
