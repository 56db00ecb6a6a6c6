import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  blockPathSum,
  cholesky,
  complexRing,
  lu,
  matrixRing,
  pathSum,
  quaternionRing,
  rationalRing,
  RingMatrix,
  SparseMatrix,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { invertExactly } from '../../support/exact.js';
import {
  denseInverse,
  forAll,
  grid,
  gridEdges,
  laplacian,
  randomGroups,
  randomSource,
  range,
  settings,
  shuffled,
  table,
} from '../../support/models.js';
import { dominantRows, modulo101, RINGS } from '../../support/rings.js';

const allOf = (inverse, size) => table(size, size, (i, j) => inverse.get(i, j));
const hollow = ({ size, density }, random) =>
  table(size, size, (i, j) =>
    i !== j && Math.abs(random()) < density + 0.15 ? Math.round(2.4 * random()) : 0,
  );

test.each(RINGS)(
  'over the %s ring, lu and the block path-sum agree with the scalar path-sum',
  (_, ring, draw, read) =>
    forAll(settings(7), (given, random) => {
      const { size } = given;
      const rows = dominantRows(given, draw, random);
      const J = RingMatrix.fromRows(ring, rows);
      const sum = pathSum(J);
      const expected = table(size, size, (i, j) => read(sum.entry(i, j)));
      const close = (found, values) =>
        expectClose(
          found.map((row) => row.map(read)),
          values,
          1e-11,
        );
      for (const inverse of [
        lu(J).selectedInverse(),
        blockPathSum(J),
        blockPathSum(J, { partition: randomGroups(size, random) }),
      ])
        close(allOf(inverse, size), expected);
      close(
        [lu(J).inverseDiagonal()],
        range(size).map((i) => expected[i][i]),
      );
      const x = range(size).map(() => ring.copy(draw(1, random)));
      const b = range(size).map((i) =>
        x.map((value, j) => ring.mul(J.get(i, j), value)).reduce((total, term) => ring.add(total, term)),
      );
      close([lu(J).solve(b), blockPathSum(J).solve(b)], [x.map(read), x.map(read)]);
      // Exchanging rows of J exchanges columns of its inverse, and empties the diagonal.
      const order = shuffled(range(size), random);
      close(
        allOf(
          lu(
            RingMatrix.fromRows(
              ring,
              order.map((i) => rows[i]),
            ),
          ).selectedInverse(),
          size,
        ),
        table(size, size, (i, j) => expected[i][order[j]]),
      );
    }),
);

test('with a zero diagonal, results and refusals are those of exact fractions', () =>
  forAll(settings(12, 2), (given, random) => {
    const rows = hollow(given, random);
    const { inverse, determinant } = invertExactly(rows);
    const exact = RingMatrix.fromRows(
      rationalRing,
      rows.map((row) => row.map((x) => rationalRing.of(x))),
    );
    const [left, right] = [0, 1].map(() => rows.map(() => 10 ** (30 * random())));
    const scaled = table(given.size, given.size, (i, j) => left[i] * rows[i][j] * right[j]);
    if (!inverse) {
      for (const J of [exact, rows, scaled]) expectRefusal(() => lu(J), 'NOT_INVERTIBLE', /singular/);
      for (const J of [exact, rows]) expectRefusal(() => blockPathSum(J), 'NOT_INVERTIBLE', /singular/);
      return;
    }
    for (const found of [lu(exact).selectedInverse(), blockPathSum(exact)])
      expect(String(allOf(found, given.size))).toBe(String(inverse));
    for (const engine of [lu, blockPathSum]) {
      expect(engine(exact).determinant().equals(determinant)).toBe(true);
      expectClose(engine(rows).determinant(), determinant.valueOf());
    }
    const selected = lu(scaled).selectedInverse();
    expectClose(
      table(given.size, given.size, (i, j) => right[i] * selected.get(i, j) * left[j]),
      inverse.map((row) => row.map(Number)),
      1e-9,
    );
  }));

test('integers modulo a prime', () =>
  forAll(settings(9, 2), (given, random) => {
    const rows = hollow(given, random).map((row) => row.map((x) => (x + 101) % 101));
    const J = RingMatrix.fromRows(modulo101, rows);
    if (invertExactly(rows).determinant.n % 101n === 0n)
      return void expectRefusal(() => lu(J), 'NOT_INVERTIBLE');
    const inverse = allOf(lu(J).selectedInverse(), given.size);
    const product = new Matrix(rows).mmul(new Matrix(inverse)).mod(101);
    expect(product.to2DArray()).toEqual(Matrix.eye(given.size).to2DArray());
  }));

test('a definite mesh gives what cholesky does', () => {
  const J = grid(40);
  const [ours, theirs] = [lu(J), cholesky(J)];
  const sides = table(1600, 5, randomSource(1));
  expectClose([ours.inverseDiagonal(), ours.solve(sides)], [theirs.inverseDiagonal(), theirs.solve(sides)]);
  expectClose(ours.signedLogDeterminant().log, theirs.logDeterminant());
  const selected = ours.selectedInverse();
  expect([selected.has(0, 1), selected.has(0, 1599)]).toEqual([true, false]);
  expectClose(selected.get(0, 1599), theirs.selectedInverse().get(0, 1599));
  expectRefusal(() => ours.determinant(), 'LIMIT_EXCEEDED', /signedLogDeterminant/);
});

test('an indefinite grid and a saddle point', () => {
  const constraints = table(20, 144, (i, j) => (j === 7 * i ? 1 : j === 7 * i + 2 ? -2 : 0));
  for (const J of [
    laplacian(144, gridEdges(12), -3.9),
    SparseMatrix.fromBlocks([
      [grid(12, 0), new Matrix(constraints).transpose()],
      [constraints, null],
    ]),
  ]) {
    const inverse = denseInverse(J);
    expectClose(lu(J).inverseDiagonal(), inverse.diag(), 1e-9);
    const oneNorm = (matrix) => Math.max(...new Matrix(matrix.to2DArray()).abs().sum('column'));
    const ratio = lu(J).conditionEstimate() / (oneNorm(J) * oneNorm(inverse));
    expect([ratio > 0.3, ratio < 1 + 1e-9]).toEqual([true, true]);
  }
});

test('refactor finds new pivots', () => {
  const factor = lu([
    [1, 1e-20],
    [1e-20, 1],
  ]);
  expectClose(
    factor
      .refactor([
        [1e-20, 2],
        [4, 1e-20],
      ])
      .solve([2, 4]),
    [1, 1],
  );
  expectClose(factor.solve([2, 4]), [2, 4]);
});

test('a long chain and a hub need no stack', () => {
  const size = 100_000;
  const J = laplacian(
    size,
    range(size - 1).flatMap((i) => [[i, i + 1], ...(i > 1 ? [[0, i]] : [])]),
    -0.5,
  );
  const x = range(size).map(Math.sin);
  expectClose(lu(J).solve(J.multiply(x)), x, 1e-8);
});

test('a complex determinant has a sign of modulus 1', () => {
  const J = RingMatrix.fromRows(complexRing, [
    [null, { re: 0, im: 2 }],
    [
      { re: 3, im: 4 },
      { re: 1, im: 1 },
    ],
  ]);
  for (const engine of [lu, blockPathSum]) {
    const { sign, log } = engine(J).signedLogDeterminant();
    expectClose([sign.re, sign.im, log], [0.8, -0.6, Math.log(10)]);
  }
});

describe('refusals', () => {
  test('a structurally singular matrix names its rows', () => {
    for (const engine of [lu, blockPathSum]) {
      const { indices, reason } = expectRefusal(
        () =>
          engine([
            [1, 0, 0],
            [1, 2, 3],
            [2, 0, 0],
          ]),
        'NOT_INVERTIBLE',
        /only 1 of the columns/,
      );
      expect([[...indices].sort(), reason]).toEqual([[0, 2], 'structurally-singular']);
    }
  });

  test('singular up to rounding', () => {
    for (const J of [grid(30, 0), table(3, 3, (i, j) => (3 * i + j + 1) / 10)])
      expectRefusal(() => lu(J), 'NOT_INVERTIBLE', /up to rounding/);
  });

  test('determinants need a ring that commutes', () => {
    for (const engine of [lu, blockPathSum])
      for (const ring of [quaternionRing, matrixRing(quaternionRing)])
        expectRefusal(
          () => engine(RingMatrix.fromRows(ring, [[ring.one(2)]])).determinant(),
          'INVALID_INPUT',
          /commute/,
        );
  });

  test('limits, and cancelling', () => {
    expectRefusal(() => lu(grid(30), { maxBytes: 1000 }), 'LIMIT_EXCEEDED', /maxBytes/);
    expectRefusal(() => lu(grid(2)).solve([1]), 'INVALID_INPUT', /pass 4/);
    for (const engine of [lu, blockPathSum]) {
      const onProgress = ({ phase }) => {
        if (phase === 'factorization') throw new RangeError('cancelled');
      };
      expect(() => engine(grid(9), { onProgress })).toThrow('cancelled');
    }
  });
});
