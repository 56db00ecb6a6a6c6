import { doubleDoubleRing, resolve } from '../../algebra/index.js';
import { checkList, checkOptions, checkSize, checkVector } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { Assembly } from '../arithmetic/sparse.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { prior, type PriorOptions } from './prior.js';

/**
 * The first values have fewer before them. Levinson's recursion, run backwards, gives the predictor from each number
 * of them, and the precision of its error. Near a unit root it cancels, so it runs in double-double.
 */
function predictorsOf(coefficients: Float64Array): { phi: number[]; weight: number }[] {
  const ring = resolve(doubleDoubleRing);
  const predictors = [{ phi: Array.from(coefficients, (value) => doubleDoubleRing.of(value)), weight: 1 }];
  for (let p = coefficients.length; p > 0; p--) {
    const { phi, weight } = predictors[0];
    const rest = ring.mulAdd(ring.one(1), phi[p - 1], phi[p - 1], -1);
    if (!(rest.hi > 0))
      throw invalidInput(
        `The coefficients give no stationary process: at lag ${p} the partial correlation is ${phi[p - 1].hi}. Pass smaller ones, or use randomWalk.`,
      );
    const shorter = phi
      .slice(0, -1)
      .map((value, k) =>
        ring.mulAdd(null, ring.mulAdd(value, phi[p - 1], phi[p - 2 - k], 1), ring.inv(rest), 1),
      );
    predictors.unshift({ phi: shorter, weight: weight * rest.hi });
  }
  return predictors.map(({ phi, weight }) => ({ phi: phi.map(({ hi }) => hi), weight }));
}

/**
 * The stationary sequence x[t] = φ₁·x[t − 1] + … + φₚ·x[t − p] + noise, whose noise has the given precision.
 * @category Models
 */
export function autoregressive(
  size: number,
  options: PriorOptions & {
    /** φ₁ … φₚ, or φ₁ alone. */
    coefficients: number | ArrayLike<number>;
  },
): Gmrf {
  checkSize(size, 'size', 1);
  const { coefficients } = checkOptions(options, ['coefficients', 'precision', 'scale']);
  const list = typeof coefficients === 'number' ? [coefficients] : checkList(coefficients, 'coefficients');
  const predictors = predictorsOf(checkVector(list, list.length, 'coefficients'));
  const innovations = new Assembly();
  const factors = new Float64Array(size).map((_, t) => {
    const { phi, weight } = predictors[Math.min(t, list.length)];
    innovations.add(t, t, 1);
    phi.forEach((value, k) => innovations.add(t, t - 1 - k, -value));
    return weight;
  });
  return prior({ rows: innovations.build(size), factors }, {}, options);
}
