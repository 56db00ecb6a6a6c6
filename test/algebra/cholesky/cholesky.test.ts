import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { analyzeCholesky, blockPathSum, cholesky } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  chainEdges,
  cycle5,
  definiteMatrix,
  denseInverse,
  forAll,
  grid,
  gridEdges,
  laplacian,
  randomSource,
  range,
  settings,
  shuffled,
  table,
  walkSummableMatrix,
} from '../../support/models.js';

/** The entries of L, by playing out the elimination. */
function fill(J, order) {
  const later = Array.from(
    order,
    (v, k) => new Set(range(J.length).filter((l) => l > k && J[v][order[l]] !== 0)),
  );
  later.forEach((rows) => rows.forEach((i) => rows.forEach((j) => i < j && later[i].add(j))));
  return later.reduce((sum, rows) => sum + rows.size + 1, 0);
}

test('every result equals the dense one, in any order of elimination', () =>
  forAll(settings(70), ({ size, density }, random) => {
    const J = walkSummableMatrix({ size, density: density ** 2 }, random);
    const [expected, b] = [denseInverse(J), new Matrix(table(size, 3, random))];
    const logDeterminant = new CholeskyDecomposition(J).lowerTriangularMatrix
      .diag()
      .reduce((sum, x) => sum + 2 * Math.log(x), 0);
    for (const ordering of ['amd', 'amf', 'natural', shuffled(range(size), random)]) {
      const factor = cholesky(J, { ordering });
      expectClose(factor.inverseDiagonal(), expected.diag());
      expectClose(factor.solve(b), expected.mmul(b));
      expectClose(factor.solve(b.getColumn(0)), expected.mmul(b).getColumn(0));
      expectClose(factor.logDeterminant(), logDeterminant, 1e-10, 1);
      const selected = factor.selectedInverse();
      expectClose(
        table(size, size, (j, i) => selected.get(i, j)),
        expected,
      );
      expect(
        J.every((row, i) =>
          row.every((x, j) => !x || (selected.has(i, j) && selected.get(i, j) === selected.get(j, i))),
        ),
      ).toBe(true);
      expect(factor.stats.entries).toBe(fill(J, factor.analysis.permutation()));
    }
  }));

test('the two engines agree', () => {
  expectClose(cholesky(grid(70)).inverseDiagonal(), blockPathSum(grid(70)).diagonal());
  forAll(settings(40), (given, random) => {
    const J = definiteMatrix({ ...given, density: given.density / 4 }, random);
    expectClose(cholesky(J).inverseDiagonal(), blockPathSum(J).diagonal());
  });
});

describe('ordering', () => {
  test('a grid fills as it does with the published algorithm', () => {
    expect(analyzeCholesky(grid(100), { ordering: 'amd' }).stats.entries).toBeLessThan(1.05 * 206_332);
  });

  test('by default it fills less', () => {
    expect(analyzeCholesky(grid(100)).stats.entries).toBeLessThan(0.9 * 206_332);
  });

  test('a tree does not fill, and a band keeps its order', () => {
    const random = randomSource(7);
    const tree = laplacian(
      3000,
      range(2999).map((i) => [i + 1, Math.floor(Math.abs(random()) * (i + 1))]),
      1,
    );
    expect(analyzeCholesky(tree).stats.entries).toBe(2 * 3000 - 1);
    expect([...analyzeCholesky(laplacian(50, chainEdges(50), 1)).permutation()]).toEqual(range(50));
  });

  test('an intercept goes last, past 65,536 variables', () => {
    const size = 70_000;
    const J = laplacian(size, [...chainEdges(size).slice(1), ...range(size - 1).map((i) => [0, i + 1])], 1);
    const factor = cholesky(J);
    expect(factor.analysis.permutation().at(-1)).toBe(0);
    expect(factor.stats.entries).toBeLessThan(3 * size);
    expectClose(
      factor.inverseDiagonal()[size - 1],
      factor.solve(range(size).map((i) => Number(i === size - 1)))[size - 1],
    );
  });

  test('a bad permutation is refused', () => {
    expectRefusal(() => cholesky(grid(2), { ordering: [0, 1, 1, 2] }), 'INVALID_INPUT', /1 twice/);
    expectRefusal(() => cholesky(grid(2), { ordering: [0, 1] }), 'INVALID_INPUT', /all 4/);
    expectRefusal(() => cholesky(grid(2), { ordering: 'metis' }), 'INVALID_INPUT', /amd/);
  });
});

test('refactor reuses the analysis for the same pattern only, and leaves the old factor alone', () => {
  const factor = cholesky(
    laplacian(
      4,
      [
        [0, 1, 0],
        [2, 3],
      ],
      1,
    ),
  );
  const [same, other] = [
    laplacian(
      4,
      [
        [0, 1, 2],
        [2, 3],
      ],
      1,
    ),
    laplacian(
      4,
      [
        [0, 2],
        [1, 3],
      ],
      1,
    ),
  ];
  expect(factor.refactor(same).analysis).toBe(factor.analysis);
  expect(factor.refactor(other).analysis).not.toBe(factor.analysis);
  for (const J of [same, other]) expectClose(factor.refactor(J).solve(Matrix.eye(4)), denseInverse(J));
  expectClose(factor.inverseDiagonal(), [1, 1, 2 / 3, 2 / 3]);
});

test('progress rises through each phase, and an exception cancels cleanly', () => {
  const seen = [];
  cholesky(grid(30), { onProgress: (progress) => seen.push(progress) }).inverseDiagonal();
  expect([...new Set(seen.map(({ phase }) => phase))]).toEqual([
    'ordering',
    'analysis',
    'factorization',
    'inversion',
  ]);
  expect(seen.every(({ fraction }, k) => fraction === 0 || fraction > seen[k - 1].fraction)).toBe(true);

  let cancel = true;
  const onProgress = ({ phase, fraction }) => {
    // Work of its own inside the callback must not disturb the fronts.
    cholesky(grid(6)).inverseDiagonal();
    if (cancel && phase === 'inversion' && fraction > 0.5) throw new RangeError('enough');
  };
  const factor = cholesky(grid(30), { onProgress });
  expect(() => factor.inverseDiagonal()).toThrow(RangeError);
  cancel = false;
  expect(factor.inverseDiagonal()).toEqual(cholesky(grid(30)).inverseDiagonal());
});

describe('bad input', () => {
  test('asymmetry', () => {
    expectClose(
      cholesky([
        [1, 0.1 + 0.2],
        [0.3, 1],
      ]).inverseDiagonal(),
      [1 / 0.91, 1 / 0.91],
    );
    expectRefusal(
      () =>
        cholesky([
          [1, 0.3],
          [0.31, 1],
        ]),
      'NOT_SYMMETRIC',
      /\(0, 1\) is 0.3 and entry \(1, 0\) is 0.31/,
    );
    expectRefusal(
      () =>
        cholesky([
          [2, 0],
          [-1, 2],
        ]),
      'NOT_SYMMETRIC',
      /symmetric: true/,
    );
  });

  test.each([2, 5, 30, 150])('a Laplacian of side %i is singular', (side) => {
    const random = randomSource(side);
    for (const spread of [0, 1, 3]) {
      const J = laplacian(
        side * side,
        gridEdges(side).map(([i, j]) => [i, j, 1e-7 * 10 ** (spread * random())]),
      );
      expectRefusal(() => cholesky(J), 'NOT_POSITIVE_DEFINITE', /singular/);
    }
  });

  test('an indefinite matrix names its variable', () => {
    expectRefusal(() => cholesky(cycle5(0.7)), 'NOT_POSITIVE_DEFINITE', /indefinite/);
    const J = grid(5).to2DArray();
    J[13][13] = -1;
    expect(expectRefusal(() => cholesky(J), 'NOT_POSITIVE_DEFINITE', /indefinite/).indices).toEqual([13]);
  });

  test('scale and ill-conditioning alone are no fault', () => {
    const J = grid(6, 1e-10).to2DArray();
    const unit = (i) => 10 ** (5 * i - 90);
    const variances = cholesky(table(36, 36, (i, j) => J[i][j] * (unit(i) * unit(j)))).inverseDiagonal();
    expectClose(
      variances.map((x, i) => x * unit(i) ** 2),
      new Array(36).fill(1e10 / 36),
      1e-4,
    );
  });

  test('a factor past the memory limit is refused by its analysis', () => {
    const analysis = analyzeCholesky(grid(30));
    expectRefusal(
      () => cholesky(grid(30), { analysis, maxBytes: analysis.stats.bytes - 1 }),
      'LIMIT_EXCEEDED',
      /maxBytes/,
    );
    const star = laplacian(
      60_000,
      range(59_999).map((i) => [0, i + 1]),
      1,
    );
    expectRefusal(() => cholesky(star, { ordering: 'natural' }), 'LIMIT_EXCEEDED', /1800030000 entries/);
  });
});

test('0×0, 1×1, and twenty thousand live factors', () => {
  expect([
    cholesky([]).logDeterminant(),
    cholesky([]).inverseDiagonal().length,
    cholesky([]).solve([]).length,
  ]).toEqual([0, 0, 0]);
  const factors = range(20_000).map((k) => cholesky([[k + 1]]));
  expectClose(
    factors.map((factor, k) => factor.inverseDiagonal()[0] * (k + 1)),
    new Array(20_000).fill(1),
  );
});
