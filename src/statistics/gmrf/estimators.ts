// The iterative methods on a model.
import {
  asDoubleDoubles,
  type BeliefPropagationResult,
  type ConjugateGradientOptions,
  type EmbeddedTreesOptions,
  type EmbeddedTreesResult,
  type IterativeOptions,
  type IterativeResult,
  type RateBounds,
  rateBounds,
  rateOfTrees,
  solveByConjugateGradient,
  solveByJacobi,
  solveByMessages,
  solveByTrees,
  type System,
  systemOf,
  type TreeOptions,
} from '../../algebra/index.js';
import { type Gmrf, viewOf } from './gmrf.js';
import { residualAt } from './specification.js';

function systemFor(model: Gmrf, method: string): System {
  const { spec } = viewOf(model).proper(method);
  return systemOf(
    spec.precision,
    residualAt(spec, spec.terms).hi,
    (x) => residualAt(spec, spec.terms, asDoubleDoubles(x)).hi,
  );
}

/**
 * The mean by the Gauss-Jacobi iteration, whose step k adds the walks of length k − 1. It converges for every
 * walk-summable model.
 * @category Walk-sums
 */
export function gaussJacobi(model: Gmrf, options: IterativeOptions = {}): IterativeResult {
  return solveByJacobi(systemFor(model, 'gaussJacobi'), options);
}

/**
 * The mean by conjugate gradients, which converge for every positive definite model.
 *
 * @example
 * ```js
 * import { conjugateGradient, Gmrf } from 'pathsum';
 *
 * const model = new Gmrf({ precision: [[2, -1], [-1, 2]], potential: [3, 0] });
 * conjugateGradient(model).mean; // → [2, 1]
 * ```
 * @category Walk-sums
 */
export function conjugateGradient(model: Gmrf, options: ConjugateGradientOptions = {}): IterativeResult {
  return solveByConjugateGradient(systemFor(model, 'conjugateGradient'), options);
}

/**
 * Gaussian belief propagation. On a forest one iteration is exact. With cycles the means are exact if it converges,
 * as it does for every walk-summable model, but **the variances are approximate**.
 * @category Walk-sums
 */
export function beliefPropagation(model: Gmrf, options: IterativeOptions = {}): BeliefPropagationResult {
  return solveByMessages(systemFor(model, 'beliefPropagation'), options);
}

/**
 * The mean, and on request the exact variances, by solving spanning trees of the model over and over. Each tree is
 * prepared once, as a path-sum.
 *
 * @example
 * ```js
 * import { embeddedTrees, Gmrf } from 'pathsum';
 *
 * const triangle = new Gmrf({ precision: [[3, -1, -1], [-1, 3, -1], [-1, -1, 3]] });
 * embeddedTrees(triangle, { variances: true }).variance; // → [0.5, 0.5, 0.5]
 * ```
 * @category Walk-sums
 */
export function embeddedTrees(model: Gmrf, options: EmbeddedTreesOptions = {}): EmbeddedTreesResult {
  return solveByTrees(systemFor(model, 'embeddedTrees'), options);
}

/**
 * The factor by which {@link embeddedTrees} shrinks the error in each iteration, in the long run: the spectral radius
 * of J_T⁻¹·K, or for several trees the root of that of their product. Below 1 it converges. On a large model the
 * value is an estimate.
 * @category Walk-sums
 */
export function embeddedTreesRate(model: Gmrf, options: TreeOptions = {}): number {
  return rateOfTrees(systemFor(model, 'embeddedTreesRate'), options);
}

/**
 * The bounds of Wainwright, Sudderth and Willsky on {@link embeddedTreesRate}, for one tree and its semidefinite cutting
 * matrix K, with J scaled to a unit diagonal. On a large model their eigenvalues are estimates.
 * @category Walk-sums
 */
export function embeddedTreesRateBounds(model: Gmrf, options: Omit<TreeOptions, 'cutting'> = {}): RateBounds {
  return rateBounds(systemFor(model, 'embeddedTreesRateBounds'), options);
}
