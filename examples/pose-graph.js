// A robot drives once around a circle and sees its start again. Each measurement of one pose (x, y, heading) from
// another is a block row of the Jacobian A, and the 3×3 covariances of the poses are the diagonal of (AᵀA)⁻¹.
import { denseRing, factorize, RingMatrix } from 'pathsum';

const count = 40;
const poses = Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count).map((a) => [
  10 * Math.sin(a),
  -10 * Math.cos(a),
  a,
]);
/** The reciprocal standard deviations of a measurement: 5 cm, and 0.01 radians. */
const whitening = [
  [20, 0, 0],
  [0, 20, 0],
  [0, 0, 100],
];

function measurement([i, j], row) {
  const [x, y, heading] = poses[i];
  const [c, s] = [Math.cos(heading), Math.sin(heading)];
  const [dx, dy] = [poses[j][0] - x, poses[j][1] - y];
  return [
    [
      row,
      i,
      denseRing.mul(whitening, [
        [-c, -s, c * dy - s * dx],
        [s, -c, -c * dx - s * dy],
        [0, 0, -1],
      ]),
    ],
    [
      row,
      j,
      denseRing.mul(whitening, [
        [c, s, 0],
        [-s, c, 0],
        [0, 0, 1],
      ]),
    ],
  ];
}

export function covariances(edges) {
  const anchor = [edges.length, 0, whitening];
  const A = RingMatrix.fromEntries(
    denseRing,
    [edges.length + 1, count],
    [...edges.flatMap(measurement), anchor],
  );
  return factorize(A.transpose().multiply(A)).inverseDiagonal();
}

export const odometry = poses.slice(1).map((_, k) => [k, k + 1]);
for (const edges of [odometry, [...odometry, [count - 1, 0]]])
  console.log(
    `With ${edges.length} measurements, the last pose has x ± ${Math.sqrt(covariances(edges).at(-1).get(0, 0)).toFixed(3)} m.`,
  );
