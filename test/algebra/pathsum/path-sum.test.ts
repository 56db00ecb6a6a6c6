import { Matrix } from 'ml-matrix';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  beliefPropagation,
  comparePartitions,
  complexRing,
  denseRing,
  Gmrf,
  Partition,
  pathSum,
  quaternionRing,
  rationalRing,
  realRing,
  RingMatrix,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  chainEdges,
  cycle5,
  denseInverse,
  dominantMatrix,
  forAll,
  grid,
  laplacian,
  overReals,
  randomGroups,
  range,
  settings,
  table,
} from '../../support/models.js';

const allEntries = (sum, size) => table(size, size, (i, j) => sum.entry(i, j));

function sparseOverReals(matrix) {
  const { rowIndices, columnIndices, values } = matrix.toTriplets();
  return RingMatrix.fromEntries(
    realRing,
    matrix.rows,
    Array.from(values, (value, k) => [rowIndices[k], columnIndices[k], value]),
  );
}

test.each([
  [0.3, [605 / 488, -195 / 488, 45 / 488]],
  [0.6, [155 / 11, -120 / 11, 45 / 11]],
])('the 5-cycle at r = %d', (r, expected) => {
  const sum = pathSum(overReals(cycle5(r)));
  expectClose(
    range(3).map((i) => sum.entry(i, 0)),
    expected,
    1e-13,
  );
});

describe('against a dense inverse', () => {
  test('real entries, diagonals and solves, with one-way edges and several components', () =>
    forAll(settings(10), (given, random) => {
      const J = dominantMatrix(given, random);
      const [sum, expected, b] = [pathSum(overReals(J)), denseInverse(J), range(given.size).map(random)];
      expectClose(allEntries(sum, given.size), expected);
      expectClose(sum.diagonal(), expected.diag());
      expectClose(sum.solve(b), expected.mmul(Matrix.columnVector(b)));
    }));

  test('rectangular dense blocks', () =>
    forAll(settings(14), (given, random) => {
      const J = new Matrix(dominantMatrix(given, random));
      const groups = randomGroups(given.size, random, 6);
      const blocksOf = (matrix) =>
        groups.map((rows) => groups.map((columns) => matrix.selection(rows, columns)));
      const sum = pathSum(RingMatrix.fromRows(denseRing, blocksOf(J)));
      expectClose(allEntries(sum, groups.length), blocksOf(denseInverse(J)));
      const b = new Matrix(table(given.size, 2, random));
      const x = denseInverse(J).mmul(b);
      expectClose(
        sum.solve(groups.map((rows) => b.subMatrixRow(rows))),
        groups.map((rows) => x.subMatrixRow(rows)),
      );
    }));
});

describe.each([
  ['complex numbers', complexRing, (x, random) => ({ re: x, im: random() / 20 })],
  [
    'quaternions',
    quaternionRing,
    (x, random) => ({ w: x, x: random() / 20, y: random() / 20, z: random() / 20 }),
  ],
  ['fractions', rationalRing, (x) => rationalRing.of(Math.round(100 * x))],
])('over %s', (_, ring, lift) => {
  test('J·Σ = I, in scalars and in partitioned and nested blocks', () =>
    forAll(settings(6), (given, random) => {
      const { size } = given;
      const rows = dominantMatrix(given, random).map((row) => row.map((x) => (x ? lift(x, random) : null)));
      const J = RingMatrix.fromRows(ring, rows);
      const expectEqual = (a, b) =>
        expect(ring.norm?.(ring.add(a, ring.neg(b))) ?? Number(!a.equals(b))).toBeLessThan(1e-11);
      const inverse = allEntries(pathSum(J), size);
      table(size, size, (i, j) =>
        expectEqual(
          range(size).reduce(
            (sum, k) => ring.add(sum, ring.mul(J.get(i, k), inverse[k][j])),
            ring.zero(1, 1),
          ),
          i === j ? ring.one(1) : ring.zero(1, 1),
        ),
      );

      const groups = randomGroups(size, random);
      const outer = randomGroups(groups.length, random, 3);
      const [blocks, nested] = [pathSum(J.partition(groups)), pathSum(J.partition(groups).partition(outer))];
      table(outer.length, outer.length, (P, Q) =>
        outer[P].forEach((p, a) =>
          outer[Q].forEach((q, b) => {
            for (const block of [blocks.entry(p, q), nested.entry(P, Q)[a][b]])
              groups[p].forEach((i, k) =>
                groups[q].forEach((j, l) => expectEqual(block[k][l], inverse[i][j])),
              );
          }),
        ),
      );
    }));
});

test('a ring with only the required members', () => {
  const mod7 = {
    zero: () => 0,
    one: () => 1,
    add: (a, b) => (a + b) % 7,
    neg: (a) => (7 - a) % 7,
    mul: (a, b) => (a * b) % 7,
    inv: (a) => a ** 5 % 7,
    isZero: (a) => a === 0,
  };
  const J = RingMatrix.fromRows(mod7, [
    [2, 1],
    [3, 1],
  ]);
  expect(allEntries(pathSum(J), 2)).toEqual([
    [6, 1],
    [3, 5],
  ]);
  expect(pathSum(J.partition([[0, 1]])).entry(0, 0)).toEqual([
    [6, 1],
    [3, 5],
  ]);
});

test('on a tree it equals belief propagation', () =>
  forAll(settings(60, 2), ({ size }, random) => {
    const J = laplacian(
      size,
      range(size - 1).map((i) => [i + 1, Math.floor(Math.abs(random()) * (i + 1)), 1.1 + random()]),
      0.3,
    );
    expectClose(
      pathSum(sparseOverReals(J)).diagonal(),
      beliefPropagation(new Gmrf({ precision: J })).variance,
    );
  }));

describe('work', () => {
  const size = 100_000;
  test.each([
    ['chain', chainEdges(size)],
    ['star', range(size - 1).map((i) => [7, i < 7 ? i : i + 1])],
  ])('a %s is linear, needs no budget and no stack', (kind, edges) => {
    const J = laplacian(size, edges, 1);
    const sum = pathSum(sparseOverReals(J), { maxStates: 0 });
    sum.diagonal();
    expect(sum.stats.states).toBe(size);
    expect(sum.stats.operations).toBeLessThanOrEqual(6 * size);
    expectClose(sum.solve(new Array(size).fill(1)), new Array(size).fill(1), 1e-6);
    // Along the chain a covariance falls by the square of the golden ratio a step; in the star it passes the hub.
    const golden = (1 + Math.sqrt(5)) / 2;
    expectClose(sum.entry(40, 0), kind === 'chain' ? golden ** -81 : 1 / (2 * (size + 1)), 1e-9);
  });

  test('what is asked twice is done once', () => {
    const sum = pathSum(overReals(grid(3).to2DArray()));
    allEntries(sum, 9);
    const { stats } = sum;
    allEntries(sum, 9);
    sum.diagonal();
    expect(sum.stats).toEqual(stats);
  });

  test('the default budget admits K12 and the 5×5 grid', () => {
    for (const J of [table(12, 12, (i, j) => (i === j ? 12 : -1)), grid(5).to2DArray()])
      expectClose(pathSum(overReals(J)).diagonal(), denseInverse(J).diag());
  });

  test('a hopeless sum names its component and a remedy', () => {
    expectRefusal(
      () => pathSum(sparseOverReals(grid(12))).diagonal(),
      'LIMIT_EXCEEDED',
      /144 vertices.*partition/,
    );
    expectRefusal(
      () => pathSum(overReals(cycle5(0.3)), { maxStates: 10 }).diagonal(),
      'LIMIT_EXCEEDED',
      /5 vertices/,
    );
  });
});

test('bad pivots are refused', () => {
  const refused = (rows, message) =>
    expectRefusal(() => pathSum(overReals(rows)).diagonal(), 'NOT_INVERTIBLE', message);
  refused(cycle5(1), /submatrix/);
  refused(
    [
      [1e-17, 1],
      [1, 1e-17],
    ],
    /vertex 1.*accuracy/,
  );
  refused(
    laplacian(3, [
      [0, 1, 0.1],
      [0, 2, 0.2],
      [1, 2, 0.3],
    ]).to2DArray(),
    /rounding/,
  );
  refused(
    laplacian(
      300,
      chainEdges(300).map(([i, j]) => [i, j, 1 / (j + 0.3)]),
    ).to2DArray(),
    /rounding/,
  );
});

test('results are copies, and bad arguments are named', () => {
  const sum = pathSum(RingMatrix.fromRows(denseRing, [[Matrix.eye(2)]]));
  sum.entry(0, 0).mul(5);
  expectClose(sum.diagonal(), Matrix.eye(2));
  expectRefusal(() => sum.entry(1, 0), 'INVALID_INPUT', /row is 1/);
  expectRefusal(() => sum.solve([Matrix.eye(3)]), 'INVALID_INPUT', /b\[0\] is 3×3/);
  expectRefusal(() => pathSum([[1]]), 'INVALID_INPUT', /blockPathSum/);
  expect(pathSum(overReals([])).diagonal()).toEqual([]);
});

test('a sum past its budget is refused before any arithmetic, wherever the large component lies', () => {
  const clique = (first, count) => range(count).flatMap((j) => range(j).map((i) => [first + i, first + j]));
  for (const edges of [
    [...clique(0, 4), ...clique(3, 9)],
    [...clique(0, 9), ...clique(8, 4)],
  ]) {
    let products = 0;
    const ring = { ...realRing, mulAdd: (...operands) => (products++, realRing.mulAdd(...operands)) };
    const J = RingMatrix.fromRows(ring, laplacian(12, edges, 1).to2DArray());
    expectRefusal(() => pathSum(J, { maxStates: 1000 }).diagonal(), 'LIMIT_EXCEEDED');
    expect(products).toBe(0);
  }
});

describe('the budget of states', () => {
  const clique = (first, count) => range(count).flatMap((j) => range(j).map((i) => [first + i, first + j]));
  const costOf = (J, partition = Partition.uniform(J.rows, 1)) => comparePartitions(J, { partition })[0];

  test.each([3, 4, 7])('admits a complete graph of %i vertices exactly when its states fit', (size) => {
    const J = sparseOverReals(laplacian(size, clique(0, size), 1));
    const states = (size - 1) * size * 2 ** (size - 3);
    const sum = pathSum(J, { maxStates: states });
    sum.diagonal();
    expect(sum.stats.states).toBe(states + 1);
    expectRefusal(() => pathSum(J, { maxStates: states - 1 }).diagonal(), 'LIMIT_EXCEEDED');
  });

  test('refuses a dense component without looking up its weights', () => {
    const J = sparseOverReals(laplacian(200, clique(0, 200), 1));
    const lookUps = vi.spyOn(Object.getPrototypeOf(J.storage.scalars), 'at');
    onTestFinished(() => lookUps.mockRestore());
    expectRefusal(() => pathSum(J).diagonal(), 'LIMIT_EXCEEDED', /200 vertices/);
    expect(lookUps.mock.calls.length).toBeLessThan(10 * 200);
  });

  test('is checked for each pattern among components of one size', () => {
    const ring = (first) => range(7).map((k) => [first + k, first + ((k + 1) % 7)]);
    for (const edges of [
      [...ring(0), ...clique(7, 7)],
      [...clique(0, 7), ...ring(7)],
    ]) {
      let products = 0;
      const counting = { ...realRing, mulAdd: (...operands) => (products++, realRing.mulAdd(...operands)) };
      const J = RingMatrix.fromRows(counting, laplacian(14, edges, 1).to2DArray());
      expectRefusal(() => pathSum(J, { maxStates: 500 }).diagonal(), 'LIMIT_EXCEEDED');
      expect(products).toBe(0);
    }
  });

  test('components that repeat, or differ only in the sizes of their blocks, each add their own cost', () => {
    const five = laplacian(5, clique(0, 5), 1);
    const groups = [
      [[0, 1], [2], [3], [4]],
      [[0], [1], [2], [3, 4]],
      [[0], [1], [2], [3, 4]],
    ];
    const all = laplacian(
      15,
      [0, 5, 10].flatMap((first) => clique(first, 5)),
      1,
    );
    const partition = groups.flatMap((own, k) => own.map((group) => group.map((v) => 5 * k + v)));
    expect(costOf(all, partition).flops).toBe(groups.reduce((sum, own) => sum + costOf(five, own).flops, 0));
  });

  test('a block tridiagonal chain is past it in scalars', () => {
    const chain = laplacian(
      160,
      range(9).flatMap((k) => clique(16 * k, 32)),
      1,
    );
    expect(costOf(chain)).toMatchObject({ flops: Infinity, bytes: Infinity });
  });
});
