import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { besag, Gmrf, Graph, Partition, SparseMatrix, thinMembrane } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { DenseGaussian, normalLogDensity, spectrum } from '../../support/dense-gaussian.js';
import {
  chainEdges,
  cycle5,
  definiteMatrix,
  denseInverse,
  forAll,
  grid,
  laplacian,
  randomGroups,
  range,
  settings,
  shuffled,
  table,
} from '../../support/models.js';

const unitRows = (indices, size) => indices.map((i) => range(size).map((j) => Number(i === j)));

/** Each applies one operation to the dense model, and returns the same for the sparse one. */
const operations = [
  function observeIndices(model, dense, random) {
    const indices = range(3).map(() => Math.floor(Math.abs(random()) * model.size));
    const [values, noiseVariance] = [indices.map(random), indices.map(() => 1.2 + random())];
    dense.observe(unitRows(indices, model.size), values, Matrix.diag(noiseVariance));
    return model.observe({ indices, values, noiseVariance });
  },
  function observeMatrix(model, dense, random) {
    const matrix = table(2, model.size, () => Math.round(1.2 * random()));
    const [values, noiseVariance] = [range(2).map(random), definiteMatrix({ size: 2, density: 1 }, random)];
    dense.observe(matrix, values, noiseVariance);
    return model.observe({ matrix, values, noiseVariance });
  },
  function condition(model, dense, random) {
    const indices = shuffled(range(model.size), random).slice(0, Math.min(2, model.size - 1));
    const values = indices.map((i) => dense.truth[dense.shown[i]]);
    dense.constrain(unitRows(indices, model.size), values);
    dense.shown = dense.shown.filter((_, i) => !indices.includes(i));
    return model.condition({ indices, values });
  },
  function marginalize(model, dense, random) {
    const keep = shuffled(range(model.size), random).slice(0, Math.max(1, model.size - 2));
    dense.shown = keep.map((i) => dense.shown[i]);
    return model.marginalize(keep);
  },
  function constrain(model, dense, random) {
    const matrix = table(2, model.size, () => Math.round(1.2 * random()));
    const values = matrix.map((row) => row.reduce((sum, x, i) => sum + x * dense.truth[dense.shown[i]], 0));
    dense.constrain(matrix, values);
    return model.constrain({ matrix, values });
  },
];

function properPair(given, random) {
  const [precision, potential] = [definiteMatrix(given, random), range(given.size).map(random)];
  return [new Gmrf({ precision, potential }), new DenseGaussian(precision, potential)];
}

function intrinsicPair({ size, density }, random) {
  const edges = range(size).flatMap((i) =>
    range(i)
      .filter(() => Math.abs(random()) < density)
      .map((j) => [i, j]),
  );
  const model = besag(Graph.fromEdges(size, edges));
  return [model, new DenseGaussian(model.precision.to2DArray(), new Array(size).fill(0))];
}

test.each([
  ['proper', properPair],
  ['intrinsic', intrinsicPair],
])('random chains of operations on %s models equal the dense formulas', (_, makePair) =>
  forAll(settings(11, 2), (given, random) => {
    const [prior, dense] = makePair(given, random);
    dense.truth = range(given.size).map(random);
    for (let step = 0, model = prior; step < 5; step++) {
      const { mean, covariance, isWellConditioned } = dense.moments();
      if (!isWellConditioned) return;
      const close = (actual, expected) => expectClose(actual, expected, 1e-7, 1);
      for (const method of ['cholesky', 'path-sum'])
        close(Object.values(model.marginals({ method })), [mean, covariance.diag()]);
      close(model.covariance(range(model.size)), covariance);

      const rows = new Matrix(table(70, model.size, () => Math.round(random())));
      close(model.varianceOf(rows), rows.mmul(covariance).mmul(rows.transpose()).diag());
      const groups = randomGroups(model.size, random);
      close(
        model.groupCovariances(groups),
        groups.map((group) => covariance.selection(group, group)),
      );
      const [x] = model.sample({ seed: step });
      if (spectrum(covariance).smallest > 1e-5)
        close(model.logDensity(x), normalLogDensity(x, mean, covariance));
      model = operations[Math.floor(Math.abs(random()) * operations.length)](model, dense, random);
    }
  }),
);

test('marginalizing gives the Schur complement', () =>
  forAll(settings(14, 2), ({ size, density }, random) => {
    const [model, dense] = properPair({ size, density: density / 2 }, random);
    const keep = (dense.shown = shuffled(range(size), random).slice(size >> 1));
    const { mean, covariance } = dense.moments();
    const marginal = model.marginalize(keep);
    expectClose(marginal.precision, denseInverse(covariance));
    expectClose(marginal.potential, marginal.precision.multiply(mean), 1e-9);
    expectClose(
      marginal.marginals({ partition: randomGroups(keep.length, random) }).variance,
      covariance.diag(),
    );
  }));

test('many combinations and groups come from the selected inverse', () => {
  const model = thinMembrane(12, 12);
  const covariance = spectrum(new Matrix(model.precision.to2DArray())).inverse;
  const rows = new Matrix(table(144, 144, (i, j) => Number(j === i) - 2 * Number(j === (i + 30) % 144)));
  expectClose(model.varianceOf(rows), rows.mmul(covariance).mmul(rows.transpose()).diag());
  const { groups } = Partition.uniform(144, 3);
  expectClose(
    model.groupCovariances(groups),
    groups.map((group) => covariance.selection(group, group)),
  );
});

describe('the marginal likelihood', () => {
  test('is the normal density of the data', () =>
    forAll(settings(8, 2), (given, random) => {
      const [prior, dense] = properPair(given, random);
      const model = operations[4](
        prior,
        Object.assign(dense, { truth: range(given.size).map(random) }),
        random,
      );
      const { mean, covariance } = dense.moments();
      const [c, values, noise] = [
        new Matrix(table(3, given.size, random)),
        range(3).map(random),
        definiteMatrix({ size: 3, density: 1 }, random),
      ];
      const expected = normalLogDensity(
        values,
        c.mmul(Matrix.columnVector(mean)).to1DArray(),
        c.mmul(covariance).mmul(c.transpose()).add(noise),
      );
      expectClose(
        model.logMarginalLikelihood({ matrix: c, values, noiseVariance: noise }),
        expected,
        1e-8,
        1,
      );
    }));

  test('of an intrinsic prior is the limit of a wide one', () => {
    const prior = thinMembrane(2, 3, { precision: 2 });
    const observation = { indices: [0, 4, 4], values: [1, 3, 2], noiseVariance: 0.5 };
    const wide = new Gmrf({ precision: new Matrix(prior.precision.to2DArray()).add(1e-7 / 6) });
    const limit = wide.logMarginalLikelihood(observation) - Math.log(1e-7 / (2 * Math.PI)) / 2;
    expectClose(prior.logMarginalLikelihood(observation), limit, 1e-5);
  });
});

test('constraints: redundant, contradictory, and off their set', () => {
  const model = new Gmrf({ precision: grid(2) }).constrain({
    matrix: [
      [1, 1, 0, 0],
      [0, 0, 1, 1],
    ],
    values: [0.1, 0.2],
  });
  expectClose(
    model.constrain({ matrix: [[2, 2, 2, 2]], values: [0.6] }).marginals().variance,
    model.marginals().variance,
  );
  expectRefusal(
    () => model.constrain({ matrix: [[1, 1, 1, 1]], values: [0.31] }),
    'INVALID_INPUT',
    /Constraint 2 .*contradicts/,
  );
  expectRefusal(() => model.condition({ indices: [0, 1], values: [1, 1] }), 'INVALID_INPUT', /Constraint 0/);
  expect([model.logDensity([1, 1, 1, 1]), model.marginalize([0, 1]).logDensity([1, 1])]).toEqual([
    -Infinity,
    -Infinity,
  ]);
  expectRefusal(() => model.markovBlanket(0), 'INVALID_INPUT', /hard constraints/);
});

test('the graph gives blankets, independence and partial correlations', () => {
  const model = new Gmrf({ precision: cycle5(0.6, 2) });
  expect(model.markovBlanket(0)).toEqual([1, 4]);
  expect([model.areIndependent([0], [2, 3], [1, 4]), model.areIndependent([0], [2], [1])]).toEqual([
    true,
    false,
  ]);
  expect(
    model
      .condition({ indices: [1, 4], values: [0, 0] })
      .covariance([0, 1])
      .get(0, 1),
  ).toBe(0);
  expectClose(model.partialCorrelations(), cycle5(-0.3, 0));
  expect(model.marginalize([0, 1, 2, 3]).markovBlanket(0)).toEqual([1, 3]);
  expect(new Gmrf({ precision: laplacian(2, [[0, 1, 0]], 1) }).areIndependent([0], [1])).toBe(true);
  expectRefusal(() => model.areIndependent([0], [1], [0]), 'INVALID_INPUT', /Variable 0/);
});

test('a model is immutable, and factorizes once', () => {
  const [mean, phases] = [[1, 2, 3, 4], []];
  const model = new Gmrf({ precision: grid(2), mean });
  mean[0] = 9;
  const onProgress = ({ phase, fraction }) => fraction === 1 && phases.push(phase);
  Object.values(model.marginals({ onProgress })).forEach((vector) => vector.fill(0));
  expectClose(model.marginals({ onProgress }).mean, [1, 2, 3, 4]);
  expectClose(model.marginals().variance, denseInverse(grid(2)).diag());
  expect(phases).toEqual(['ordering', 'analysis', 'factorization', 'inversion']);
});

test('null spaces are checked, and a missing one is explained', () => {
  const precision = laplacian(3, chainEdges(3));
  for (const method of ['cholesky', 'path-sum'])
    expectRefusal(() => new Gmrf({ precision }).marginals({ method }), 'NOT_POSITIVE_DEFINITE', /nullSpace/);
  expectRefusal(
    () => new Gmrf({ precision, nullSpace: [[1, 1, 1.001]] }),
    'INVALID_INPUT',
    /nullSpace\[0\] is no null vector/,
  );
  expectRefusal(() => new Gmrf({ precision, nullSpace: [1, 1, 1] }), 'INVALID_INPUT', /nullSpace\[0\]/);
  for (const nullSpace of [
    [
      [1, 1, 1],
      [2, 2, 2],
    ],
    SparseMatrix.from([[3, 3, 3]]),
  ])
    expectClose(Object.values(new Gmrf({ precision, nullSpace, mean: [5, 6, 9] }).marginals()), [
      [5, 6, 9],
      [5 / 9, 2 / 9, 5 / 9],
    ]);
});

test('bad evidence is named', () => {
  const model = new Gmrf({ precision: grid(2) });
  const observe = (more) => () =>
    model.observe({ indices: [0, 1], values: [1, 2], noiseVariance: 1, ...more });
  expectRefusal(observe({ values: [1, NaN] }), 'INVALID_INPUT', /values\[1\]/);
  expectRefusal(observe({ indices: [0, 4] }), 'INVALID_INPUT', /indices\[1\]/);
  expectRefusal(observe({ noiseVariance: [1, 0] }), 'INVALID_INPUT', /condition/);
  expectRefusal(
    observe({
      noiseVariance: [
        [1, 2],
        [2, 1],
      ],
    }),
    'NOT_POSITIVE_DEFINITE',
    /0, 1/,
  );
  expectRefusal(() => model.condition({ indices: [0, 0], values: [1, 1] }), 'INVALID_INPUT', /twice/);
  expectRefusal(
    () => new Gmrf({ precision: [[1]], mean: [0], potential: [0] }),
    'INVALID_INPUT',
    /one of them/,
  );
});

test('marginals takes the budget that its refusal points to', () => {
  const [model, partition] = [new Gmrf({ precision: grid(3) }), Partition.uniform(9, 1)];
  expectRefusal(() => model.marginals({ partition, maxStates: 10 }), 'LIMIT_EXCEEDED', /maxStates/);
  expectClose(model.marginals({ partition, maxStates: 1e4 }).variance, model.marginals().variance);
});

test('a switch must be a boolean', () => {
  expectRefusal(() => thinMembrane(2, 2, { scale: 'false' }), 'INVALID_INPUT', /scale.*true or false/);
});
