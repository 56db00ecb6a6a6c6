import { checkChoice } from '../arguments.js';
import {
  addScaled,
  dot,
  indexOfLargest,
  maxNorm,
  nearestPowerOfTwo,
  scale,
  scaleEach,
} from '../dense/vector.js';
import { PathSumError } from '../errors.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { multiply } from '../matrix/sparse.js';
import {
  checkSettings,
  iterate,
  systemOf,
  type IterativeOptions,
  type IterativeResult,
  type System,
} from './iteration.js';
import { prepareTrees } from './splitting.js';

/**
 * The options of {@link conjugateGradient}.
 * @category Walk-sums
 */
export interface ConjugateGradientOptions extends IterativeOptions {
  /** `'diagonal'` by default. `'tree'` solves a maximum-weight spanning tree by path-sum at each step. */
  preconditioner?: 'none' | 'diagonal' | 'tree';
}

function preconditionerOf(system: System, kind: string): (r: Float64Array) => Float64Array {
  if (kind === 'tree') {
    const [{ inverse }] = prepareTrees(system, {});
    return (r) => inverse.solve(r);
  }
  const reciprocals = system.diagonal.map((value) => (kind === 'none' ? 1 : 1 / value));
  return (r) => scaleEach(r.slice(), reciprocals);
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
  const system = systemOf(model, 'conjugateGradient');
  const settings = checkSettings(options, model.size, ['preconditioner']);
  const precondition = preconditionerOf(
    system,
    checkChoice(options.preconditioner ?? 'diagonal', ['none', 'diagonal', 'tree'], 'preconditioner'),
  );
  const direction = new Float64Array(model.size);
  // The recurrence keeps its own residual, in a unit that keeps its squares in range.
  let residual: Float64Array | undefined;
  let [unit, previous] = [1, Infinity];

  return iterate(system, settings, {
    step(x, trueResidual) {
      if (!residual) unit = nearestPowerOfTwo(maxNorm(trueResidual));
      residual ??= scale(trueResidual, 1 / unit);
      const z = precondition(residual);
      const energy = dot(residual, z);
      if (!(energy > 1e-290)) return undefined;
      addScaled(scale(direction, energy / previous), 1, z);
      const image = multiply(system.precision, direction);
      const curvature = dot(direction, image);
      if (curvature <= 0) {
        const variable = indexOfLargest(direction);
        const message = `The precision is singular or indefinite, most of all at variable ${variable}; check it with cholesky.`;
        throw new PathSumError('NOT_POSITIVE_DEFINITE', message, { indices: [variable] });
      }
      previous = energy;
      addScaled(residual, -energy / curvature, image);
      return addScaled(x.slice(), (unit * energy) / curvature, direction);
    },
  });
}
