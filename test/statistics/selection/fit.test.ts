import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { completeCovariance, fitCovarianceSelection, iDivergence } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { normalLogDensity } from '../../support/dense-gaussian.js';
import {
  chainEdges,
  definiteMatrix,
  denseInverse,
  forAll,
  gridEdges,
  randomSource,
  range,
  settings,
  table,
} from '../../support/models.js';

const SQUARE = [
  [0, 1],
  [1, 2],
  [2, 3],
  [3, 0],
];
const randomEdges = ({ size, density }, random) =>
  range(size).flatMap((i) =>
    range(i)
      .filter(() => Math.abs(random()) < 0.7 * density)
      .map((j) => [j, i]),
  );

function randomData(rows, columns, random) {
  return range(rows)
    .map(random)
    .map((shared) => range(columns).map((j) => (shared + random()) * (j + 1) + j));
}

function sampleCovariance(data) {
  const centred = new Matrix(data).center('column');
  return centred.transpose().mmul(centred).div(data.length);
}

/** K equals L on the graph, and its inverse is exactly M off it. */
function expectSolution({ covariance, precision, converged }, L, edges, M = Matrix.zeros(L.rows, L.rows)) {
  const isOn = (i, j) => i === j || edges.some(([a, b]) => (a === i && b === j) || (a === j && b === i));
  const masked = (matrix, on) => table(L.rows, L.rows, (i, j) => (isOn(i, j) === on ? matrix.get(i, j) : 0));
  expect(converged).toBe(true);
  expectClose(masked(covariance, true), masked(L, true), 1e-9, Math.min(...L.diag()) / 2);
  expect(masked(precision, false)).toEqual(masked(M, false));
  expectClose(precision.mmul(covariance), Matrix.eye(L.rows), 1e-8);
}

test('all algorithms solve the likelihood equations, and agree', () =>
  forAll(settings(9), (given, random) => {
    const [data, edges] = [randomData(30, given.size, random), randomEdges(given, random)];
    const L = sampleCovariance(data);
    const fits = [undefined, 'cliques', 'complement', 'edges'].map((method) =>
      fitCovarianceSelection({ data, edges, method }),
    );
    fits.push(fitCovarianceSelection({ covariance: L, sampleSize: 30, edges }));
    const mean = new Matrix(data).mean('column');
    const logLikelihood = (covariance) =>
      data.reduce((sum, row) => sum + normalLogDensity(row, mean, covariance), 0);
    const best = logLikelihood(fits[0].covariance);
    for (const fit of fits) {
      expectSolution(fit, L, edges);
      expectClose([fit.logLikelihood, fit.deviance], [best, 2 * (logLikelihood(L) - best)], 1e-9, 1);
      expect(fit.degreesOfFreedom).toBe((given.size * (given.size - 1)) / 2 - edges.length);
    }
    expectClose(Object.values(fits[0].model.marginals()), [mean, L.diag()], 1e-9);
  }));

test('a grid, whose cliques fill several batches', () => {
  const data = randomData(200, 64, randomSource(1));
  expectSolution(fitCovarianceSelection({ data, edges: gridEdges(8) }), sampleCovariance(data), gridEdges(8));
});

test.each(['cliques', 'complement', 'edges'])('the I-divergence falls at every cycle of %s', (method) => {
  const [data, edges] = [randomData(40, 9, randomSource(2)), gridEdges(3)];
  const solution = fitCovarianceSelection({ data, edges }).covariance;
  const distances = [];
  const onIteration = ({ covariance }) =>
    distances.push(
      method === 'cliques' ? iDivergence(solution, covariance) : iDivergence(covariance, solution),
    );
  fitCovarianceSelection({ data, edges, method, tolerance: 1e-5, onIteration });
  expect(distances.length).toBeGreaterThan(2);
  distances.slice(1).forEach((distance, k) => expect(distance).toBeLessThan(distances[k]));
});

test('the I-divergence of two variances', () => {
  expectClose(iDivergence([[2]], [[1]]), (1 - Math.log(2)) / 2);
  expectRefusal(() => iDivergence([[1]], [[-1]]), 'NOT_POSITIVE_DEFINITE', /^R/);
});

test('one cycle suffices on a chordal graph, and not on the 4-cycle', () => {
  const data = randomData(30, 6, randomSource(3));
  expect(fitCovarianceSelection({ data, edges: [[5, 4], ...SQUARE, [0, 2], [1, 4]] })).toMatchObject({
    iterations: 1,
    converged: true,
  });
  const cut = fitCovarianceSelection({ data, edges: SQUARE, method: 'cliques', maxIterations: 1 });
  expect(cut).toMatchObject({ iterations: 1, converged: false });
  expectClose(cut.precision.mmul(cut.covariance), Matrix.eye(6));
});

test('a graph with 2²⁰ maximal cliques is covered by few', () => {
  const edges = range(40).flatMap((i) =>
    range(i)
      .filter((j) => i >> 1 !== j >> 1)
      .map((j) => [j, i]),
  );
  const data = randomData(120, 40, randomSource(4));
  expect(fitCovarianceSelection({ data, edges }).method).toBe('complement');
  expectSolution(fitCovarianceSelection({ data, edges, method: 'cliques' }), sampleCovariance(data), edges);
});

describe('fewer rows than columns', () => {
  test('works where the estimate exists', () => {
    const data = randomData(7, 25, randomSource(5));
    for (const edges of [chainEdges(25), gridEdges(5)]) {
      const fit = fitCovarianceSelection({ data, edges });
      expectSolution(fit, sampleCovariance(data), edges);
      expect(fit.deviance).toBe(Infinity);
    }
    expectRefusal(
      () => fitCovarianceSelection({ data, edges: gridEdges(5), method: 'complement' }),
      'NOT_POSITIVE_DEFINITE',
      /'cliques'/,
    );
  });

  // Three rows make each column a direction in a plane. On a cycle the estimate exists unless the directions come in
  // the order of the cycle (Buhl, "On the Existence of Maximum Likelihood Estimators for Graphical Gaussian Models").
  const directions = (angles) =>
    range(3).map((i) => angles.map((angle) => Math.cos(angle + (2 * Math.PI * i) / 3)));

  test('on the 4-cycle it depends on the data', () => {
    const crossed = directions([0, 1.4, 0.7, 2.2]);
    expectSolution(
      fitCovarianceSelection({ data: crossed, edges: SQUARE }),
      sampleCovariance(crossed),
      SQUARE,
    );
    expect(fitCovarianceSelection({ data: crossed, edges: SQUARE, maxIterations: 1 }).converged).toBe(false);
    const options = { data: directions([0, 0.7, 1.4, 2.2, 1]), edges: SQUARE, columns: [...'abcde'] };
    expectRefusal(
      () => fitCovarianceSelection(options),
      'NOT_POSITIVE_DEFINITE',
      /does not exist.*"a", "b", "c", "d"\./,
    );
  });
});

test('bad columns are named', () => {
  const data = randomData(10, 4, randomSource(6));
  const fit =
    (last, edges = SQUARE) =>
    () =>
      fitCovarianceSelection({
        data: data.map((row, i) => [...row, last(row, i)]),
        columns: [...'abcde'],
        edges,
      });
  expectRefusal(
    fit(() => 0.1),
    'INVALID_INPUT',
    /"e" is constant/,
  );
  expectRefusal(
    fit((row) => row[1]),
    'INVALID_INPUT',
    /"b", "e" are duplicates/,
  );
  expectRefusal(
    fit((_, i) => (i === 3 ? NaN : i)),
    'INVALID_INPUT',
    /"e" has a missing value in row 3/,
  );
  expectRefusal(
    fit((_, i) => i, [['a', 'z']]),
    'INVALID_INPUT',
    /unknown column "z"/,
  );
  const complete = range(5).flatMap((i) => range(i).map((j) => [i, j]));
  expectRefusal(
    fit((row) => row[0] + 0.1 * row[2], complete),
    'NOT_POSITIVE_DEFINITE',
    /columns "a", "c", "e" are all joined/,
  );
  expectRefusal(
    () => fitCovarianceSelection({ covariance: [[1]], edges: [] }),
    'INVALID_INPUT',
    /sampleSize/,
  );
});

describe('completion', () => {
  test('K equals L on the graph and K⁻¹ equals M off it', () =>
    forAll(settings(8), (given, random) => {
      const [L, M] = [0, 1].map(() => new Matrix(definiteMatrix({ size: given.size, density: 1 }, random)));
      const edges = randomEdges(given, random);
      expectSolution(completeCovariance({ covariance: L, edges, precision: M }), L, edges, M);
    }));

  test('unknown entries get the most entropy, and impossible ones are refused', () => {
    const around = (last) => [
      [1, 0.9, null, last],
      [0.9, 1, 0.9, NaN],
      [null, 0.9, 1, 0.9],
      [last, NaN, 0.9, 1],
    ];
    expectClose(
      denseInverse(completeCovariance({ covariance: around(0.8) }).covariance).get(0, 2),
      0,
      1e-9,
      1,
    );
    expectRefusal(
      () => completeCovariance({ covariance: around(-0.9) }),
      'NOT_POSITIVE_DEFINITE',
      /does not exist/,
    );
  });
});
