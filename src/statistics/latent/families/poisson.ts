import { countRemedy, type Family } from './family.js';
import { factorialRest } from './stirling.js';

/** With the log link. */
export const poisson: Family = {
  remedy: countRemedy,
  guess: (y) => Math.log(y + 0.5),
  given: () => (y, _trials, eta) => {
    const [mean, excess] = [Math.exp(eta), eta - Math.log(y)];
    return {
      log: y === 0 ? -mean : y * (excess - Math.expm1(excess)) - factorialRest(y),
      score: y - mean,
      weight: mean,
      weightDerivative: mean,
    };
  },
};
