// Laplace's approximation by dense textbook formulas, with the derivatives of the family taken by differences.

import { CholeskyDecomposition, Matrix, solve } from 'ml-matrix';
import { spectrum } from '../../support/dense-gaussian.js';
import { range } from '../../support/models.js';

const logRising = (from, count) => range(count).reduce((sum, k) => sum + Math.log(from + k), 0);

export const LOG_DENSITIES = {
  gaussian: (y, eta, variance) => -(Math.log(2 * Math.PI * variance) + (y - eta) ** 2 / variance) / 2,
  poisson: (y, eta) => y * eta - Math.exp(eta) - logRising(1, y),
  binomial: (y, eta, _, trials) =>
    logRising(trials - y + 1, y) - logRising(1, y) + y * eta - trials * Math.log(1 + Math.exp(eta)),
  'negative-binomial': (y, eta, size) =>
    logRising(size, y) -
    logRising(1, y) +
    size * Math.log(size) +
    y * eta -
    (size + y) * Math.log(size + Math.exp(eta)),
};

/** For η = A·x with x of precision Q, flat where that is singular. */
export function denseLaplace(logDensity, response, A, Q) {
  const step = 0.01;
  let [x, H] = [Matrix.zeros(A.columns, 1), Q];
  for (let count = 0; count < 30; count++) {
    const values = A.mmul(x)
      .to1DArray()
      .map((eta, i) => [-2, -1, 0, 1, 2].map((k) => logDensity(response[i], eta + k * step)));
    const scores = values.map(([a, b, , d, e]) => (a - 8 * b + 8 * d - e) / (12 * step));
    const weights = values.map(([a, b, c, d, e]) => (a - 16 * b + 30 * c - 16 * d + e) / (12 * step * step));
    H = A.transpose().mmul(A.clone().mulColumnVector(weights)).add(Q);
    const change = solve(H, A.transpose().mmul(Matrix.columnVector(scores)).sub(Q.mmul(x)));
    x = x.add(change.div(Math.max(1, A.mmul(change).abs().max())));
  }
  const { logDeterminant, rank } = spectrum(Q);
  const fit = A.mmul(x)
    .to1DArray()
    .reduce((sum, eta, i) => sum + logDensity(response[i], eta), 0);
  const logRoot = new CholeskyDecomposition(H).lowerTriangularMatrix
    .diag()
    .reduce((sum, value) => sum + Math.log(value), 0);
  return {
    x,
    H,
    logLikelihood:
      fit -
      x.dot(Q.mmul(x)) / 2 +
      logDeterminant / 2 -
      logRoot +
      ((A.columns - rank) * Math.log(2 * Math.PI)) / 2,
  };
}
