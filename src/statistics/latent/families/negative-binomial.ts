import { countRemedy, type Family } from './family.js';
import { factorialRest, stirlingRest, stirlingSlope } from './stirling.js';

/** With the log link, and the variance μ + μ²/size. */
export const negativeBinomial: Family = {
  parameter: 'size',
  remedy: countRemedy,
  guess: (y) => Math.log(y + 0.5),
  given(size) {
    const [rest, restSlope] = [stirlingRest(size), stirlingSlope(size)];
    return (y, _trials, eta) => {
      const mean = Math.exp(eta);
      const [p, q] = [mean / (size + mean), size / (size + mean)];
      // log((size + y) / (size + μ)), which stays accurate as the size grows towards Poisson's limit.
      const ratio = Math.log1p((y - mean) / (size + mean));
      const weight = (y + size) * p * q;
      return {
        log:
          (size + y) * ratio +
          (y &&
            y * (eta - Math.log(y)) -
              Math.log1p(y / size) / 2 +
              stirlingRest(y + size) -
              rest -
              factorialRest(y)),
        score: (y - mean) * q,
        weight,
        weightDerivative: weight * (q - p),
        logSlope:
          size * (ratio + (y && stirlingSlope(y + size) - restSlope)) + y / (2 * (y + size)) + (mean - y) * q,
        scoreSlope: (y - mean) * p * q,
        weightSlope: p * q * (y * (p - q) + 2 * size * p),
      };
    };
  },
};
