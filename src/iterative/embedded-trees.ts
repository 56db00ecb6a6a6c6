// Wainwright, Sudderth and Willsky, "Tree-Based Modeling and Estimation of Gaussian Processes on Graphs with Cycles".
import { checkFlag, checkOptions } from '../arguments.js';
import { addScaled, scaleEach } from '../dense/vector.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { multiply } from '../matrix/sparse.js';
import {
  checkSettings,
  iterate,
  systemOf,
  type IterativeOptions,
  type IterativeResult,
  type Settings,
  type System,
} from './iteration.js';
import { spectralRadius } from './spectrum.js';
import { prepareTrees, type Splitting, type TreeOptions } from './splitting.js';

/**
 * The options of {@link embeddedTrees}.
 * @category Walk-sums
 */
export interface EmbeddedTreesOptions extends IterativeOptions, TreeOptions {
  /** Also compute the exact variances, by one more run of the iteration for each cut edge. */
  variances?: boolean;
}

/**
 * The result of {@link embeddedTrees}. `iterations` and `residuals` are those of the mean.
 * @category Walk-sums
 */
export interface EmbeddedTreesResult extends IterativeResult {
  /** With `variances`, the most iterations that a cut edge took. */
  readonly varianceIterations?: number;
}

/** x ← J_T⁻¹·(K·x + h), which is x + J_T⁻¹·(h − J·x), with each tree in turn. */
function solve(system: System, settings: Settings, trees: Splitting[]): IterativeResult {
  let turn = 0;
  return iterate(system, settings, {
    step: (x, residual) => addScaled(trees[turn++ % trees.length].inverse.solve(residual), 1, x),
  });
}

/** diag Σ = diag J_T⁻¹ + Σ wᵢ·(J⁻¹uᵢ) ∘ (J_T⁻¹uᵢ), one term at a time so that memory stays linear. */
function variancesOf(system: System, { tolerance, maxIterations }: Settings, trees: Splitting[]) {
  const [first] = trees;
  const variance = first.inverse.diagonal();
  let varianceIterations = 0;
  for (const [weight, s, t, a, b] of first.terms()) {
    const u = new Float64Array(variance.length);
    [u[s], u[t]] = [a, b];
    const start = new Float64Array(u.length);
    const { mean, converged, iterations } = solve(
      { ...system, potential: u },
      { tolerance, maxIterations, start },
      trees,
    );
    varianceIterations = Math.max(varianceIterations, iterations);
    if (!converged) return { converged, varianceIterations };
    addScaled(variance, weight, scaleEach(mean, first.inverse.solve(u)));
  }
  return { variance, varianceIterations };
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
  const system = systemOf(model, 'embeddedTrees');
  const settings = checkSettings(options, model.size, ['trees', 'cutting', 'partition', 'variances']);
  const wantsVariances = checkFlag(options.variances, 'variances');
  const trees = prepareTrees(system, options);
  const result = solve(system, settings, trees);
  return wantsVariances && result.converged ? { ...result, ...variancesOf(system, settings, trees) } : result;
}

/**
 * The factor by which {@link embeddedTrees} shrinks the error in each iteration, in the long run: the spectral radius
 * of J_T⁻¹·K, or for several trees the root of that of their product. Below 1 it converges. On a large model the
 * value is an estimate.
 * @category Walk-sums
 */
export function embeddedTreesRate(model: Gmrf, options: TreeOptions = {}): number {
  const system = systemOf(model, 'embeddedTreesRate');
  const trees = prepareTrees(system, checkOptions(options, ['trees', 'cutting', 'partition']));
  const root = system.diagonal.map(Math.sqrt);
  const cycle = (scaled: Float64Array) => {
    const error = scaled.map((value, i) => value / root[i]);
    for (const { inverse } of trees) addScaled(error, -1, inverse.solve(multiply(system.precision, error)));
    return scaleEach(error, root);
  };
  return spectralRadius(cycle, model.size) ** (1 / trees.length);
}
