import { countRemedy, type Family } from './family.js';
import { factorialRest } from './stirling.js';

/** With the logit link. */
export const binomial: Family = {
  remedy: (y, trials) => countRemedy(y) ?? (y > trials ? `pass at most its ${trials} trials` : undefined),
  guess: (y, trials) => Math.log((y + 0.5) / (trials - y + 0.5)),
  given: () => (y, trials, eta) => {
    const [p, q] = [1 / (1 + Math.exp(-eta)), 1 / (1 + Math.exp(eta))];
    const share = (count: number, chance: number) =>
      count && count * Math.log((trials * chance) / count) - factorialRest(count);
    const weight = trials * p * q;
    return {
      log: factorialRest(trials) + share(y, p) + share(trials - y, q),
      score: y * q - (trials - y) * p,
      weight,
      weightDerivative: weight * (q - p),
    };
  },
};
