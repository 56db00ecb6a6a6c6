import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  autoregressive,
  fitCovarianceSelection,
  Gmrf,
  graphicalLasso,
  selectGraph,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  chainEdges,
  definiteMatrix,
  denseInverse,
  forAll,
  grid,
  gridEdges,
  randomSource,
  range,
  settings,
  table,
} from '../../support/models.js';

const covarianceOf = (data) =>
  new Matrix(data).center('column').transpose().mmul(new Matrix(data).center('column')).div(data.length);
const chainData = (columns, count) =>
  autoregressive(columns, { coefficients: 0.6 }).sample({ seed: 1, count });

/** The largest miss of the optimality conditions, from a dense inverse, in the unit of the correlations. */
function missOf({ precision }, s, penaltyAt) {
  const w = denseInverse(precision);
  const misses = table(s.rows, s.rows, (i, j) => {
    const [gap, entry] = [w.get(i, j) - s.get(i, j), precision.get(i, j)];
    return (
      (entry === 0 ? Math.abs(gap) - penaltyAt(i, j) : Math.abs(gap - Math.sign(entry) * penaltyAt(i, j))) /
      Math.sqrt(w.get(i, i) * w.get(j, j))
    );
  });
  return Math.max(...misses.flat());
}

describe('the graphical lasso', () => {
  test('meets the optimality conditions, with any penalty and few rows', () =>
    forAll(settings(14, 2), (given, random) => {
      const units = range(given.size).map(() => 10 ** random());
      const data = new Gmrf({ precision: definiteMatrix(given, random) })
        .sample({ seed: given.seed, count: 4 + Math.floor(20 * Math.abs(random())) })
        .map((row) => row.map((x, j) => 1e4 + x * units[j]));
      const [s, level, penalizeDiagonal] = [covarianceOf(data), 10 ** (1.5 * random() - 1.5), random() < 0];
      const matrix = table(given.size, given.size, (i, j) => (i + j === 1 ? 0 : level * (1 + ((i * j) % 3))));
      for (const [penalty, at] of [
        [level, () => level],
        [matrix, (i, j) => matrix[i][j]],
      ]) {
        const fit = graphicalLasso({ data, penalty, penalizeDiagonal });
        expect([fit.converged, fit.precision.isSymmetric()]).toEqual([true, true]);
        expect(missOf(fit, s, (i, j) => (i === j && !penalizeDiagonal ? 0 : at(i, j)))).toBeLessThan(1.1e-8);
        expectClose(fit.covariance, denseInverse(fit.precision), 1e-8);
      }
    }));

  test('for two variables it shrinks the covariance by the penalty', () => {
    const covariance = [
      [2, -1],
      [-1, 3],
    ];
    expectClose(
      [0, 0.25, 2].map((penalty) => graphicalLasso({ covariance, penalty }).covariance.get(0, 1)),
      [-1, -0.75, 0],
    );
    expect(graphicalLasso({ covariance, penalty: 2 }).precision.entryCount).toBe(2);
  });

  test('a path gives the fits of its penalties, and chooses by the extended BIC', () => {
    const data = { columns: range(12).map((j) => `v${j}`), data: chainData(12, 400) };
    const changes = [];
    const fit = graphicalLasso({ data, onProgress: ({ change }) => changes.push(change) });
    expect(fit.penalty).toBe(fit.path.toSorted((a, b) => a.extendedBic - b.extendedBic)[0].penalty);
    expect([fit.path[0].edgeCount, fit.graph.labels, changes.length > 25]).toEqual([0, data.columns, true]);
    expect(fit.edges).toEqual(expect.arrayContaining(chainEdges(12)));
    expectClose(fit.precision, graphicalLasso({ data, penalty: fit.penalty }).precision, 1e-6);
  });

  test('standardized, it ignores units', () => {
    const data = chainData(8, 30);
    const [plain, scaled] = [data, data.map((row) => row.map((x, j) => x * 100 ** j))].map((rows) =>
      graphicalLasso({ data: rows, penalty: 0.2, standardize: true }),
    );
    expectClose(
      scaled.precision.diagonal().map((value, j) => value * 1e4 ** j),
      plain.precision.diagonal(),
      1e-7,
    );
  });

  test('says how far an unfinished fit is, and names what it refuses', () => {
    const data = chainData(10, 6);
    const fit = graphicalLasso({ data: chainData(10, 60), penalty: 0.05, maxIterations: 1 });
    expect(fit.converged).toBe(false);
    expectClose(
      fit.violation,
      missOf(fit, covarianceOf(chainData(10, 60)), (i, j) => (i === j ? 0 : 0.05)),
      0.1,
    );
    expectRefusal(
      () => graphicalLasso({ data, penalty: 0 }),
      'NOT_POSITIVE_DEFINITE',
      /penalty is 0.*singular/,
    );
    expectRefusal(() => graphicalLasso({ data, penalty: -1 }), 'INVALID_INPUT', /penalty is -1/);
    for (const choose of [graphicalLasso, selectGraph]) {
      expectRefusal(
        () =>
          choose({
            data: [
              [1, 2],
              [1, 3],
              [1, 5],
            ],
          }),
        'INVALID_INPUT',
        /Column 0 is constant/,
      );
      expectRefusal(
        () =>
          choose({
            data: [
              [1, 2],
              [4, NaN],
              [1, 5],
            ],
          }),
        'INVALID_INPUT',
        /missing value in row 1/,
      );
    }
  });
});

describe('the stepwise search', () => {
  test('takes the best step each time, and ends where none gains', () =>
    forAll(settings(6, 2), (given, random) => {
      const data = new Gmrf({ precision: definiteMatrix(given, random) }).sample({
        seed: given.seed,
        count: 60,
      });
      const [criterion, price] = [
        ['bic', Math.log(60)],
        ['aic', 2],
        ['test', 3.841458820694124],
      ][given.seed % 3];
      const scoreOf = (edges) =>
        price * edges.length - 2 * fitCovarianceSelection({ data, edges }).logLikelihood;
      const toggled = (edges, edge) =>
        edges.some((other) => String(other) === String(edge))
          ? edges.filter((other) => String(other) !== String(edge))
          : [...edges, edge];
      const bestFrom = (edges) =>
        Math.min(...range(given.size).flatMap((j) => range(j).map((i) => scoreOf(toggled(edges, [i, j])))));
      const { steps, edges, fit } = selectGraph({ data, criterion });
      const end = steps.reduce((before, step) => {
        expectClose(
          [step.criterion, scoreOf(toggled(before, step.edge))],
          [bestFrom(before), bestFrom(before)],
          1e-8,
        );
        return toggled(before, step.edge);
      }, []);
      expect(edges.toSorted()).toEqual(end.toSorted());
      expect(bestFrom(edges)).toBeGreaterThan(price * edges.length - 2 * fit.logLikelihood - 1e-5);
    }));

  test('finds a grid, also from a start with wrong edges', () => {
    const covariance = denseInverse(grid(5, 0.5));
    for (const start of [
      [],
      [
        [0, 24],
        [3, 17],
      ],
    ])
      expect(selectGraph({ covariance, sampleSize: 5000, start }).edges).toEqual(gridEdges(5));
  });
});

test('a large fit whose estimate does not exist says so', () => {
  // Three rows give each variable a direction in a plane. These four go once round it, which no definite matrix does.
  const random = randomSource(3);
  const angles = range(800).map((j) => (j < 4 ? 0.3 * j : 3 * random()));
  const data = range(3).map((i) => angles.map((angle) => Math.cos(angle + (2 * Math.PI * i) / 3)));
  const edges = [...chainEdges(4), [0, 3], ...chainEdges(796).map(([i, j]) => [i + 4, j + 4])];
  expect(
    expectRefusal(
      () => fitCovarianceSelection({ data, edges, maxIterations: 8 }),
      'NOT_POSITIVE_DEFINITE',
      /does not exist/,
    ).indices,
  ).toEqual(expect.arrayContaining([0, 1, 2, 3]));
});
