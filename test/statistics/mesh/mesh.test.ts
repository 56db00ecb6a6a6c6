import { expect, test } from 'vitest';
import { autoregressive, fitLatentModel, matern, Mesh, separable } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { forAll, randomSource, range, settings } from '../../support/models.js';

const SQUARE = [
  [0, 0],
  [2, 0],
  [0, 2],
  [2, 2],
];

function smallestAngle({ vertices, triangles }) {
  const angle = (a, b, c) =>
    Math.acos(
      [0, 1].reduce((sum, k) => sum + (b[k] - a[k]) * (c[k] - a[k]), 0) /
        Math.hypot(b[0] - a[0], b[1] - a[1]) /
        Math.hypot(c[0] - a[0], c[1] - a[1]),
    );
  return triangles.reduce(
    (least, t) =>
      Math.min(least, ...range(3).map((k) => angle(...range(3).map((j) => vertices[t[(k + j) % 3]])))),
    Infinity,
  );
}

test('a mesh around any points is valid, well shaped, covers its margin, and interpolates planes', () =>
  forAll(settings(30), ({ size, density }, random) => {
    const [tilt, thickness] = [random(), density < 0.5 ? 0 : density];
    const points = range(size)
      .map(() => random())
      .map((x) => [x, tilt * x + thickness * random()]);
    const [spacing, margin] = [0.1 + 0.05 * random(), 10 ** (1.5 * random())];
    const mesh = Mesh.around([...points, points[0], points[0].map((x) => x + 1e-15)], { spacing, margin });
    expect(Mesh.of(mesh.vertices, mesh.triangles).triangles).toEqual(mesh.triangles);
    expect(smallestAngle(mesh)).toBeGreaterThan(Math.PI / 6 - 1e-6);
    const asked = [
      ...points,
      ...points.map(([x, y], k) => [x + margin * Math.cos(k), y + margin * Math.sin(k)]),
      ...mesh.vertices,
    ];
    const plane = ([x, y]) => 1 + 2 * x - 3 * y;
    expectClose(mesh.projector(asked).multiply(mesh.vertices.map(plane)), asked.map(plane), 1e-12);
  }));

test('a wide margin adds few vertices, and the defaults take any points', () => {
  const [narrow, wide] = [2, 200].map((margin) => Mesh.around(SQUARE, { spacing: 0.02, margin }).size);
  expect([narrow > 10_000, wide < 1.1 * narrow]).toEqual([true, true]);
  for (const points of [
    SQUARE,
    [[5.4e6, 1]],
    [
      [1, 1],
      [1, 1],
    ],
    [
      [0, 0],
      [0, 1e-9],
    ],
  ])
    expect(Mesh.around(points).projector(points).rows).toBe(points.length);
});

test('the field has the Matérn covariance, in any unit and far from the origin', () => {
  // x·K₁(x), by the integral of exp(−x·cosh t)·cosh t.
  const correlation = (x) =>
    x *
    0.01 *
    range(1500).reduce(
      (sum, k) => sum + Math.exp(-x * Math.cosh(0.01 * k + 0.005)) * Math.cosh(0.01 * k + 0.005),
      0,
    );
  const distances = [0.2, 0.5, 1];
  const [near, far] = [
    [1, 0],
    [1000, 5.4e6],
  ].map(([unit, origin]) => {
    const place = (points) => points.map((point) => point.map((x) => origin + unit * x));
    const mesh = Mesh.around(place(SQUARE), { spacing: 0.025 * unit, margin: 2 * unit });
    const [first, ...others] = mesh
      .projector(place([0, ...distances].map((d) => [0.5 + 0.6 * d, 0.5 + 0.8 * d])))
      .to2DArray();
    return matern(mesh, { range: unit, sd: 2 }).varianceOf([
      first,
      ...others.map((row) => row.map((weight, v) => weight - first[v])),
    ]);
  });
  expectClose(near, [4, ...distances.map((d) => 8 * (1 - correlation(Math.sqrt(8) * d)))], 0.01);
  expectClose(far, near, 1e-8);
});

test('a mesh from elsewhere, in either orientation', () => {
  const [left, right] = [
    [
      [0, 1, 2],
      [1, 3, 2],
    ],
    [
      [0, 1, 2],
      [2, 3, 1],
    ],
  ].map((triangles) => Mesh.of(SQUARE, triangles));
  expectClose(matern(left, { range: 1, sd: 1 }).precision, matern(right, { range: 1, sd: 1 }).precision);
  expectClose(
    right.projector([
      [1, 1],
      [2, 2],
      [0, 0.5],
    ]),
    [
      [0, 0.5, 0.5, 0],
      [0, 0, 0, 1],
      [0.75, 0, 0.25, 0],
    ],
  );
  const field = matern(left, { range: 1, sd: 1 });
  expectClose(
    separable(field, autoregressive(2, { coefficients: 0.5 })).marginals().variance,
    Array.from(field.marginals().variance, (value) => [value / 0.75, value / 0.75]),
  );
});

test.each(['gaussian', 'poisson'])('a %s fit finds the range and the sd of a simulated field', (family) => {
  const random = randomSource(2);
  const points = range(1500).map(() => [5.4e6 + 4000 * random(), 4000 * random()]);
  const mesh = Mesh.around(points, { spacing: 250, margin: 2000 });
  const matrix = mesh.projector(points);
  const truth = matrix.multiply(matern(mesh, { range: 1200, sd: 0.7 }).sample({ seed: 1 })[0]);
  const count = (mean) => range(2000).filter(() => Math.abs(random()) < mean / 2000).length;
  const response = Array.from(truth, (value) =>
    family === 'poisson' ? count(Math.exp(2 + value)) : value + 0.3 * random(),
  );
  const fit = fitLatentModel({
    family,
    response,
    fixed: { intercept: 1 },
    effects: {
      field: { prior: (parameters) => matern(mesh, parameters), parameters: { range: 300, sd: 3 }, matrix },
    },
  });
  const { parameters, standardErrors } = fit.effects.field;
  expect([fit.converged, standardErrors.range < 200]).toEqual([true, true]);
  expectClose(
    [(parameters.range - 1200) / standardErrors.range, (parameters.sd - 0.7) / standardErrors.sd],
    [0, 0],
    3,
    1,
  );
});

test.each([
  [
    /points\[1\].* outside/,
    1,
    () =>
      Mesh.of(SQUARE.slice(0, 3), [[0, 1, 2]]).projector([
        [0, 0],
        [1, 1 + 1e-9],
      ]),
  ],
  [
    /points\[1\] has the coordinate NaN/,
    1,
    () =>
      Mesh.around([
        [0, 0],
        [1, NaN],
      ]),
  ],
  [
    /triangles\[0\] has no area/,
    0,
    () =>
      Mesh.of(
        [
          [0.1, 0.1],
          [0.2, 0.3],
          [0.3, 0.5],
        ],
        [[0, 1, 2]],
      ),
  ],
  [/vertices\[3\] is in no triangle/, 3, () => Mesh.of(SQUARE, [[0, 1, 2]])],
  [
    /triangles\[1\] has the vertices/,
    1,
    () =>
      Mesh.of(SQUARE, [
        [0, 1, 2],
        [2, 3, 4],
      ]),
  ],
  [
    /triangles\[1\] overlaps/,
    1,
    () =>
      Mesh.of(SQUARE, [
        [0, 1, 2],
        [0, 1, 3],
      ]),
  ],
])('bad input is named: %s', (message, index, action) => {
  expect(expectRefusal(action, 'INVALID_INPUT', message).indices).toEqual([index]);
});

test('too fine a spacing is refused with its count', () => {
  expectRefusal(
    () => Mesh.around(SQUARE, { spacing: 1e-3, margin: 0 }),
    'LIMIT_EXCEEDED',
    /about 46\d{5} vertices/,
  );
  for (const spacing of [1e-9, 1e-200])
    expectRefusal(() => Mesh.around(SQUARE, { spacing }), 'LIMIT_EXCEEDED', /vertices/);
});
