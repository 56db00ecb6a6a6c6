import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import {
  autoregressive,
  independent,
  seasonal,
  separable,
  besag,
  Graph,
  randomWalk,
  SparseMatrix,
  thinMembrane,
  thinPlate,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { normalLogDensity, spectrum } from '../../support/dense-gaussian.js';
import { grid, range, table } from '../../support/models.js';

const geometricMean = (values) => Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length);

test.each([
  ['a first-order walk', randomWalk(9, { order: 1, precision: 3 }), 1],
  ['a second-order walk', randomWalk(9, { order: 2, precision: 3, scale: true }), 2],
  ['an uneven walk', randomWalk(5, { positions: [0, 0.1, 2, 2.5, 7], scale: true }), 1],
  ['an uneven second-order walk', randomWalk(5, { order: 2, positions: [0, 0.7, 2, 2.5, 7] }), 2],
  ['a season', seasonal(11, { period: 4, precision: 2 }), 3],
  ['independent variables', independent(3, { precision: 2 }), 0],
  ['a walk times a walk', separable(randomWalk(4, { order: 2 }), randomWalk(3)), 8],
  [
    'an autoregression times a membrane',
    separable(autoregressive(3, { coefficients: 0.5 }), thinMembrane(2, 2)),
    3,
  ],
  ['a membrane', thinMembrane(3, 4), 1],
  ['a plate', thinPlate(4, 5, { precision: 2 }), 3],
  ['a plate of one row', thinPlate(1, 6), 2],
  [
    'a map with an island',
    besag(
      Graph.fromEdges(6, [
        [0, 3],
        [3, 5],
        [1, 4],
      ]),
      { scale: true },
    ),
    2,
  ],
])('%s has the moments and density of the pseudo-inverse', (_, model, nullity) => {
  const { inverse, rank } = spectrum(new Matrix(model.precision.to2DArray()));
  expect([model.nullSpace.rows, model.size - rank]).toEqual([nullity, nullity]);
  expectClose(model.covariance(range(model.size)), inverse);
  for (const method of ['cholesky', 'path-sum'])
    expectClose(model.marginals({ method }).variance, inverse.diag());
  const x = range(model.size).map(Math.sin);
  expectClose(model.logDensity(x), normalLogDensity(x, model.mean(), inverse));
});

test('the second-order walk has no jitter in it, at any length', () => {
  expectClose(geometricMean(randomWalk(100, { order: 2 }).marginals().variance), 1713.15338, 1e-8);
  expectClose(geometricMean(randomWalk(500, { order: 2 }).marginals().variance), 214030.451, 1e-8);
  // The trace of the pseudo-inverse is (n² − 4)(n² + 5) / 420.
  for (const n of [5, 100_000])
    expectClose(
      randomWalk(n, { order: 2 })
        .marginals()
        .variance.reduce((a, b) => a + b),
      ((n * n - 4) * (n * n + 5)) / 420,
      1e-9,
    );
});

test('scale works on each component, and an island has variance 1 / precision', () => {
  const graph = Graph.fromEdges(7, [
    [0, 1],
    [1, 2],
    [2, 3],
    [4, 5],
  ]);
  const { variance } = besag(graph, { scale: true, precision: 4 }).marginals();
  expectClose(
    graph.components().map((members) => geometricMean(members.map((v) => variance[v]))),
    [0.25, 0.25, 0.25],
  );
});

test('thousands of components, of which the data reach some', () => {
  const pairs = range(5000).map((k) => [2 * k, 2 * k + 1]);
  const { mean, variance } = besag(Graph.fromEdges(10_000, pairs))
    .observe({ indices: [0], values: [3], noiseVariance: 2 })
    .marginals();
  expectClose(
    [mean.subarray(0, 4), variance.subarray(0, 4), variance.at(-1)],
    [3, 3, 0, 0, 2, 3, 0.25, 0.25, 0.25],
  );
});

test('data fix a trend one direction at a time', () => {
  const seen = (indices) =>
    randomWalk(50, { order: 2 }).observe({
      indices,
      values: indices.map((i) => 2 * i + 1),
      noiseVariance: 1,
    });
  expect([[7], [7, 7], [7, 8]].map((indices) => seen(indices).nullSpace.rows)).toEqual([1, 1, 0]);
  expect(seen([7]).observe({ indices: [7], values: [0], noiseVariance: 1 }).nullSpace.rows).toBe(1);
  expectClose(
    seen([7, 30]).mean(),
    range(50).map((i) => 2 * i + 1),
    1e-9,
  );
});

test('grids number their cells row by row', () => {
  expectClose(thinMembrane(4, 4).precision, grid(4, 0));
  expect(thinMembrane(2, 3).markovBlanket(1)).toEqual([0, 2, 4]);
  expect([0, 1, 2, 6].map((offset) => thinPlate(5, 5).precision.get(12, 12 + offset))).toEqual([
    20, -8, 1, 2,
  ]);
});

test('an autoregression is stationary from its first value', () => {
  expectClose(
    autoregressive(5, { coefficients: -0.6, precision: 2 }).covariance(range(5)),
    table(5, 5, (i, j) => (-0.6) ** Math.abs(i - j) / (2 * 0.64)),
  );
  const [a, b] = [0.5, 0.3];
  const correlations = [1, a / (1 - b)];
  for (let k = 2; k < 6; k++) correlations.push(a * correlations[k - 1] + b * correlations[k - 2]);
  expectClose(
    autoregressive(6, { coefficients: [a, b], scale: true }).covariance(range(6)),
    table(6, 6, (i, j) => correlations[Math.abs(i - j)]),
  );
  expectRefusal(() => autoregressive(5, { coefficients: [0.7, 0.4] }), 'INVALID_INPUT', /stationary/);
  expectRefusal(() => randomWalk(5, { order: 3 }), 'INVALID_INPUT', /order/);
});

test("besag ignores the diagonal in a matrix's graph", () => {
  // prettier-ignore
  const graph = SparseMatrix.from([[5, 2, 0], [2, 0, 0], [0, 0, 7]]).graph();
  // prettier-ignore
  expect(besag(graph).precision.to2DArray()).toEqual([[1, -1, 0], [-1, 1, 0], [0, 0, 1]]);
});

test('a walk at even positions is the plain one, in the unit of the step', () => {
  for (const order of [1, 2])
    expectClose(
      randomWalk(6, { order, positions: range(6).map((i) => 5.4e6 + 2 * i) }).precision,
      randomWalk(6, { order, precision: 2 ** (1 - 2 * order) }).precision,
    );
  expectRefusal(() => randomWalk(3, { positions: [0, 2, 2] }), 'INVALID_INPUT', /positions\[2\]/);
});

test('a separable prior has the Kronecker product of the covariances', () => {
  const factors = [
    autoregressive(3, { coefficients: 0.5 }),
    randomWalk(4, { precision: 3 }),
    independent(3).constrain({ matrix: [[1, 2, 1]], values: [0] }),
  ];
  for (const [a, b] of factors.flatMap((first) => factors.map((second) => [first, second])))
    expectClose(
      separable(a, b).covariance(range(a.size * b.size)),
      a.covariance(range(a.size)).kroneckerProduct(b.covariance(range(b.size))),
    );
  expectRefusal(
    () => separable(factors[0].observe({ indices: [0], values: [1], noiseVariance: 1 }), factors[1]),
    'INVALID_INPUT',
    /first prior has a mean/,
  );
});
