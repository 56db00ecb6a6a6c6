import { describe, expect, test } from 'vitest';
import {
  autoregressive,
  cholesky,
  conjugateGradient,
  beliefPropagation,
  embeddedTrees,
  gaussJacobi,
  Gmrf,
  randomWalk,
  SparseMatrix,
  thinMembrane,
  thinPlate,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { exactMoments } from '../../support/exact.js';
import { forAll, grid, randomSource, range, settings, shuffled, table } from '../../support/models.js';

const walk = (size, options = {}) => randomWalk(size, { order: 2, ...options });
const at = (indices, valueOf, noiseVariance = 1) => ({
  indices,
  values: indices.map(valueOf),
  noiseVariance,
});
const flatModel = (size) =>
  new Gmrf({
    precision: table(size, size, () => 0),
    nullSpace: table(size, size, (i, j) => Number(i === j)),
  });
const withSquares = (model, squares) =>
  model.observe({
    matrix: squares.map(({ row }) => row),
    values: squares.map(({ value }) => value),
    noiseVariance: squares.map(({ weight }) => 1 / weight),
  });
const withHard = (model, hard) =>
  hard.reduce((held, { row, value }) => held.constrain({ matrix: [row], values: [value] }), model);

function expectMoments({ mean, variance }, expected) {
  expected.mean.forEach((value, i) => {
    expectClose(variance[i], expected.covariance[i][i], 1e-6);
    expectClose(mean[i], value, 1e-6, Math.sqrt(expected.covariance[i][i]) || 1e-6);
  });
}

/** Short rows of whole numbers, with weights over 12 decades and values far from zero. */
function stiffProblem({ size }, random) {
  const row = () => range(size).map(() => (Math.abs(random()) < 0.5 ? Math.round(3 * random()) : 0));
  const truth = range(size).map(() => Math.round(1e6 * random()));
  const valueOf = (entries) => entries.reduce((sum, a, j) => sum + a * truth[j], 0);
  const square = (entries) => ({
    row: entries,
    weight: 2 ** Math.round(20 * random()),
    value: valueOf(entries) + random(),
  });
  const hard = range(Math.floor(Math.abs(random()) * Math.min(size, 3)))
    .map(row)
    .map((entries) => ({ row: entries, value: valueOf(entries) }));
  return {
    squares: range(2 * size)
      .map(row)
      .map(square),
    more: range(2).map(row).map(square),
    hard,
    row,
  };
}

describe('against exact fractions', () => {
  test('stiff models have six digits, by both engines', () =>
    forAll(settings(7, 2), (given, random) => {
      const { squares, more, hard, row } = stiffProblem(given, random);
      const expected = exactMoments(given.size, squares, hard);
      if (!expected) return;
      const model = withHard(withSquares(flatModel(given.size), squares), hard);
      for (const method of ['cholesky', 'path-sum']) expectMoments(model.marginals({ method }), expected);
      const found = model.covariance(range(given.size));
      table(given.size, given.size, (i, j) =>
        expectClose(
          found.get(i, j),
          expected.covariance[i][j],
          1e-6,
          Math.sqrt(expected.covariance[i][i] * expected.covariance[j][j]),
        ),
      );
      const rows = [...range(60).map(row), ...squares.map((square) => square.row)];
      model
        .varianceOf(rows)
        .forEach((variance, k) => expectClose(variance, expected.varianceOf(rows[k]), 1e-6));
      const constant = more.reduce((sum, { weight }) => sum + Math.log(weight / (2 * Math.PI)) / 2, 0);
      const likelihood = model.logMarginalLikelihood({
        matrix: more.map((square) => square.row),
        values: more.map(({ value }) => value),
        noiseVariance: more.map(({ weight }) => 1 / weight),
      });
      expectClose(
        likelihood,
        constant + exactMoments(given.size, [...squares, ...more], hard).logIntegral - expected.logIntegral,
        1e-6,
        1,
      );
    }));

  test('units and the order of variables, data and constraints do not matter', () =>
    forAll(settings(7, 2), (given, random) => {
      const { squares, hard } = stiffProblem(given, random);
      const expected = exactMoments(given.size, squares, hard);
      if (!expected) return;
      const [order, units] = [
        shuffled(range(given.size), random),
        range(given.size).map(() => 2 ** Math.round(60 * random())),
      ];
      const moved = (list) =>
        shuffled(list, random).map((item) => ({ ...item, row: order.map((j) => item.row[j] * units[j]) }));
      const model = moved(squares).reduce(
        (sum, square) => withSquares(sum, [square]),
        withHard(flatModel(given.size), moved(hard)),
      );
      const { mean, variance } = model.marginals();
      expectMoments(
        {
          mean: units.map((unit, j) => unit * mean[order.indexOf(j)]),
          variance: units.map((unit, j) => unit * unit * variance[order.indexOf(j)]),
        },
        expected,
      );
    }));

  test('nearly singular noise', () => {
    const [r, values] = [1 - 2 ** -40, [1, 1 + 2 ** -19]];
    const model = flatModel(2).observe({
      indices: [0, 1],
      values,
      noiseVariance: [
        [1, r],
        [r, 1],
      ],
    });
    expectClose(model.marginals().variance, [1, 1], 1e-6);
    expectClose(model.varianceOf([[1, -1]]), [2 ** -39], 1e-6);
  });
});

describe('data far from zero', () => {
  test('a shift along the null space changes nothing', () =>
    forAll(settings(200, 5), ({ size }, random) => {
      const positions = random() < 0 ? undefined : range(size).map((i) => i + 0.4 * random());
      const prior = walk(size, { precision: 10 ** (6 + 6 * random()), positions });
      const y = range(size).map(() => Math.round(2 ** 20 * random()) / 2 ** 20);
      const [near, far] = [0, 2 ** 30].map((level) => at(range(size), (i) => level + y[i]));
      expectClose(prior.logMarginalLikelihood(far), prior.logMarginalLikelihood(near), 1e-7);
      expectClose(prior.logDensity(far.values), prior.logDensity(y), 1e-7);
      expectClose(
        prior
          .observe(far)
          .mean()
          .map((value) => value - 2 ** 30),
        prior.observe(near).mean(),
        1e-6,
        1,
      );
    }));

  // test/support/reference-values.js computes these two in 400 bits. The expected values below are closed forms.
  test('likelihoods', () => {
    expectClose(
      walk(3650, { scale: true, precision: 1e4 }).logMarginalLikelihood(
        at(range(3650), (i) => 1013 + Math.sin(i * i)),
      ),
      -4289.248546017,
      1e-7,
    );
    expectClose(
      walk(365, { scale: true }).logMarginalLikelihood(at(range(365), (i) => 1e6 + Math.sin(i * i))),
      -432.447647157,
      1e-7,
    );
  });

  test('constants come back', () => {
    expectClose(
      walk(365, { precision: 1.1e11 })
        .observe(at(range(365), () => 101325, 25))
        .mean(),
      new Array(365).fill(101325),
      1e-12,
    );
    expectClose(
      walk(5001, { precision: 1.3 })
        .condition({ indices: [0, 5000], values: [100, 100] })
        .mean(),
      new Array(4999).fill(100),
      1e-10,
    );
  });
});

describe('stiff priors', () => {
  test.each(['cholesky', 'path-sum'])('long walks, by %s', (method) => {
    const variance = (model) => model.marginals({ method }).variance;
    expectClose(
      variance(walk(20_001, { precision: 1.3 }).observe(at([0, 10_000, 20_000], () => 0)))[5588],
      10851643867.129404,
      1e-6,
    );
    expectClose(variance(walk(10_001).observe(at([0, 10_000], () => 0)))[5000], 20833333750.5, 1e-6);
    expectClose(variance(walk(7100).observe(at(range(100), Math.sin)))[7099], 114387265002.08409, 1e-6);
  });

  test('the error and the arithmetic can be asked for', () => {
    const [easy, stiff] = [
      new Gmrf({ precision: grid(5), potential: range(25) }),
      walk(10_001).observe(at([0, 10_000], (i) => i)),
    ].map((model) => model.estimatedError());
    expect([easy.arithmetic, stiff.arithmetic]).toEqual(['double', 'double-double']);
    for (const { mean, variance } of [easy, stiff]) expect(Math.max(mean, variance)).toBeLessThan(1e-9);
  });

  test('a model rebuilt from its own precision', () => {
    const prior = walk(10_000, { precision: 1.3 });
    const { precision, nullSpace } = prior;
    expectClose(new Gmrf({ precision, nullSpace }).marginals().variance, prior.marginals().variance, 1e-6);
    const copyOf = (matrix) => SparseMatrix.fromTriplets(matrix.toTriplets());
    expectClose(
      new Gmrf({ precision: copyOf(walk(10_000).precision), nullSpace })
        .marginals()
        .variance.map((value) => value / 1.3),
      prior.marginals().variance,
      1e-6,
    );
    // A copy of the rounded entries has lost the null space.
    const rounded = new Gmrf({
      precision: copyOf(walk(2000, { precision: 1.3 }).precision),
      nullSpace: walk(2000).nullSpace,
    });
    expect(expectRefusal(() => rounded.marginals(), 'LIMIT_EXCEEDED', /rounded/).reason).toBe('inaccurate');
  });

  test('an autoregression near the unit root, and its marginal density', () => {
    const model = autoregressive(100, { coefficients: [2 * 0.9999, -0.9999 * 0.9999] });
    const variance = 250012499993.96274;
    expectClose(model.marginals().variance, new Array(100).fill(variance), 1e-6);
    expectClose(
      model.marginalize([50]).logDensity([1e6]),
      -(Math.log(2 * Math.PI * variance) + 1e12 / variance) / 2,
      1e-7,
    );
  });

  test('samples in double-double have the moments of the model', () => {
    const model = walk(3001).observe(at([0, 3000], () => 0, 1e8));
    expect(model.estimatedError().arithmetic).toBe('double-double');
    const samples = model.sample({ seed: 1, count: 1500 });
    const squared = (read) => samples.reduce((sum, x) => sum + read(x) ** 2, 0) / samples.length;
    expectClose(
      squared((x) => x[1500]),
      model.marginals().variance[1500],
      0.15,
    );
    expectClose(
      squared((x) => x[700] - 2 * x[701] + x[702]),
      1,
      0.15,
    );
  });

  test('past 32 digits there is a refusal', () => {
    const model = new Gmrf({
      precision: [
        [1e-20, 0],
        [0, 1e20],
      ],
    }).constrain({ matrix: [[1, 1]], values: [0] });
    expect(expectRefusal(() => model.marginals(), 'LIMIT_EXCEEDED', /six correct digits/).indices).toEqual([
      0,
    ]);
  });
});

describe('constraints', () => {
  test('on a vague variable', () => {
    const model = new Gmrf({
      precision: [
        [1e-12, 0],
        [0, 1e4],
      ],
    }).constrain({ matrix: [[1, 1]], values: [0] });
    expectClose(
      [model.marginals().variance, model.covariance([0]), model.varianceOf([[1, 0]])],
      [1e-4, 1e-4, 1e-4, 1e-4],
      1e-6,
    );
    expect([...model.varianceOf([[3, 3]])]).toEqual([0]);
  });

  test('at the end of a walk', () => {
    const matrix = SparseMatrix.fromTriplets({
      rows: 2,
      columns: 10_000,
      rowIndices: [0, 1],
      columnIndices: [9999, 9998],
      values: [1, 1],
    });
    expectClose(
      walk(10_000)
        .constrain({ matrix, values: [0, 0] })
        .marginals()
        .variance.subarray(9996),
      [5, 1, 0, 0],
      1e-6,
    );
  });

  test('one at a time are the same as together', () => {
    const [prior, matrix] = [thinPlate(8, 8), table(40, 64, randomSource(3))];
    const together = prior.constrain({ matrix, values: range(40) }).marginals();
    expectClose(
      Object.values(
        withHard(
          prior,
          matrix.map((row, value) => ({ row, value })),
        ).marginals(),
      ),
      Object.values(together),
      1e-9,
    );
  });
});

test('a regression on a northing in metres', () => {
  const { mean, variance } = flatModel(2)
    .observe({
      matrix: range(5).map((k) => [1, 5.4e6 + 50 * k]),
      values: [11, 12, 13, 14, 15],
      noiseVariance: 1,
    })
    .marginals();
  expectClose([mean[1] / 0.02, variance[1] / 4e-5], [1, 1], 1e-6);
});

describe('long rows', () => {
  test('the average of all cells makes no dense matrix', () => {
    const model = thinMembrane(200, 200).observe({
      matrix: [new Array(40_000).fill(1 / 40_000)],
      values: [3],
      noiseVariance: 2,
    });
    const { mean, variance } = model.marginals({ maxBytes: 2 ** 26 });
    expectClose(
      [mean[77], variance[77], model.nullSpace.rows],
      [3, 2 + thinMembrane(200, 200).marginals().variance[77], 0],
      1e-9,
    );
  });

  test('give what the dense precision gives', () => {
    const observation = { matrix: table(2, 289, randomSource(5)), values: [3, -1], noiseVariance: [0.5, 2] };
    const asMatrix = {
      ...observation,
      noiseVariance: [
        [0.5, 0],
        [0, 2],
      ],
    };
    // The second prior is singular without saying so, until the rows make it definite.
    for (const prior of [thinMembrane(17, 17), new Gmrf({ precision: grid(17, 0) })]) {
      const read = (model) => [
        ...Object.values(model.marginals()),
        model.logDensity(range(289).map(Math.sin)) / 1e3,
        model.potential,
        model.condition({ indices: [4], values: [9] }).mean(),
        model.precision,
      ];
      expectClose(read(prior.observe(observation)), read(prior.observe(asMatrix)), 1e-9);
    }
    expectClose(
      thinMembrane(17, 17).logMarginalLikelihood(observation),
      thinMembrane(17, 17).logMarginalLikelihood(asMatrix),
      1e-9,
    );
    const samples = thinMembrane(17, 17).observe(observation).sample({ seed: 1, count: 4000 });
    const seen = samples.map((x) => x.reduce((sum, value, j) => sum + value * observation.matrix[1][j], 1));
    expectClose(seen.reduce((sum, value) => sum + value * value, 0) / 4000, 2, 0.1);
  });
});

test.each(Object.entries({ conjugateGradient, embeddedTrees, gaussJacobi, beliefPropagation }))(
  '%s converges only to the mean',
  (_, method) => {
    for (const order of [1, 2]) {
      const model = walk(order === 1 ? 60 : 300, { order }).observe(
        at(
          [10, 20, 30, 40, 50].map((i) => (order === 1 ? i : 5 * i)),
          (i) => (i % 20 ? 300 : 301),
          1e-10,
        ),
      );
      const { converged, mean } = method(model);
      if (order === 1 || method === conjugateGradient) expect(converged).toBe(true);
      if (converged) expectClose(mean, model.mean(), 1e-6);
    }
  },
);

test('refusals that say what is wrong, and none that is needless', () => {
  expectClose(
    cholesky([
      [2, -1],
      [-1.00000000002, 2],
    ]).inverseDiagonal(),
    [2 / 3, 2 / 3],
    1e-9,
  );
  expectRefusal(
    () => new Gmrf({ precision: walk(9).precision, nullSpace: [new Array(9).fill(1)] }).marginals(),
    'NOT_POSITIVE_DEFINITE',
    /complete the null space/,
  );
  expect(expectRefusal(() => walk(9, { precision: 1e308 }), 'LIMIT_EXCEEDED', /overflows/).reason).toBe(
    'overflow',
  );
});

test('a derived model keeps the analysis', () => {
  const phases = [];
  const onProgress = ({ phase, fraction }) => fraction === 1 && phases.push(phase);
  const prior = thinMembrane(6, 6);
  for (const model of [prior, prior.observe(at([3], () => 1)), prior.observe(at([4, 5], () => 1))])
    model.marginals({ onProgress });
  expect(phases.filter((phase) => phase === 'ordering')).toHaveLength(1);
});
