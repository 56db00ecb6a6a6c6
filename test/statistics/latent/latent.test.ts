import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  autoregressive,
  besag,
  fitLatentModel,
  Graph,
  independent,
  randomWalk,
  seasonal,
  SparseMatrix,
} from '../../../src/index.js';
import { LatentPoint } from '../../../src/statistics/latent/objective.js';
import { checkLatentProblem } from '../../../src/statistics/latent/problem.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { chainEdges, forAll, gridEdges, randomSource, range, settings } from '../../support/models.js';
import { denseLaplace, LOG_DENSITIES } from './dense-latent.js';

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const FAMILIES = Object.keys(LOG_DENSITIES);

function drawn(family, etas, random) {
  const count = (mean) => range(40).filter(() => Math.abs(random()) < mean / 40).length;
  const draw = {
    gaussian: (eta) => eta + random(),
    poisson: (eta) => count(Math.exp(eta)),
    binomial: (eta) => range(6).filter(() => Math.abs(random()) < 1 / (1 + Math.exp(1 - eta))).length,
    'negative-binomial': (eta) => count(Math.exp(eta + 1.5 * random())),
  }[family];
  return { family, response: etas.map(draw), ...(family === 'binomial' && { trials: 6 }) };
}

function oneWay(groups, each, spread, random) {
  const levels = range(groups).map(() => spread * random());
  const indices = range(groups * each).map((i) => i % groups);
  const response = indices.map((g) => levels[g] + random());
  const means = range(groups).map((g) => total(response.filter((_, i) => indices[i] === g)) / each);
  const grand = total(means) / groups;
  const between = (each * total(means.map((mean) => (mean - grand) ** 2))) / (groups - 1);
  const within = total(response.map((y, i) => (y - means[indices[i]]) ** 2)) / (groups * (each - 1));
  return {
    grand,
    between,
    within,
    options: {
      response,
      fixed: { intercept: 1 },
      effects: { group: { prior: independent(groups), indices } },
    },
  };
}

test('a balanced one-way layout has the estimates of the analysis of variance, in any unit and at any level', () =>
  forAll(settings(12, 3), ({ size, density }, random) => {
    const { grand, between, within, options } = oneWay(size, 4, 3 * density - 0.3, random);
    const [unit, level] = [10 ** (12 * random()), random() < 0 ? 0 : 1e7];
    const fit = fitLatentModel({ ...options, response: options.response.map((y) => unit * (level + y)) });
    const { parameters, onBoundary } = fit.effects.group;
    const variances = [1 / parameters.precision, fit.noiseVariance, fit.fixed.intercept.variance].map(
      (value) => value / unit ** 2,
    );
    const pooled = ((size - 1) * between + 3 * size * within) / (4 * size - 1);
    expect(fit.converged).toBe(true);
    expectClose(fit.fixed.intercept.mean / unit - level, grand, 1e-6, 1);
    expectClose(
      variances,
      between > within
        ? [(between - within) / 4, within, between / (4 * size)]
        : [0, pooled, pooled / (4 * size)],
      1.5e-4,
      within,
    );
    if (Math.abs(between / within - 1) > 0.05) expect(onBoundary).toBe(between < within);
    if (between > 2 * within)
      expectClose(fit.standardErrors.noiseVariance / unit ** 2, within * Math.sqrt(2 / (3 * size)), 0.02);
  }));

describe.each(FAMILIES)('the %s family', (family) => {
  const random = randomSource(11);
  const [rows, slope] = [range(96), range(96).map(random)];
  const [group, time, levels] = [rows.map((i) => i % 6), rows.map((i) => i >> 3), range(6).map(random)];
  const data = drawn(
    family,
    rows.map((i) => 1.2 + 0.5 * slope[i] + levels[group[i]] + 0.8 * Math.sin(time[i] / 2)),
    random,
  );
  const options = {
    ...data,
    fixed: { slope },
    effects: {
      group: { prior: independent(6), indices: group },
      time: { prior: randomWalk(12), indices: time },
    },
  };
  const A = new Matrix(
    rows.map((i) => [
      slope[i],
      ...range(6).map((g) => Number(g === group[i])),
      ...range(12).map((t) => Number(t === time[i])),
    ]),
  );

  test('is at the maximum of the dense likelihood, with its moments', () => {
    const fit = fitLatentModel(options);
    const at = ([first, second, own]) => {
      const Q = SparseMatrix.fromBlocks([
        [[[0]], null, null],
        [null, independent(6, { precision: first }).precision, null],
        [null, null, randomWalk(12, { precision: second }).precision],
      ]);
      return denseLaplace(
        (y, eta) => LOG_DENSITIES[family](y, eta, own, 6),
        data.response,
        A,
        new Matrix(Q.to2DArray()),
      );
    };
    const best = [
      fit.effects.group.parameters.precision,
      fit.effects.time.parameters.precision,
      fit.noiseVariance ?? fit.size ?? 1,
    ];
    const { x, H, logLikelihood } = at(best);
    expect([fit.converged, fit.onBoundary]).toEqual([true, []]);
    expectClose(fit.logLikelihood, logLikelihood, 1e-8);
    for (const k of range(3)) {
      const [down, up] = [-0.01, 0.01].map(
        (step) => at(best.map((value, j) => (j === k ? value * Math.exp(step) : value))).logLikelihood,
      );
      expectClose((up - down) / 0.02, 0, 1e-3, 1);
    }
    expectClose([fit.fixed.slope.mean, fit.effects.group.mean, fit.effects.time.mean], x, 1e-6);
    expectClose(fit.posterior.covariance(range(19)), inverse(H), 1e-6);
    expectClose(
      [fit.predictor.mean, fit.predictor.variance],
      [A.mmul(x), A.mmul(inverse(H)).mmul(A.transpose()).diag()],
      1e-6,
    );
  });

  test('has a gradient that agrees with differences', () => {
    const problem = checkLatentProblem({
      ...data,
      fixed: { intercept: 1, slope },
      effects: {
        group: {
          prior: ({ phi, sd }) => autoregressive(6, { coefficients: phi, precision: sd ** -2 }),
          parameters: { phi: 0, sd: 1 },
          bounds: { phi: [-1, 1] },
          indices: group,
          weights: slope,
        },
        time: { prior: randomWalk(12, { order: 2 }), indices: time },
      },
    });
    const coordinates = Float64Array.from(
      [0.7, -0.4, 1.5, 0.3].slice(0, ['poisson', 'binomial'].includes(family) ? 3 : 4),
    );
    const valueAt = (k, step) =>
      new LatentPoint(
        problem,
        coordinates.map((value, j) => (j === k ? value + step : value)),
      ).value;
    expectClose(
      new LatentPoint(problem, coordinates).derivatives().gradient,
      coordinates.map((_, k) => (valueAt(k, 1e-3) - valueAt(k, -1e-3)) / 2e-3),
      1e-5,
    );
  });

  test('predicts a missing response as a new row, and ignores the origin of a column', () => {
    const fit = fitLatentModel({ ...options, offset: 0.2, response: data.response.with(5, NaN) });
    const { mean, variance } = fit.predict({
      offset: 0.2,
      fixed: { slope: [slope[5]] },
      effects: { group: { indices: [5] }, time: { indices: [0] } },
    });
    expectClose([mean, variance], [fit.predictor.mean[5], fit.predictor.variance[5]]);
    const [near, far] = [0, 5.4e6].map((origin) =>
      fitLatentModel({ ...options, fixed: { intercept: 1, slope: slope.map((value) => origin + value) } }),
    );
    const read = (found) => [
      found.logLikelihood / 100,
      found.fixed.slope.mean,
      found.fixed.slope.variance,
      found.predictor.mean,
      found.predictor.variance,
    ];
    expectClose(read(far), read(near), 1e-6);
  });
});

describe('intrinsic effects', () => {
  const random = randomSource(5);
  const indices = range(60);
  const response = indices.map((t) => 3 + 0.2 * t + Math.sin(t / 5) + [1, 0, -1][t % 3] + 0.1 * random());
  const trend = { prior: randomWalk(60, { order: 2 }), indices };
  const season = { prior: seasonal(60, { period: 3 }), indices };

  test('sum to zero beside an intercept, and keep a trend unless a column duplicates it', () => {
    const fits = [{}, { intercept: 1 }, { intercept: 1, t: indices }].map((fixed) =>
      fitLatentModel({ response, fixed, effects: { trend, season } }),
    );
    for (const fit of fits) expectClose(Object.values(fit.predictor), Object.values(fits[0].predictor), 1e-4);
    const [, level, line] = fits.map(({ effects }) => effects.trend.mean);
    expectClose([total(level), total(line), total(line.map((value, t) => value * t))], [0, 0, 0], 1e-9, 1);
    expect(level[59] - level[0]).toBeGreaterThan(10);
  });

  test('on each component of a map, where an island stays free', () => {
    const graph = Graph.fromEdges(20, [...gridEdges(3), ...chainEdges(10).map(([i, j]) => [9 + i, 9 + j])]);
    const regions = range(60).map((i) => i % 20);
    const fit = fitLatentModel({
      ...drawn(
        'poisson',
        regions.map((r) => 1.5 + Math.sin(r)),
        random,
      ),
      fixed: { intercept: 1 },
      effects: { map: { prior: besag(graph), indices: regions } },
    });
    const { mean, indices: places } = fit.effects.map;
    const [x] = fit.posterior.sample({ seed: 1 });
    expectClose(
      [total(mean.slice(0, 9)), total(mean.slice(9, 19)), total(x.slice(places[0], places[9]))],
      [0, 0, 0],
      1e-10,
      1,
    );
    expect(Math.abs(mean[19])).toBeGreaterThan(1e-3);
  });

  test('a quick signal is not taken for noise', () => {
    const steps = range(1500);
    const fit = fitLatentModel({
      response: steps.map((t) => Math.cos(t / 4) + 0.1 * random()),
      fixed: { intercept: 1 },
      effects: { trend: { prior: randomWalk(1500, { order: 2 }), indices: steps } },
    });
    expectClose(
      fit.predictor.mean,
      steps.map((t) => Math.cos(t / 4)),
      0.075,
      1,
    );
  });

  test('a straight trend is on the boundary, and is the regression line', () => {
    const straight = range(400).map((t) => 1e6 + t + (t % 2));
    const fit = fitLatentModel({
      response: straight,
      effects: { trend: { prior: randomWalk(400, { order: 2 }), indices: range(400) } },
    });
    expect([fit.converged, fit.onBoundary]).toEqual([true, ['trend.precision']]);
    expectClose(
      fit.predictor.variance,
      fitLatentModel({ response: straight, fixed: { a: 1, b: range(400) } }).predictor.variance,
      1e-4,
    );
    expect(fit.summary()).toMatch(/trend.sd .* on the boundary/);
  });
});

test('a known noise variance is held, and progress is reported', () => {
  const steps = [];
  const { options, between } = oneWay(8, 4, 3, randomSource(1));
  const fit = fitLatentModel({ ...options, noiseVariance: 0.25, onProgress: (state) => steps.push(state) });
  expectClose(
    [fit.noiseVariance, 1 / fit.effects.group.parameters.precision],
    [0.25, (between - 0.25) / 4],
    1e-4,
  );
  expect(steps.at(-1)).toEqual({ iteration: fit.iterations, logLikelihood: fit.logLikelihood });
});

test('what is no fit says so', () => {
  const x = [1, 2, 3, 4, 5, 6];
  const fits = [
    [/separation.*"x"/, { family: 'binomial', response: [0, 0, 0, 1, 1, 1], fixed: { intercept: 1, x } }],
    [
      /separation: "last"/,
      { family: 'poisson', response: [3, 1, 4, 1, 0, 0], fixed: { intercept: 1, last: [0, 0, 0, 0, 1, 1] } },
    ],
    [/noiseVariance/, { response: x, fixed: { intercept: 1, x } }],
    [/maxIterations/, { ...oneWay(8, 4, 3, randomSource(1)).options, maxIterations: 1 }],
  ];
  for (const [reason, options] of fits) {
    const fit = fitLatentModel(options);
    expect(fit).toMatchObject({ converged: false, reason: expect.stringMatching(reason) });
    expect(fit.summary()).toMatch(/^Not converged/);
    expectRefusal(() => fit.predict({ fixed: options.fixed }), 'INVALID_INPUT', reason);
  }
});

test.each([
  [/response\[1\] is -2/, { family: 'poisson', response: [1, -2, 3] }],
  [/response\[2\] is 0.5/, { family: 'negative-binomial', response: [1, 2, 0.5] }],
  [/response\[2\] .* 2 trials/, { family: 'binomial', trials: 2 }],
  [/fixed.x has 2 values/, { fixed: { x: [1, 2] } }],
  [/"a", "c" are collinear/, { fixed: { a: [0.1, 0.2, 0.7], b: 1, c: [0.3, 0.6, 2.1] } }],
  [/effects.u: indices\[2\] is 2/, { effects: { u: { prior: independent(2), indices: [0, 1, 2] } } }],
  [
    /effects.u: parameters.phi/,
    { effects: { u: { prior: () => independent(3), parameters: { phi: -1 }, indices: [0, 1, 2] } } },
  ],
  [/Only the binomial/, { trials: 3 }],
  [/No row/, { response: [NaN] }],
])('bad input is named: %s', (message, options) => {
  expectRefusal(
    () => fitLatentModel({ response: [1, 2, 3], fixed: { intercept: 1 }, ...options }),
    'INVALID_INPUT',
    message,
  );
});

test.each([0.08, 0.3, 30])('the variance of groups that differ by %f is found in a few steps', (spread) => {
  // Within each group the deviations are ±1, so the analysis of variance gives the estimates in closed form.
  const [count, size] = [40, 400];
  const means = Array.from({ length: count }, (_, g) => spread * (g % 2 ? 1 : -1));
  const groups = Array.from({ length: count * size }, (_, i) => Math.floor(i / size));
  const fit = fitLatentModel({
    response: groups.map((g, i) => means[g] + (i % 2 ? 1 : -1)),
    fixed: { one: 1 },
    effects: { group: { prior: independent(count), indices: groups } },
  });
  const noise = size / (size - 1);
  const variance = (spread ** 2 * count) / (count - 1) - noise / size;
  expectClose([fit.noiseVariance, variance * fit.effects.group.parameters.precision], [noise, 1], 1e-5);
  expect(fit.iterations).toBeLessThan(10);
});
