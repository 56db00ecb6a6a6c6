// A Kalman smoother for x[t] = F·x[t − 1] + noise of covariance Q, seen as y[t] = H·x[t] + noise of covariance R.
// The precision of all states is block tridiagonal, and the smoothed covariances are the diagonal of its inverse.
import { Matrix } from 'ml-matrix';
import { denseRing, pathSum, RingMatrix } from 'pathsum';

const { add, inv, mul, neg } = denseRing;

/** The first state has mean 0 and covariance P0. */
export function smooth({ F, Q, H, R, P0 }, ys) {
  const [back, seen] = [mul(F.transpose(), inv(Q)), mul(H.transpose(), inv(R))];
  const diagonal = ys.map((_, t) => {
    const own = add(inv(t === 0 ? P0 : Q), mul(seen, H));
    return t + 1 < ys.length ? add(own, mul(back, F)) : own;
  });
  const upper = ys.slice(1).map(() => neg(back));
  const lower = upper.map((block) => block.transpose());
  const inverse = pathSum(RingMatrix.blockTridiagonal(denseRing, { diagonal, upper, lower }));
  const means = inverse.solve(ys.map((y) => mul(seen, Matrix.columnVector(y))));
  return { means, covariances: inverse.diagonal() };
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
