import { LOG_2PI } from '../../gmrf/moments.js';
import type { Family } from './family.js';

export const gaussian: Family = {
  parameter: 'noiseVariance',
  isQuadratic: true,
  remedy: () => undefined,
  guess: (y) => y,
  given(variance) {
    const [weight, constant] = [1 / variance, -(LOG_2PI + Math.log(variance)) / 2];
    return (y, _trials, eta, rest) => {
      const residual = y - eta - rest;
      const half = (weight * residual * residual) / 2;
      return {
        log: constant - half,
        score: weight * residual,
        weight,
        weightDerivative: 0,
        logSlope: half - 0.5,
      };
    };
  },
};
