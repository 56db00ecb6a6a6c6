import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  beliefPropagation,
  conjugateGradient,
  embeddedTrees,
  embeddedTreesRate,
  gaussJacobi,
  Gmrf,
  Partition,
  thinMembrane,
  walkSummability,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  chainEdges,
  cycle5,
  definiteMatrix,
  forAll,
  grid,
  laplacian,
  randomGroups,
  range,
  settings,
  walkSummableMatrix,
} from '../../support/models.js';

const modelOf = (make, given, random) =>
  new Gmrf({ precision: make(given, random), potential: range(given.size).map(random) });
const onCycle = (r) => new Gmrf({ precision: cycle5(r), potential: [1, 0, 0, 0, 0] });
// An iteration stops by the size of the whole residual, so that is what its error is relative to.
const largest = (values) => Math.max(...values.map(Math.abs));
const METHODS = Object.entries({ gaussJacobi, conjugateGradient, beliefPropagation, embeddedTrees });

describe.each(METHODS)('%s', (_, method) => {
  test('finds the mean of a walk-summable model', () =>
    forAll(settings(15), (given, random) => {
      const model = modelOf(walkSummableMatrix, given, random);
      const result = method(model, { start: range(given.size).map(random) });
      expect(result.converged).toBe(true);
      expectClose(result.mean, model.mean(), 1e-8, largest(model.mean()));
    }));

  test('on any other model it is right or says that it is not', () => {
    let convergent = 0;
    forAll(settings(15), (given, random) => {
      const model = modelOf(definiteMatrix, given, random);
      const { mean, converged, iterations } = method(model);
      const exact = model.mean();
      if (converged) expectClose(mean, exact, 1e-8, largest(exact));
      else {
        // Only these two may fail, and only on a model that is not walk-summable, or so barely that the steps run out.
        expect([gaussJacobi, beliefPropagation]).toContain(method);
        expect(walkSummability(model.precision).radius ** iterations).toBeGreaterThan(1e-12);
        expect(mean.every(Number.isFinite)).toBe(true);
      }
      convergent += Number(converged);
    });
    expect(convergent).toBeGreaterThan(10);
  });

  test('reports each iteration, and stops at the limit', () => {
    const seen = [];
    const model = new Gmrf({ precision: grid(5), potential: range(25) });
    const result = method(model, { maxIterations: 3, onIteration: (state) => seen.push(state) });
    expect(result).toMatchObject({ converged: false, iterations: 3, mean: seen[2].mean });
    expect([...result.residuals]).toEqual([1, ...seen.map(({ residual }) => residual)]);
    expect(result.variance).toBeUndefined();
  });

  test('takes a zero potential and extreme scales', () => {
    expect(method(new Gmrf({ precision: grid(3) }))).toMatchObject({
      converged: true,
      mean: new Float64Array(9),
    });
    expectClose(
      method(new Gmrf({ precision: cycle5(0.3), mean: new Array(5).fill(1e-200) })).mean,
      new Array(5).fill(1e-200),
      1e-8,
    );
  });

  test('refuses intrinsic and constrained models', () => {
    expectRefusal(() => method(thinMembrane(2, 2)), 'INVALID_INPUT', /intrinsic/);
    expectRefusal(
      () => method(onCycle(0.3).constrain({ matrix: [[1, 1, 1, 1, 1]], values: [0] })),
      'INVALID_INPUT',
      /constraints/,
    );
  });
});

test('divergence ends early', () => {
  for (const method of [gaussJacobi, beliefPropagation, embeddedTrees]) {
    const { converged, iterations } = method(onCycle(0.7), method === embeddedTrees ? { trees: [[]] } : {});
    expect(converged).toBe(false);
    expect(iterations).toBeLessThan(1000);
  }
  expectRefusal(() => conjugateGradient(onCycle(0.7)), 'NOT_POSITIVE_DEFINITE');
});

test('every preconditioner gives the mean, and a tree with two more edges takes three steps', () => {
  const model = new Gmrf({
    precision: laplacian(60, [...chainEdges(60), [0, 59], [10, 40]], 0.1),
    potential: range(60),
  });
  for (const preconditioner of ['none', 'diagonal', 'tree'])
    expectClose(conjugateGradient(model, { preconditioner }).mean, model.mean(), 1e-8);
  expect(conjugateGradient(model, { preconditioner: 'tree' }).iterations).toBeLessThanOrEqual(3);
});

test('belief propagation is exact on a tree and approximate on a cycle', () => {
  const tree = new Gmrf({
    precision: laplacian(
      200,
      range(199).map((i) => [i + 1, i >> 1]),
      0.01,
    ),
    potential: range(200),
  });
  expect(beliefPropagation(tree)).toMatchObject({ iterations: 1, varianceIsExact: true });
  expectClose(beliefPropagation(tree).variance, tree.marginals().variance);
  const loopy = beliefPropagation(new Gmrf({ precision: cycle5(0.3) }));
  expect(loopy.varianceIsExact).toBe(false);
  expectClose(loopy.variance, new Array(5).fill(1.25));
});

describe('embedded trees', () => {
  test.each([
    ['semidefinite', definiteMatrix],
    ['zero-diagonal', walkSummableMatrix],
  ])('give exact variances with %s cuts', (cutting, make) =>
    forAll(settings(7), (given, random) => {
      const model = modelOf(make, given, random);
      for (const options of [{}, { trees: 2 }, { trees: 3, partition: randomGroups(given.size, random) }]) {
        const { mean, variance } = embeddedTrees(model, { ...options, cutting, variances: true });
        expectClose([mean, variance], Object.values(model.marginals()), 1e-7);
      }
    }),
  );

  test('converge at the predicted rate', () => {
    expectClose(embeddedTreesRate(onCycle(0.6)), 0.967742, 1e-6);
    const model = new Gmrf({ precision: grid(7, 0.05), potential: range(49) });
    for (const options of [
      {},
      { trees: 2 },
      { cutting: 'zero-diagonal' },
      { trees: 2, cutting: 'zero-diagonal' },
    ]) {
      const { residuals } = embeddedTrees(model, options);
      expectClose((residuals.at(-1) / residuals.at(-11)) ** 0.1, embeddedTreesRate(model, options), 1e-3);
    }
  });

  test('a multiscale tree of 2-vectors with one edge across its main boundary takes a few iterations', () => {
    const J = Matrix.eye(126);
    const join = (p, q, weight) => {
      const link = Matrix.zeros(2, 126)
        .setSubMatrix(Matrix.eye(2), 0, 2 * p)
        .setSubMatrix(
          [
            [-0.8, -0.3],
            [0.1, -0.7],
          ],
          0,
          2 * q,
        );
      J.add(link.transpose().mmul(link).mul(weight));
    };
    range(62).forEach((k) => join(k + 1, k >> 1, 4));
    join(46, 47, 0.2);
    const model = new Gmrf({ precision: J, potential: range(126).map(Math.cos) });
    const result = embeddedTrees(model, {
      partition: Partition.uniform(126, 2),
      cutting: 'zero-diagonal',
      variances: true,
    });
    expectClose(result.variance, model.marginals().variance, 1e-9);
    expect(result.varianceIterations).toBeLessThanOrEqual(10);
  });

  test('your own trees are used, and checked', () => {
    const trees = [
      chainEdges(5),
      [
        [1, 2],
        [2, 3],
        [3, 4],
        [4, 0],
      ],
    ];
    expectClose(embeddedTrees(onCycle(0.6), { trees }).mean, onCycle(0.6).mean(), 1e-8);
    expectClose(embeddedTreesRate(onCycle(0.3), { trees: [[]], cutting: 'zero-diagonal' }), 0.6);
    expectRefusal(
      () => embeddedTrees(onCycle(0.3), { trees: [[...trees[0], [4, 0]]] }),
      'INVALID_INPUT',
      /\(4, 0\) closes a cycle/,
    );
    expectRefusal(() => embeddedTrees(onCycle(0.3), { trees: [[[0, 2]]] }), 'INVALID_INPUT', /no edge/);
    expectRefusal(
      () => embeddedTrees(onCycle(0.6), { cutting: 'zero-diagonal' }),
      'NOT_POSITIVE_DEFINITE',
      /semidefinite/,
    );
  });
});
