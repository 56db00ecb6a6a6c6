// A Kalman smoother for x[t] = F·x[t − 1] + noise of covariance Q, seen as y[t] = H·x[t] + noise of covariance R.
// The precision of all states is block tridiagonal, and the smoothed covariances are the diagonal of its inverse.
import { Matrix } from 'ml-matrix';
import { denseRing, factorize, RingMatrix } from 'pathsum';

/** The first state has mean 0 and covariance P0. */
export function smooth({ F, Q, H, R, P0 }, ys) {
  const band = (blocks, shift = 0) =>
    RingMatrix.fromEntries(
      denseRing,
      ys.length,
      blocks.map((block, t) => [t + shift, t, block]),
    );
  const innovations = band(ys.map(() => Matrix.eye(F.rows))).subtract(
    band(
      ys.slice(1).map(() => F),
      1,
    ),
  );
  const weights = band(ys.map((_, t) => denseRing.inv(t === 0 ? P0 : Q)));
  const sensors = band(ys.map(() => H));
  const gains = sensors.transpose().multiply(band(ys.map(() => denseRing.inv(R))));

  const factor = factorize(
    innovations.transpose().multiply(weights).multiply(innovations).add(gains.multiply(sensors)),
  );
  return {
    means: factor.solve(gains.multiply(ys.map((y) => Matrix.columnVector(y)))),
    covariances: factor.inverseDiagonal(),
  };
}

// A position and a velocity, of which the position is seen.
export const tracker = {
  F: Matrix.from1DArray(2, 2, [1, 1, 0, 1]),
  Q: Matrix.from1DArray(2, 2, [1 / 3, 1 / 2, 1 / 2, 1]).mul(0.01),
  H: Matrix.rowVector([1, 0]),
  R: Matrix.eye(1),
  P0: Matrix.eye(2).mul(100),
};
const { means, covariances } = smooth(tracker, [[0.2], [0.8], [2.3], [2.9], [4.1]]);
console.log(`Velocity ${means[2].get(1, 0).toFixed(2)} ± ${Math.sqrt(covariances[2].get(1, 1)).toFixed(2)}`);
