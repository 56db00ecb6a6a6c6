// What all iterative methods share: options, result, and the rule for stopping.
import { checkCallback, checkCount, checkOptions, checkPositive, checkVector } from '../arguments.js';
import { addScaled, norm, scaleEach } from '../dense/vector.js';
import { invalidInput, show } from '../errors.js';
import { Gmrf } from '../gmrf/gmrf.js';
import { positiveDiagonal } from '../gmrf/reading.js';
import { withoutZeros } from '../matrix/algebra.js';
import { multiply, type SparseMatrix } from '../matrix/sparse.js';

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
  /** False if the method diverged or ran out of iterations. */
  readonly converged: boolean;
  /** The iterations done. */
  readonly iterations: number;
  /**
   * ‖h − J·x‖ / ‖h‖ at the start and after each iteration: the larger of its values in your units and with J scaled
   * to a unit diagonal, so that no variable hides behind its unit.
   */
  readonly residuals: Float64Array;
}

export interface System {
  readonly precision: SparseMatrix;
  readonly potential: Float64Array;
  readonly diagonal: Float64Array;
}

export function systemOf(model: Gmrf, method: string): System {
  if (!(model instanceof Gmrf)) throw invalidInput(`The model is ${show(model)}; pass a Gmrf.`);
  const { precision, potential } = model.model.proper(method).field;
  return { precision: withoutZeros(precision), potential, diagonal: positiveDiagonal(precision) };
}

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
    maxIterations = 10_000,
    start,
  } = checkOptions(options, ['tolerance', 'maxIterations', 'start', 'onIteration', ...more]);
  return {
    tolerance: checkPositive(tolerance, 'tolerance'),
    maxIterations: checkCount(maxIterations, 'maxIterations'),
    start: start === undefined ? new Float64Array(size) : checkVector(start, size, 'start'),
    onIteration: checkCallback(options.onIteration, 'onIteration'),
  };
}

export interface Method {
  /** The next estimate, as a new vector, or undefined at a breakdown. `residual` is h − J·x, and may be used up. */
  step(x: Float64Array, residual: Float64Array): Float64Array | undefined;
  /** Whether all else that the method computes has converged. */
  isSettled?(): boolean;
}

/** A residual that has grown by this much since the first step is taken to diverge. */
const DIVERGENCE = 1e8;

export function iterate(
  { precision, potential, diagonal }: System,
  settings: Settings,
  method: Method,
): IterativeResult {
  const weights = diagonal.map((value) => 1 / Math.sqrt(value));
  const scratch = new Float64Array(weights.length);
  const sizes = (r: Float64Array) => {
    scratch.set(r);
    return [norm(r), norm(scaleEach(scratch, weights))];
  };
  const residualOf = (x: Float64Array) => addScaled(potential.slice(), -1, multiply(precision, x));

  let mean = settings.start;
  let residual = residualOf(mean);
  const references = sizes(potential.some(Boolean) ? potential : residual);
  const measure = (r: Float64Array) => Math.max(...sizes(r).map((size, k) => size / (references[k] || 1)));
  const residuals = [measure(residual)];
  const isDone = () =>
    residuals[residuals.length - 1] <= settings.tolerance && (method.isSettled?.() ?? true);

  while (!isDone() && residuals.length <= settings.maxIterations) {
    const next = method.step(mean, residual);
    if (!next) break;
    const size = measure((residual = residualOf(next)));
    if (!Number.isFinite(size)) break;
    mean = next;
    residuals.push(size);
    settings.onIteration?.({ iteration: residuals.length - 1, residual: size, mean: mean.slice() });
    if (size > DIVERGENCE * Math.max(1, residuals[0], residuals[1])) break;
  }
  return {
    mean,
    converged: isDone(),
    iterations: residuals.length - 1,
    residuals: Float64Array.from(residuals),
  };
}
