import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { complexRing, denseRing, pathSum, realRing, RingMatrix, SparseMatrix } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { forAll, grid, range, settings, shuffled, table } from '../../support/models.js';
import { dominantRows, RINGS } from '../../support/rings.js';

test('sparse algebra is that of ml-matrix', () =>
  forAll(settings(6), ({ size, density }, random) => {
    const draw = (rows, columns) =>
      new Matrix(table(rows, columns, () => (Math.abs(random()) < density ? random() : 0)));
    const [a, b, c] = [draw(size, 4), draw(size, 4), draw(4, 3)];
    const sparse = SparseMatrix.from(a);
    expectClose(
      [sparse.add(b), sparse.scale(-3), sparse.product(c), sparse.kronecker(c)],
      [Matrix.add(a, b), Matrix.mul(a, -3), a.mmul(c), a.kroneckerProduct(c)],
    );
    expectClose(
      SparseMatrix.fromBlocks([
        [a, null],
        [null, c],
      ]),
      Matrix.zeros(size + 4, 7)
        .setSubMatrix(a, 0, 0)
        .setSubMatrix(c, size, 4),
    );
  }));

test.each(RINGS)('sums, ordered products and Schur complements over the %s ring', (_, ring, draw, read) =>
  forAll(settings(6, 2), (given, random) => {
    const { size } = given;
    const [a, b] = [0, 1].map(() => RingMatrix.fromRows(ring, dominantRows(given, draw, random)));
    const close = (count, found, expected) =>
      expectClose(
        table(count, count, (i, j) => read(found(i, j))),
        table(count, count, (i, j) => read(expected(i, j))),
      );
    const [sum, product] = [a.add(b), a.multiply(b)];
    close(
      size,
      (i, j) => sum.get(i, j),
      (i, j) => ring.add(a.get(i, j), b.get(i, j)),
    );
    close(
      size,
      (i, j) => product.get(i, j),
      (i, j) =>
        range(size)
          .map((k) => ring.mul(a.get(i, k), b.get(k, j)))
          .reduce((x, y) => ring.add(x, y)),
    );
    const keep = shuffled(range(size), random).slice(size >> 1);
    const [whole, part] = [pathSum(a), pathSum(a.schurComplement(keep))];
    close(
      keep.length,
      (i, j) => part.entry(i, j),
      (i, j) => whole.entry(keep[i], keep[j]),
    );
  }),
);

test('a block tridiagonal matrix, and its image in another ring', () => {
  const J = RingMatrix.blockTridiagonal(realRing, {
    diagonal: [1, 2, 3],
    upper: [4, null],
    lower: [6, 7],
  }).map(complexRing, (im) => ({ re: 0, im }));
  expect(table(3, 3, (i, j) => J.get(i, j).im)).toEqual([
    [1, 4, 0],
    [6, 2, 0],
    [0, 7, 3],
  ]);
});

test('the cost follows the entries', () => {
  expect(grid(300).product(grid(300)).entryCount).toBeLessThan(13 * 90_000);
  const chain = RingMatrix.blockTridiagonal(realRing, {
    diagonal: new Array(1e5).fill(2),
    upper: new Array(1e5 - 1).fill(-1),
    lower: new Array(1e5 - 1).fill(-1),
  });
  expect(chain.multiply(chain).get(7, 9)).toBe(1);
  expectClose(chain.schurComplement([0, 1e5 - 1]).get(0, 1), -1 / (1e5 - 1), 1e-6);
});

test('what does not fit is named', () => {
  expectRefusal(() => SparseMatrix.fromBlocks([[[[1]], [[1], [2]]]]), 'INVALID_INPUT', /Block \(0, 1\)/);
  expectRefusal(() => grid(2).product(grid(3)), 'INVALID_INPUT', /4×4 and 9×9/);
  const [small, large] = [1, 2].map((size) => RingMatrix.fromRows(denseRing, [[denseRing.one(size)]]));
  expectRefusal(() => small.add(large), 'INVALID_INPUT', /block \(0, 0\)/);
  expectRefusal(() => small.multiply(RingMatrix.fromRows(realRing, [[1]])), 'INVALID_INPUT', /two rings/);
});
