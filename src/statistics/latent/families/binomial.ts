import { countRemedy, type Family } from './family.js';
import { factorialRest } from './stirling.js';

/** The part of the log probability that belongs to `count` outcomes, of which `expected` are expected. */
function logShare(count: number, expected: number): number {
  return count && count * Math.log(expected / count) - factorialRest(count);
}

/** With the logit link. */
export const binomial: Family = {
  remedy: (y, trials) => countRemedy(y) ?? (y > trials ? `pass at most its ${trials} trials` : undefined),
  guess: (y, trials) => Math.log((y + 0.5) / (trials - y + 0.5)),
  given: () => (y, trials, eta) => {
    const odds = Math.exp(-Math.abs(eta));
    const larger = 1 / (1 + odds);
    const p = eta < 0 ? odds * larger : larger;
    const q = eta < 0 ? larger : odds * larger;
    const weight = trials * p * q;
    return {
      log:
        trials === 1
          ? Math.log(y ? p : q)
          : factorialRest(trials) + logShare(y, trials * p) + logShare(trials - y, trials * q),
      score: y * q - (trials - y) * p,
      weight,
      weightDerivative: weight * (q - p),
    };
  },
};
