import fc from 'fast-check';
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  blockPathSum,
  cholesky,
  comparePartitions,
  complexRing,
  denseRing,
  determinant,
  factorize,
  lu,
  Partition,
  quaternionRing,
  RingMatrix,
  SparseMatrix,
  thinMembrane,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { randomSource, range, table } from '../../support/models.js';

const holds = (law) =>
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1e6 }), (seed) => void law(randomSource(seed))),
    { seed: 1, numRuns: 25 },
  );
const quaternions = (rows, columns, random, shift = 0) =>
  RingMatrix.fromRows(
    quaternionRing,
    table(rows, columns, (i, j) =>
      i !== j && random() < -0.3
        ? null
        : { w: random() + (i === j ? shift : 0), x: random(), y: random(), z: random() },
    ),
  );
const blocks = (heights, widths, random) =>
  RingMatrix.fromRows(
    denseRing,
    heights.map((h) => widths.map((w) => table(h, w, random))),
  );
const numbers = (matrix) => matrix.to2DArray().flat().map(Object.values);
const dense = (matrix) => new Matrix(matrix.flatten().to2DArray());
const near = (actual, expected, tolerance = 1e-10) => expectClose(actual, expected, tolerance, 1);

describe('laws', () => {
  test('(A·B)ᴴ = Bᴴ·Aᴴ over quaternions', () =>
    holds((random) => {
      const [a, b] = [quaternions(2, 3, random), quaternions(3, 4, random)];
      near(numbers(a.multiply(b).adjoint()), numbers(b.adjoint().multiply(a.adjoint())));
    }));

  test('the mixed product, where the ring commutes', () =>
    holds((random) => {
      const [a, b, c, d] = [
        [2, 3],
        [1, 2],
        [3, 2],
        [2, 2],
      ].map(([m, n]) =>
        RingMatrix.fromRows(
          complexRing,
          table(m, n, () => ({ re: random(), im: random() })),
        ),
      );
      near(numbers(a.kronecker(b).multiply(c.kronecker(d))), numbers(a.multiply(c).kronecker(b.multiply(d))));
    }));

  test('flattening commutes with the operations on rectangular blocks', () =>
    holds((random) => {
      const [a, b, c] = [
        blocks([2, 1], [1, 3, 2], random),
        blocks([2, 1], [1, 3, 2], random),
        blocks([1, 3, 2], [4], random),
      ];
      near(dense(a.add(b)), dense(a).add(dense(b)));
      near(dense(a.subtract(b.scale(3))), dense(a).sub(dense(b).mul(3)));
      near(dense(a.multiply(c)), dense(a).mmul(dense(c)));
      near(dense(a.transpose()), dense(a).transpose());
      near(dense(a.submatrix([1], [2, 0])), dense(a).selection([2], [4, 5, 0]));
      near(dense(RingMatrix.fromBlocks([[a], [b]])), [dense(a), dense(b)]);
      near(a.toSparse().to2DArray(), dense(a));
    }));

  test('a misfit names both sides', () => {
    const random = randomSource(1);
    expectRefusal(
      () => quaternions(2, 3, random).multiply(quaternions(2, 3, random)),
      'INVALID_INPUT',
      /2×3.*2×3/,
    );
    expectRefusal(
      () => RingMatrix.from([[1]]).add(quaternions(1, 1, random)),
      'INVALID_INPUT',
      /realRing.*quaternionRing/,
    );
  });
});

describe.each([cholesky, lu, blockPathSum])('%o on unequal blocks', (engine) => {
  const [sizes, random] = [[2, 1, 3, 2], randomSource(3)];
  const root = blocks(sizes, sizes, random);
  const J = (engine === cholesky ? root.multiply(root.transpose()) : root).add(
    RingMatrix.identity(denseRing, sizes).scale(4),
  );
  const G = inverse(dense(J));

  test('a transposed solve', () => {
    const b = sizes.map((size) => new Matrix(table(size, 1, random)));
    near(
      engine(J).solve(b, { transpose: true }),
      G.transpose().mmul(new Matrix(b.flatMap((block) => block.to2DArray()))),
    );
  });

  test('a sandwich', () => {
    const S = blocks(sizes, sizes, random);
    near(dense(engine(J).sandwich(S).toMatrix()), G.mmul(dense(S)).mmul(G.transpose()));
  });

  test('an update leaves the old factorization usable', () => {
    const [factor, D] = [engine(J), RingMatrix.fromEntries(denseRing, 4, [[1, 1, [[5]]]])];
    const expected = inverse(dense(J).set(2, 2, dense(J).get(2, 2) + 5));
    near(factor.update(D).inverseDiagonal()[2], expected.subMatrix(3, 5, 3, 5));
    near(factor.inverseDiagonal()[2], G.subMatrix(3, 5, 3, 5));
  });
});

test('a sandwich and an adjoint solve keep the order of quaternions', () => {
  const random = randomSource(5);
  const [J, S] = [quaternions(5, 5, random, 6), quaternions(5, 5, random)];
  const factor = lu(J);
  const X = factor.sandwich(S);
  const whole = RingMatrix.fromRows(
    quaternionRing,
    table(5, 5, (i, j) => X.get(i, j)),
  );
  near(numbers(J.multiply(whole).multiply(J.adjoint())), numbers(S));
  near(
    J.adjoint()
      .multiply(factor.solve(S.diagonal(), { adjoint: true }))
      .map(Object.values),
    S.diagonal().map(Object.values),
  );
});

test('two hundred updates in a row stay accurate', () => {
  let J = thinMembrane(25, 25).observe({ indices: [0], values: [0], noiseVariance: 1 }).precision;
  let factor = factorize(J);
  for (const k of range(200)) {
    const [i, j, weight] = [(k * 37) % 300, 300 + ((k * 91) % 325), 10 ** ((k % 7) - 3)];
    const D = SparseMatrix.fromTriplets({
      rows: 625,
      columns: 625,
      rowIndices: [i, j, j],
      columnIndices: [i, j, i],
      values: [weight, weight, -weight],
      symmetric: true,
    });
    [J, factor] = [J.add(D), factor.update(D)];
    if (k % 40 === 39) expectClose(factor.inverseDiagonal(), lu(J).inverseDiagonal(), 1e-9);
  }
});

test('factorize names its engine, and a singular matrix has the determinant 0', () => {
  expect(
    [
      [
        [2, 1],
        [1, 2],
      ],
      [
        [1, 2],
        [2, 1],
      ],
    ].map((J) => factorize(J).method),
  ).toEqual(['cholesky', 'lu']);
  expect(
    determinant([
      [1, 2],
      [2, 4],
    ]),
  ).toBe(0);
});

test('the prediction grows as the cube of the blocks of a chain', () => {
  const J = thinMembrane(40, 6).precision;
  const [scalar, thin, thick] = comparePartitions(J, {
    scalar: Partition.uniform(240, 1),
    thin: Partition.uniform(240, 6),
    thick: Partition.uniform(240, 24),
  });
  expect(scalar.flops).toBe(Infinity);
  expectClose(thick.flops / thin.flops, 16, 0.2);
});
