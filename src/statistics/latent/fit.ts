import { forEachEntry, maxNorm } from '../../algebra/index.js';
import { checkCallback, checkCount, checkOptions } from '../../core/arguments.js';
import { show, showList } from '../../core/errors.js';
import { EXECUTION_OPTIONS } from '../../core/execution.js';
import { RADIANS } from './correlated.js';
import type { LatentFit } from './fitted.js';
import { LatentPoint } from './objective.js';
import type { LatentOptions } from './options.js';
import { checkLatentProblem, type LatentProblem } from './problem.js';
import { coordinateLabels } from './reported.js';
import { resultOf } from './result.js';
import { type Maximum, Search } from './search.js';
import { startOf } from './start.js';

/** Names the parts of the model that have at least a tenth of the direction in which the estimate diverges. */
function separationReason({ names, priors, data }: LatentProblem, divergence: Float64Array): string {
  const reach = new Float64Array(divergence.length);
  forEachEntry(
    data.design,
    (_i, j, value) => (reach[j] = Math.max(reach[j], Math.abs(value * divergence[j]))),
  );
  const parts = [...names.fixed.map((name, first) => ({ name, first, size: 1 })), ...priors];
  const blamed = parts.filter(
    ({ first, size }) => maxNorm(reach.subarray(first, first + size)) > maxNorm(reach) / 10,
  );
  return `There is no estimate, because of separation: ${showList(blamed.map(({ name }) => name))} can fit some responses ever better by growing without end, as where a group has only zeros. Leave such a column out, or make it an effect with a proper prior.`;
}

function searchReason(
  problem: LatentProblem,
  { failure, iterations }: Maximum<LatentPoint>,
): string | undefined {
  if (!failure) return undefined;
  const label = show(coordinateLabels(problem)[failure.coordinate]);
  return {
    iterations: `After ${iterations} steps the likelihood still rises, most of all with ${label}; allow more (maxIterations), or give better start values.`,
    stalled: `The likelihood rises with ${label} up to where it can no longer be computed; check whether the model fits the data exactly, or give that parameter bounds.`,
    unbounded: `The likelihood rises without end as ${label} goes to an end of its range; check whether the model fits the data exactly.`,
  }[failure.kind];
}

/**
 * Fits a latent Gaussian model: fixed columns and random effects, whose parameters maximize the restricted
 * likelihood. For Gaussian data that is exact REML, and otherwise it is Laplace's approximation.
 *
 * Beside an intercept, an intrinsic effect sums to zero on each connected component. Its other null directions stay
 * free, unless a fixed column or an earlier effect duplicates them.
 * @throws `INVALID_INPUT` with the row or the name. A search that fails gives `converged: false` and its `reason`.
 *
 * @example
 * ```js
 * import { fitLatentModel } from 'pathsum';
 *
 * const fit = fitLatentModel({
 *   response: [1, 3, 6, 8, 2, 4],
 *   fixed: { intercept: 1 },
 *   effects: { group: { groups: ['a', 'a', 'b', 'b', 'c', 'c'] } },
 * });
 * [fit.fixed.intercept.mean, fit.noiseVariance.toFixed(3)]; // → [4, '2.000']
 * ```
 * @category Latent models
 */
export function fitLatentModel(options: LatentOptions): LatentFit {
  const { maxIterations = 200, onProgress } = checkOptions(options, [
    'response',
    'family',
    'offset',
    'trials',
    'noiseVariance',
    'fixed',
    'effects',
    'maxIterations',
    ...EXECUTION_OPTIONS,
  ]);
  checkCount(maxIterations, 'maxIterations');
  checkCallback(onProgress, 'onProgress');
  const problem = checkLatentProblem(options);
  const start = startOf(problem);
  if (start.mode.divergence)
    return resultOf(
      problem,
      { point: start, iterations: 0, standardError: () => NaN, held: [] },
      separationReason(problem, start.mode.divergence),
    );

  let steps = 0;
  const searchFrom = (point: LatentPoint) =>
    new Search(point, (coordinates, near) => near.trialAt(coordinates), problem.angles).run(
      maxIterations,
      (_, { value }) => {
        steps++;
        onProgress?.({ iteration: steps, logLikelihood: value });
      },
    );
  let maximum = searchFrom(start);
  // Where two axes of an effect have no variance, their angle has no gradient, and a direction between them may have
  // been missed. One more search starts there.
  for (const { first, planes } of problem.axes.values()) {
    const isHeld = (axis: number) => maximum.held.includes(first.precision + axis);
    const k = planes.findIndex((plane) => plane.every(isHeld));
    if (k < 0) continue;
    const { coordinates } = maximum.point;
    const turned = start.coordinates.map((value, j) => (problem.angles.includes(j) ? coordinates[j] : value));
    turned[first.angle + k] += Math.PI / 4 / RADIANS;
    const other = searchFrom(new LatentPoint(problem, turned));
    if (!other.failure && other.point.value > maximum.point.value) maximum = other;
  }
  return resultOf(problem, { ...maximum, iterations: steps }, searchReason(problem, maximum));
}
