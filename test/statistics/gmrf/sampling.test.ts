import { expect, test } from 'vitest';
import { Gmrf, randomWalk, thinMembrane, walkSummability } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { cycle5, denseInverse, range, table } from '../../support/models.js';

const COUNT = 20_000;

/** Each first and second moment within 4.5 of its standard errors. */
function expectMoments(samples, mean, covariance) {
  const average = (term) => samples.reduce((sum, x) => sum + term(x), 0) / COUNT;
  table(mean.length, mean.length, (i, j) => {
    const scale = covariance.get(i, i) * covariance.get(j, j);
    const error = average((x) => (x[i] - mean[i]) * (x[j] - mean[j])) - covariance.get(i, j);
    expect(Math.abs(error)).toBeLessThan(4.5 * Math.sqrt((scale + covariance.get(i, j) ** 2) / COUNT));
  });
  mean.forEach((value, i) =>
    expect(Math.abs(average((x) => x[i]) - value)).toBeLessThan(
      4.5 * Math.sqrt(covariance.get(i, i) / COUNT),
    ),
  );
}

const precision = [
  [1, 1.2, -0.1],
  [1.2, 4, 0.9],
  [-0.1, 0.9, 1],
];

test.each(['cholesky', 'conjugate'])('samples by %s have the right moments', (method) => {
  expect(walkSummability(precision)).toMatchObject({ walkSummable: true, diagonallyDominant: false });
  expectMoments(
    new Gmrf({ precision, mean: [1, -2, 3] }).sample({ seed: 1, count: COUNT, method }),
    [1, -2, 3],
    denseInverse(precision),
  );
  const constrained = thinMembrane(2, 3).constrain({ matrix: [[1, -1, 0, 0, 0, 0]], values: [2] });
  for (const model of [randomWalk(5), constrained])
    expectMoments(
      model.sample({ seed: 2, count: COUNT, method }),
      model.mean(),
      model.covariance(range(model.size)),
    );
  const [x] = constrained.sample({ seed: 3, method });
  expectClose([x[0] - x[1], x.reduce((a, b) => a + b)], [2, 0]);
});

test('a seed repeats, and neighbouring seeds are unrelated', () => {
  const model = new Gmrf({ precision: [[1]] });
  expect(model.sample({ seed: 5, count: 3 })).toEqual(model.sample({ seed: 5, count: 3 }));
  expectMoments(
    range(COUNT).map((seed) => model.sample({ seed })[0]),
    [0],
    denseInverse([[1]]),
  );
  expectRefusal(() => model.sample({ seed: 0.5 }), 'INVALID_INPUT', /seed/);
});

test('the conjugate process refuses a model that is not walk-summable', () => {
  expectRefusal(
    () => new Gmrf({ precision: cycle5(0.6) }).sample({ seed: 1, method: 'conjugate' }),
    'INVALID_INPUT',
    /walk-summable/,
  );
});

test('samples from seeds a few apart are not correlated', () => {
  const model = new Gmrf({ precision: [[1]] });
  const x = range(COUNT + 8).map((seed) => model.sample({ seed })[0][0]);
  for (const lag of [1, 2, 3, 8])
    expectClose(range(COUNT).reduce((sum, k) => sum + x[k] * x[k + lag], 0) / COUNT, 0, 0.03, 1);
});

test('conjugate gradients give the samples of the factor, or refuse', () => {
  const options = { seed: 4, count: 3, method: 'conjugate' };
  const solver = 'conjugate-gradient';
  for (const model of [
    new Gmrf({ precision, mean: [1, -2, 3] }),
    thinMembrane(5, 6),
    thinMembrane(5, 6).observe({ indices: [2], values: [7], noiseVariance: 1 }),
  ])
    expectClose(model.sample({ ...options, solver }), model.sample(options), 1e-8);
  expectRefusal(() => randomWalk(30_000).sample({ ...options, solver }), 'LIMIT_EXCEEDED', /do not converge/);
  expectRefusal(
    () => new Gmrf({ precision: cycle5(0.6) }).sample({ ...options, solver }),
    'INVALID_INPUT',
    /walk-summable/,
  );
  expectRefusal(() => randomWalk(3).sample({ seed: 1, solver }), 'INVALID_INPUT', /method/);
});
