import { inverse } from 'ml-matrix';
import { expect, test } from 'vitest';
import { blockPathSum, lu, rationalRing, RingMatrix, SparseMatrix } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { randomSource, range } from '../../support/models.js';

const sparse = (size, entries) =>
  SparseMatrix.fromTriplets({
    rows: size,
    columns: size,
    rowIndices: entries.map(([i]) => i),
    columnIndices: entries.map(([, j]) => j),
    values: entries.map(([, , value]) => value),
  });
const chain = (size, below, on, above) =>
  range(size)
    .flatMap((i) => [
      [i, i - 1, below],
      [i, i, on],
      [i, i + 1, above],
    ])
    .filter(([, j, value]) => j >= 0 && j < size && value !== 0);

test('a permuted triangular matrix has no fill, and all of its inverse', () => {
  const random = randomSource(2);
  const entries = range(60).flatMap((i) => [
    [i, i, 2 + random()],
    ...(i > 0
      ? [
          [i, i - 1, random()],
          [i, Math.floor(i / 3), random()],
        ]
      : []),
  ]);
  const J = sparse(
    60,
    entries.map(([i, j, value]) => [(7 * i) % 60, (11 * j + 3) % 60, value]),
  );
  const factor = lu(J);
  expect(factor.stats.entries).toBeLessThanOrEqual(J.entryCount);
  expectClose(factor.inverseDiagonal(), inverse(J.to2DArray()).diag(), 1e-10, 1);
  expectClose(J.transpose().multiply(factor.solve(range(60), { transpose: true })), range(60), 1e-10, 1);
});

test('the block triangular form serves an exact ring too', () => {
  const J = RingMatrix.fromRows(
    rationalRing,
    [
      [0, 0, 3],
      [1, 2, 5],
      [3, 4, 7],
    ].map((row) => row.map(rationalRing.of)),
  );
  expect([lu(J).determinant(), ...lu(J).inverseDiagonal()].map((x) => x.toFraction())).toEqual([
    '-6',
    '1',
    '3/2',
    '0',
  ]);
});

test('a multiplier for the sum of a chain adds little fill', () => {
  const J = sparse(2001, [
    ...chain(2000, -1, 2, -1),
    ...range(2000).flatMap((i) => [
      [i, 2000, 1],
      [2000, i, 1],
    ]),
  ]);
  const [factor, x] = [lu(J), range(2001).map(Math.sin)];
  expect(factor.stats.entries).toBeLessThan(1.1 * J.toCompressed('rows').values.length);
  expectClose(factor.solve(J.multiply(x)), x, 1e-7, 1);
});

test('exponential growth is no singularity, and an overflow is called one', () => {
  const factor = lu(sparse(2000, chain(2000, 0, 1, -2)));
  expect([factor.determinant(), ...new Set(factor.inverseDiagonal())]).toEqual([1, 1]);
  expect(() => factor.solve(range(2000).map(() => 1))).toThrow(/overflow|beyond the range/);
});

test('a chain with drift has the diagonal of its symmetric twin', () => {
  expectClose(
    lu(sparse(1500, chain(1500, -4, 2.5, -0.25))).inverseDiagonal(),
    lu(sparse(1500, chain(1500, -1, 2.5, -1))).inverseDiagonal(),
    1e-9,
  );
});

test('blockPathSum sends a long cyclic shift to lu', () => {
  const J = sparse(
    5000,
    range(5000).map((i) => [i, (i + 1) % 5000, 1]),
  );
  expectRefusal(() => blockPathSum(J), 'LIMIT_EXCEEDED', /lu/);
  expect(lu(J).determinant()).toBe(-1);
});
