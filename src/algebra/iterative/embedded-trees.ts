// Wainwright, Sudderth and Willsky, "Tree-Based Modeling and Estimation of Gaussian Processes on Graphs with Cycles".
import { checkFlag, checkOptions } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { addScaled, scaleEach } from '../dense/vector.js';
import { cholesky } from '../factorization/cholesky.js';
import { multiply } from '../matrix/sparse.js';
import { iterate, type Method } from './iterate.js';
import {
  checkSettings,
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
function cycling(trees: Splitting[]): Method {
  return () => {
    let turn = 0;
    return { step: (x, residual) => addScaled(trees[turn++ % trees.length].inverse.solve(residual), 1, x) };
  };
}

/** diag Σ = diag J_T⁻¹ + Σ wᵢ·(J⁻¹uᵢ) ∘ (J_T⁻¹uᵢ), one term at a time so that memory stays linear. */
function variancesOf(
  system: System,
  { tolerance, maxIterations }: Settings,
  first: Splitting,
  method: Method,
) {
  const variance = first.inverse.diagonal();
  let varianceIterations = 0;
  for (const [weight, s, t, a, b] of first.terms()) {
    const u = new Float64Array(variance.length);
    [u[s], u[t]] = [a, b];
    const start = new Float64Array(u.length);
    const { mean, converged, iterations } = iterate(
      { ...system, potential: u, residualAt: undefined },
      { tolerance, maxIterations, start },
      method,
    );
    varianceIterations = Math.max(varianceIterations, iterations);
    if (!converged) return { converged, varianceIterations };
    addScaled(variance, weight, scaleEach(mean, first.inverse.solve(u)));
  }
  return { variance, varianceIterations };
}

export function solveByTrees(system: System, options: EmbeddedTreesOptions): EmbeddedTreesResult {
  const settings = checkSettings(options, system.diagonal.length, [
    'trees',
    'cutting',
    'partition',
    'variances',
  ]);
  const wantsVariances = checkFlag(options.variances, 'variances');
  const trees = prepareTrees(system, options);
  const method = cycling(trees);
  const result = iterate(system, settings, method, wantsVariances);
  return wantsVariances && result.converged
    ? { ...result, ...variancesOf(system, settings, trees[0], method) }
    : result;
}

export function rateOfTrees(system: System, options: TreeOptions): number {
  const trees = prepareTrees(system, checkOptions(options, ['trees', 'cutting', 'partition']));
  const root = system.diagonal.map(Math.sqrt);
  const cycle = (scaled: Float64Array) => {
    const error = scaled.map((value, i) => value / root[i]);
    for (const { inverse } of trees) addScaled(error, -1, inverse.solve(multiply(system.precision, error)));
    return scaleEach(error, root);
  };
  return spectralRadius(cycle, system.diagonal.length) ** (1 / trees.length);
}

/**
 * The result of {@link embeddedTreesRateBounds}.
 * @category Walk-sums
 */
export interface RateBounds {
  /** λmax(K) / (λmax(K) + λmax(J)) */
  readonly lower: number;
  /** λmax(K) / (λmax(K) + λmin(J)) */
  readonly upper: number;
}

export function rateBounds(system: System, options: Omit<TreeOptions, 'cutting'>): RateBounds {
  const trees = prepareTrees(system, checkOptions(options, ['trees', 'partition']));
  if (trees.length > 1)
    throw invalidInput(`The bounds hold for one tree, and there are ${trees.length}; pass one.`);
  const terms = [...trees[0].terms()];
  const cut = (x: Float64Array) => {
    const y = new Float64Array(x.length);
    for (const [weight, s, t, a, b] of terms) {
      const share = weight * (a * x[s] + b * x[t]);
      y[s] += a * share;
      y[t] += b * share;
    }
    return y;
  };
  const factor = cholesky(system.precision);
  const largest = (apply: (x: Float64Array) => Float64Array, power: number) => {
    const scales = system.diagonal.map((value) => value ** power);
    return spectralRadius((x) => scaleEach(apply(scaleEach(x.slice(), scales)), scales), scales.length);
  };
  const [ofCut, ofModel, ofInverse] = [
    largest(cut, -0.5),
    largest((x) => multiply(system.precision, x), -0.5),
    largest((x) => factor.solve(x), 0.5),
  ];
  return { lower: ofCut && ofCut / (ofCut + ofModel), upper: ofCut / (ofCut + 1 / ofInverse) };
}
