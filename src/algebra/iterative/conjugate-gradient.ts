import { checkChoice } from '../../core/arguments.js';
import { PathSumError } from '../../core/errors.js';
import {
  addScaled,
  dot,
  indexOfLargest,
  maxNorm,
  nearestPowerOfTwo,
  scale,
  scaleEach,
} from '../dense/vector.js';
import { multiply } from '../matrix/sparse.js';
import { iterate, type Method } from './iterate.js';
import { checkSettings, type IterativeOptions, type IterativeResult, type System } from './iteration.js';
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

export function solveByConjugateGradient(system: System, options: ConjugateGradientOptions): IterativeResult {
  const settings = checkSettings(options, system.diagonal.length, ['preconditioner']);
  const kind = checkChoice(
    options.preconditioner ?? 'diagonal',
    ['none', 'diagonal', 'tree'],
    'preconditioner',
  );
  return iterate(system, settings, conjugateGradientMethod(system, kind));
}

export function conjugateGradientMethod(system: System, preconditioner: string): Method {
  const precondition = preconditionerOf(system, preconditioner);
  return (_start, residual) => {
    const direction = new Float64Array(residual.length);
    // The recurrence keeps its own residual, in a unit that keeps its squares in range.
    const unit = nearestPowerOfTwo(maxNorm(residual));
    scale(residual, 1 / unit);
    let previous = Infinity;
    return {
      step(x) {
        const z = precondition(residual);
        const energy = dot(residual, z);
        // Below this the squares underflow, so the recurrence can make no more progress.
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
    };
  };
}
