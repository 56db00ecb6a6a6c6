import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { blockPathSum, Partition, PathSumError, SparseMatrix } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  chainEdges,
  cycle5,
  definiteMatrix,
  denseInverse,
  dominantMatrix,
  forAll,
  gridEdges,
  laplacian,
  membrane,
  membraneClosedForms,
  randomGroups,
  randomSource,
  range,
  settings,
  singletons,
  table,
} from '../../support/models.js';

describe('the thin membrane', () => {
  test('the two paths multiply their blocks in the order of the theorem', () => {
    const [L, E] = [new Matrix(membrane(1, 1).L), new Matrix(membrane(1, 1).E)];
    const last = denseInverse(L);
    const next = denseInverse(Matrix.sub(L, E.mmul(last).mmul(E)));
    const inverse = blockPathSum(membrane(1, 1).J, { partition: Partition.uniform(9, 3) });
    const [own, [direct, around]] = [inverse.block(0, 0), inverse.paths(1, 0)];
    expectClose(
      [direct.value, around.value],
      [next.mmul(E).mmul(own).neg(), last.mmul(E).mmul(next).mmul(E).mmul(own)],
    );
    expect(Matrix.sub(direct.value, next.mmul(own).mmul(E).neg()).norm()).toBeGreaterThan(0.01);
  });

  test.each([
    [1, 1],
    [2, 0.5],
    [0.4, 1],
    [0.1, 3],
  ])('both closed forms hold at a = %d, b = %d, on any partition', (a, b) => {
    const { J } = membrane(a, b);
    const inverse = blockPathSum(J, { partition: Partition.uniform(9, 3) });
    expectClose([inverse.block(0, 0), inverse.block(1, 0)], membraneClosedForms(a, b));
    for (const partition of [undefined, singletons(9), [range(9)], [[8, 0], [4, 1, 7, 2], [3], [6, 5]]])
      expectClose(blockPathSum(J, { partition }).toMatrix(), inverse.toMatrix());
  });
});

test.each([
  ['positive definite', definiteMatrix],
  ['unsymmetric', dominantMatrix],
])('%s matrices on random partitions, in any units', (kind, make) =>
  forAll(settings(16), (given, random) => {
    const { size } = given;
    const J = make(given, random);
    const left = range(size).map(() => 10 ** (12 * random()));
    const right = kind === 'unsymmetric' ? range(size).map(() => 10 ** (12 * random())) : left;
    const scaled = table(size, size, (i, j) => J[i][j] * (left[i] * right[j]));
    const [expected, groups, b] = [denseInverse(J), randomGroups(size, random), range(size).map(random)];
    for (const partition of [groups, undefined]) {
      const inverse = blockPathSum(scaled, { partition });
      expectClose(
        table(size, size, (i, j) => inverse.get(i, j) * right[i] * left[j]),
        expected,
        1e-9,
      );
      expectClose(
        inverse.diagonal().map((x, i) => x * right[i] * left[i]),
        expected.diag(),
        1e-9,
      );
    }
    const inverse = blockPathSum(J, { partition: groups });
    expectClose(inverse.solve(b), expected.mmul(Matrix.columnVector(b)));
    expectClose(inverse.block(groups.length - 1, 0), expected.selection(groups.at(-1), groups[0]), 1e-10, 1);
  }),
);

test('with zero and tiny pivots the answer is accurate or refused, and the default refuses only the singular', () =>
  forAll(settings(12), ({ size, density }, random) => {
    const draw = () => [0, 1, -1, 2, 1e-9, 1e-5][Math.floor(6 * Math.abs(random()))];
    const J = table(size, size, (i, j) =>
      Math.abs(i - j) === 1 ? 1 : i === j || Math.abs(random()) < density / 3 ? draw() : 0,
    );
    const { condition } = new SingularValueDecomposition(new Matrix(J));
    if (!(condition < 1e4)) return;
    expectClose(blockPathSum(J).toMatrix(), denseInverse(J), 1e-9);
    expectClose(blockPathSum(J).diagonal(), denseInverse(J).diag(), 1e-9, denseInverse(J).abs().max());
    for (const partition of [singletons(size), randomGroups(size, random)]) {
      try {
        expectClose(
          blockPathSum(J, { partition }).diagonal(),
          denseInverse(J).diag(),
          1e-7,
          denseInverse(J).abs().max(),
        );
      } catch (error) {
        if (!(error instanceof PathSumError)) throw error;
        // A refusal needs a cause: some set of groups on which the matrix is nearly singular.
        const leastOn = (kept) =>
          new SingularValueDecomposition(new Matrix(J).selection(kept, kept)).diagonal.at(-1);
        const subsets = range(2 ** partition.length - 1).map((mask) =>
          partition.filter((_, p) => (mask + 1) & (1 << p)).flat(),
        );
        expect([error.code, subsets.some((kept) => leastOn(kept) < 0.01)]).toEqual(['NOT_INVERTIBLE', true]);
      }
    }
  }));

test('a singular submatrix merges by default, and is named in your own partition', () => {
  expectClose(blockPathSum(cycle5(1)).diagonal(), new Array(5).fill(-1 / 3));
  const error = expectRefusal(
    () =>
      blockPathSum(
        [
          [0, 1],
          [1, 0],
        ],
        { partition: [[0], [1]] },
      ),
    'NOT_INVERTIBLE',
    /group 1 \(indices 1\).*\(0\)/,
  );
  expect(error.indices).toEqual([1]);
});

test('a long chain of zero pivots merges into pairs', () => {
  const size = 4000;
  const J = SparseMatrix.fromTriplets({
    rows: size,
    columns: size,
    rowIndices: range(size - 1),
    columnIndices: range(size).slice(1),
    values: new Array(size - 1).fill(1),
    symmetric: true,
  });
  const inverse = blockPathSum(J);
  expect(inverse.partition.count).toBe(size / 2);
  expectClose(J.multiply(inverse.solve(range(size))), range(size));
});

describe('singular up to rounding', () => {
  const random = randomSource(5);
  const weighted = (edges) => edges.map(([i, j]) => [i, j, 10 ** random()]);
  test.each([
    ['a chain', laplacian(20_000, weighted(chainEdges(20_000)))],
    ['a grid', laplacian(900, weighted(gridEdges(30)))],
    ['tenths', table(3, 3, (i, j) => (3 * i + j + 1) / 10)],
    [
      'an empty row',
      [
        [1, 1],
        [0, 0],
      ],
    ],
  ])('%s', (_, J) => expectRefusal(() => blockPathSum(J), 'NOT_INVERTIBLE', /singular/));

  test('a matrix whose rows sum to zero', () =>
    forAll(settings(25, 2), (given, source) => {
      const J = dominantMatrix(given, source);
      J.forEach((row, i) => (row[i] = -row.reduce((sum, x, j) => (i === j ? sum : sum + x), 0)));
      expectRefusal(() => blockPathSum(J), 'NOT_INVERTIBLE');
    }));

  test('a triangular matrix with a huge inverse is not', () => {
    expectClose(
      blockPathSum(table(80, 80, (i, j) => (i === j ? 1 : j === i + 1 ? -2 : 0))).get(0, 79),
      2 ** 79,
    );
  });
});

test('bad input and limits', () => {
  expectRefusal(
    () =>
      blockPathSum([
        [1, 2, 3],
        [4, 5, 6],
      ]),
    'INVALID_INPUT',
    /square/,
  );
  expectRefusal(
    () =>
      blockPathSum([
        [1, Infinity],
        [0, 1],
      ]),
    'INVALID_INPUT',
    /\(0, 1\)/,
  );
  expectRefusal(() => blockPathSum(membrane(1, 1).J, { maxBytes: 100 }), 'LIMIT_EXCEEDED', /maxBytes/);
  expectRefusal(() => blockPathSum([[1e-320]]).diagonal(), 'LIMIT_EXCEEDED', /overflows/);
  expect(blockPathSum([]).diagonal()).toHaveLength(0);
});
