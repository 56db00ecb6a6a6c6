import { matrix as mathjsMatrix, sparse } from 'mathjs';
import { Matrix } from 'ml-matrix';
import { SparseMatrix as MlSparseMatrix } from 'ml-sparse-matrix';
import { expect, test } from 'vitest';
import { complexRing, denseRing, realRing, RingMatrix, SparseMatrix } from '../../../src/index.js';
import { add, pick, product } from '../../../src/algebra/matrix/algebra.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { dominantMatrix, forAll, range, settings, shuffled } from '../../support/models.js';

const rows = [
  [1, 0, 2],
  [0, 0, -3],
];
const triplets = (entries, more = {}) =>
  SparseMatrix.fromTriplets({
    rows: 2,
    columns: 2,
    rowIndices: entries.map((e) => e[0]),
    columnIndices: entries.map((e) => e[1]),
    values: entries.map((e) => e[2]),
    ...more,
  });

test.each([
  ['arrays', rows],
  ['typed rows', rows.map((row) => Float64Array.from(row))],
  ['ml-matrix', new Matrix(rows)],
  ['ml-sparse-matrix', new MlSparseMatrix(rows)],
  ['sparse mathjs', sparse(rows)],
  ['dense mathjs', mathjsMatrix(rows)],
])('a matrix from %s', (_, input) => {
  expect(SparseMatrix.from(input).to2DArray()).toEqual(rows);
  expect(SparseMatrix.from(input).entryCount).toBe(3);
});

test('repeats add up, zeros stay, and either triangle mirrors', () => {
  expect(
    triplets(
      [
        [0, 1, 1],
        [0, 1, 2],
        [1, 1, 5],
      ],
      { symmetric: true },
    ).to2DArray(),
  ).toEqual([
    [0, 3],
    [3, 5],
  ]);
  expect(triplets([[1, 0, 0]]).entryCount).toBe(1);
  expectRefusal(
    () =>
      triplets(
        [
          [0, 1, 1],
          [1, 0, 1],
        ],
        { symmetric: true },
      ),
    'INVALID_INPUT',
    /both given/,
  );
});

test('bad entries are refused with their place', () => {
  expectRefusal(
    () =>
      SparseMatrix.from([
        [1, 2],
        [3, NaN],
      ]),
    'INVALID_INPUT',
    /\(1, 1\).*NaN/,
  );
  expectRefusal(() => SparseMatrix.from([[1, '2']]), 'INVALID_INPUT', /\(0, 1\)/);
  expectRefusal(() => SparseMatrix.from([[1, 2], [3]]), 'INVALID_INPUT', /Row 1/);
  expectRefusal(() => triplets([[2, 0, 1]]), 'INVALID_INPUT', /rowIndices\[0\] is 2/);
  expectRefusal(() => triplets([], { symetric: true }), 'INVALID_INPUT', /no option "symetric"/);
  expectRefusal(() => RingMatrix.fromRows(complexRing, [[1]]), 'INVALID_INPUT', /Entry \(0, 0\)/);
  expectRefusal(
    () => RingMatrix.fromRows({ ...realRing, inv: undefined }, [[1]]),
    'INVALID_INPUT',
    /without inv/,
  );
  expectRefusal(
    () =>
      RingMatrix.fromRows(denseRing, [
        [Matrix.eye(2), Matrix.eye(3)],
        [null, null],
      ]),
    'INVALID_INPUT',
    /\(0, 1\) is 3×3/,
  );
});

test('sparse algebra agrees with dense', () =>
  forAll(settings(9), (given, random) => {
    const [a, b] = [0, 1].map(() => new Matrix(dominantMatrix(given, random)));
    const [left, right] = [a, b].map((dense) => SparseMatrix.from(dense));
    const order = shuffled(range(given.size), random);
    expectClose(product(left, right.transpose()), a.mmul(b.transpose()));
    expectClose(add(left, right, -2), Matrix.sub(a, Matrix.mul(b, 2)));
    expectClose(pick(left, Int32Array.from(order), Int32Array.from(order)), a.selection(order, order));
    expect(left.isSymmetric()).toBe(a.isSymmetric());
  }));

test('a ring matrix keeps its own copies', () => {
  const block = Matrix.eye(2);
  const J = RingMatrix.fromEntries(denseRing, 2, [
    [0, 0, block],
    [0, 0, block],
    [1, 0, Matrix.ones(3, 2)],
  ]);
  block.set(0, 0, 9);
  J.get(0, 0).set(1, 1, 9);
  expect(J.get(0, 0).to2DArray()).toEqual([
    [2, 0],
    [0, 2],
  ]);
  expect([J.get(0, 1).rows, J.get(0, 1).columns]).toEqual([2, 3]);
});
