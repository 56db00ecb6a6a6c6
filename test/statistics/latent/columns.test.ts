import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { fitLatentModel, Gmrf, randomWalk, SparseMatrix } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { randomSource, range, table } from '../../support/models.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Every group has the same covariates, so REML has a closed form in the groups' own least-squares fits. */
function balanced(dimension, seed) {
  const [random, count, each] = [randomSource(seed), 12, 7];
  const Z = new Matrix(table(each, dimension, (t, k) => [1, t, Math.sin(t * t)][k]));
  const ys = range(count).map(() => {
    const shared = random();
    return Z.mmul(Matrix.columnVector(range(dimension).map((k) => 3 * shared * (1 - k) + 4 * random()))).add(
      new Matrix(table(each, 1, random)),
    );
  });
  const unscaled = inverse(Z.transpose().mmul(Z));
  const own = ys.map((y) => unscaled.mmul(Z.transpose()).mmul(y));
  const noise = mean(ys.map((y, g) => Z.mmul(own[g]).sub(y).norm() ** 2)) / (each - dimension);
  const centred = new Matrix(own.map((b) => b.getColumn(0))).center('column');
  const covariance = centred
    .transpose()
    .mmul(centred)
    .div(count - 1)
    .sub(Matrix.mul(unscaled, noise));
  const slopes = Object.fromEntries(
    range(dimension - 1).map((k) => [`z${k}`, ys.flatMap(() => Z.getColumn(k + 1))]),
  );
  return {
    noise,
    covariance,
    slopes,
    response: ys.flatMap((y) => y.getColumn(0)),
    groups: range(count * each).map((i) => `g${Math.floor(i / each)}`),
  };
}
const fitSlopes = ({ response, groups, slopes }) =>
  fitLatentModel({ response, fixed: { intercept: 1, ...slopes }, effects: { g: { groups, slopes } } });

describe('groups with slopes', () => {
  test.each([
    [1, 1],
    [2, 2],
    [2, 3],
    [3, 4],
    [3, 5],
  ])('%i coefficients have six digits (seed %i)', (dimension, seed) => {
    const data = balanced(dimension, seed);
    const fit = fitSlopes(data);
    expectClose(fit.noiseVariance, data.noise, 1e-6);
    expectClose(fit.effects.g.covariance, data.covariance, 1e-6, data.covariance.max());
  });

  test('the origin and the unit of a slope do not matter', () => {
    const data = balanced(2, 2);
    const [fit, moved] = [data.slopes.z0, data.slopes.z0.map((z) => 1e6 + 1e3 * z)].map((z0) =>
      fitSlopes({ ...data, slopes: { z0 } }),
    );
    expectClose(
      [moved.predictor.mean, moved.predictor.variance],
      [fit.predictor.mean, fit.predictor.variance],
      1e-6,
    );
  });

  test('the posterior is that of the reported variables, and an unseen group gets the prior', () => {
    const fit = fitSlopes(balanced(2, 3));
    const { g } = fit.effects;
    const all = fit.posterior.marginals();
    expectClose(
      [g.mean, g.variance],
      [all.mean, all.variance].map((values) => Array.from(g.indices, (i) => values[i])),
      1e-8,
    );
    const fixed = { intercept: 1, z0: [2, 2] };
    const [without, found] = [{}, { g: { groups: ['new', 'g1'], slopes: { z0: [2, 2] } } }].map((effects) =>
      fit.predict({ fixed, effects }),
    );
    const [[a, b], [, c]] = g.covariance;
    expectClose(
      [found.mean, found.variance],
      [
        without.mean[0],
        fit.predictor.mean[9],
        without.variance[0] + a + 4 * b + 4 * c,
        fit.predictor.variance[9],
      ],
      1e-8,
    );
    expect(fit.summary()).toMatch(/^84 rows, 12 groups of g\n[^]*sd\(z0\)[^]*correlation\(intercept, z0\)/);
  });

  test('a correlation of 1 is a boundary', () => {
    const [groups, z] = [range(40).map((i) => i >> 2), range(40).map((i) => i % 4)];
    const response = groups.map((g, i) => Math.sin(g * g) * (1 + z[i]) + 0.1 * [1, -1, -1, 1][z[i]]);
    const fit = fitSlopes({ response, groups, slopes: { z } });
    expect([fit.converged, fit.onBoundary]).toEqual([true, ['g.correlation(intercept, z)']]);
    expectClose(fit.effects.g.parameters['correlation(intercept, z)'], 1, 1e-6);
  });
});

describe('fixed columns', () => {
  const [site, response] = [
    ['b', 'a', 'B', 'b', 'a', 'B', null, 'a'],
    [1, 4, 10, 3, 6, 12, 99, NaN],
  ];
  const means = (fit) =>
    Object.entries(fit.fixed).map(([name, coefficient]) => [name, Math.round(1e9 * coefficient.mean) / 1e9]);

  test('text is coded against its first level, or whole without an intercept', () => {
    expect(means(fitLatentModel({ response, fixed: { site, intercept: 1 } }))).toEqual([
      ['site=a', -6],
      ['site=b', -9],
      ['intercept', 11],
    ]);
    expect(means(fitLatentModel({ response, fixed: { site } }))).toEqual([
      ['site=B', 11],
      ['site=a', 5],
      ['site=b', 2],
    ]);
  });

  test('a row without a covariate keeps its place', () => {
    const fit = fitLatentModel({ response, fixed: { site } });
    expect([fit.missing, fit.predictor.mean[6]]).toEqual([{ rows: 1, columns: { site: 1 } }, NaN]);
    expectClose(fit.predictor.mean[7], 5);
    expectRefusal(() => fit.predict({ fixed: { site: ['c'] } }), 'INVALID_INPUT', /site\[0\] is "c"/);
  });

  test('booleans count as 0 and 1', () => {
    const fit = fitLatentModel({
      family: 'binomial',
      response: [true, true, false, true, false],
      fixed: { intercept: 1, x: [false, false, false, true, true] },
    });
    expectClose([fit.fixed.intercept.mean, fit.fixed.x.mean], [Math.LN2, -Math.LN2], 1e-6);
  });
});

test('precise readings of groups that lie far apart', () => {
  const response = range(40).map((i) => 100 * (i >> 1) + (i % 2 ? 1e-4 : -1e-4));
  const fit = fitLatentModel({
    response,
    fixed: { intercept: 1 },
    effects: { g: { groups: range(40).map((i) => i >> 1) } },
  });
  expectClose(
    [fit.noiseVariance, fit.effects.g.covariance, fit.predictor.variance],
    [2e-8, 35e4, response.map(() => 1e-8)],
    1e-6,
    0,
  );
});

test('the precision of a marginal keeps its null space', () => {
  const { precision, nullSpace } = randomWalk(900, { order: 2 }).marginalize([0, 400, 899]);
  const variance = (model, ends) => model.condition({ indices: ends, values: [0, 0] }).marginals().variance;
  expectClose(
    variance(new Gmrf({ precision, nullSpace }), [0, 2])[0],
    variance(randomWalk(900, { order: 2 }), [0, 899])[399],
    1e-6,
  );
});

test.each([1e-3, 1e-9, 1e-13])(
  'an intercept of precision %d beside a field that sums to zero',
  (precision) => {
    const [size, noiseVariance] = [100, 1e-6];
    const [level, values] = [[...range(size).map(() => 1), 0], range(size).map(Math.cos)];
    const model = new Gmrf({
      precision: SparseMatrix.fromBlocks([
        [randomWalk(size).precision, null],
        [null, [[precision]]],
      ]),
      nullSpace: [level],
    })
      .constrain({ matrix: [level], values: [0] })
      .observe({
        matrix: table(size, size + 1, (i, j) => Number(j === i || j === size)),
        values,
        noiseVariance,
      });
    const [found, variance] = [model.marginals(), 1 / (size / noiseVariance + precision)];
    expectClose(
      [found.mean[size], found.variance[size]],
      [(mean(values) * variance * size) / noiseVariance, variance],
      1e-6,
      0,
    );
    // The rest is independent of the intercept, and its density at the mean has a closed form in the walk's eigenvalues.
    const logs = range(size - 1).map((k) =>
      Math.log(1 / noiseVariance + 2 - 2 * Math.cos((Math.PI * (k + 1)) / size)),
    );
    expectClose(
      model.logDensity(found.mean),
      (99 * mean(logs) - Math.log(variance) - size * Math.log(2 * Math.PI)) / 2,
      1e-7,
    );
  },
);
