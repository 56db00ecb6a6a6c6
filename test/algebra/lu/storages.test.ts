// lu keeps real and complex factors in one square, in sparse rows or in flat fronts. Each is held against exact results,
// and against the fronts that serve every other ring.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DenseLu } from '../../../src/algebra/lu/dense-factor.js';
import { FlatFronts } from '../../../src/algebra/lu/flat-fronts.js';
import { factorizeDenseOrSparse } from '../../../src/algebra/lu/in-ring.js';
import { RowLu } from '../../../src/algebra/lu/row-factor.js';
import { cholesky, complexRing, lu, realRing, RingMatrix, SparseMatrix } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { forAll, grid, gridEdges, randomSource, range, shuffled, table } from '../../support/models.js';

const bothWays = (edges) =>
  edges.flatMap(([i, j]) => [
    [i, j],
    [j, i],
  ]);
const diagonal = (size) => range(size).map((i) => [i, i]);
const below = (count, random) => Math.floor(count * Math.abs(random()));

/** The places of the entries of each kind of matrix. */
const SHAPES = {
  square: () => table(9, 9, (i, j) => [i, j]).flat(),
  // Cycles of five variables, each of which also depends on an earlier one.
  rows: (random) => [
    ...diagonal(60),
    ...range(60).map((i) => [i, i - (i % 5) + ((i + 1) % 5)]),
    ...range(55).map((i) => [i + 5, below(i - (i % 5) + 5, random)]),
  ],
  fronts: () => [
    ...diagonal(144),
    ...bothWays([
      ...gridEdges(12),
      ...range(108).map((v) => [v, v + 36]),
      ...range(131).map((v) => [v, v + 13]),
      ...range(115).map((v) => [v, v + 29]),
    ]),
  ],
};

/** Entries with their rows in random order. They are eighths, so that a product with whole numbers rounds nothing. */
function drawEntries(shape, random) {
  const places = SHAPES[shape](random);
  const rowOf = shuffled(range(1 + Math.max(...places.flat())), random);
  return places.map(([i, j]) => [rowOf[i], j, (random() < 0 ? -1 : 1) * (1 + below(400, random) / 8)]);
}

const sizeOf = (entries) => 1 + Math.max(...entries.map(([i]) => i));
const sparse = (entries) => SparseMatrix.fromEntries(sizeOf(entries), entries);
const whole = (size, random) => range(size).map(() => 1 + below(9, random));
const partsOf = (values) => Array.from(values, (z) => (typeof z === 'number' ? z : [z.re, z.im]));

/** The same arithmetic as a ring of one's own, which the kernels know nothing of. */
const ownCopyOf = ({ zero, one, add, neg, mul, inv, isZero, norm, scale, polar }) => ({
  zero,
  one,
  add,
  neg,
  mul,
  inv,
  isZero,
  norm,
  scale,
  polar,
  commutative: true,
});

describe.each(Object.keys(SHAPES))('a factor in %s', (shape) => {
  const seeds = fc.record({ seed: fc.nat() });

  test('is what these matrices get', () => {
    const { factor } = factorizeDenseOrSparse(sparse(drawEntries(shape, randomSource(1))).storage, {
      ordering: 'auto',
    }).first;
    expect(factor.parts?.tree ?? factor).toBeInstanceOf(
      { square: DenseLu, rows: RowLu, fronts: FlatFronts }[shape],
    );
  });

  test('solves from both sides, for one and for many', () =>
    forAll(seeds, (_, random) => {
      const J = sparse(drawEntries(shape, random));
      const [factor, x] = [lu(J), whole(J.rows, random)];
      const tolerance = 1e-14 * factor.conditionEstimate();
      expectClose(factor.solve(J.multiply(x)), x, tolerance, 9);
      expectClose(factor.solve(J.transpose().multiply(x), { transpose: true }), x, tolerance, 9);
      const X = x.map(() => whole(1 + (x[0] % 3) * 9, random));
      expectClose(factor.solve(J.multiply(X).to2DArray()), X, tolerance, 9);
    }));

  test.each([
    ['real', realRing, (value) => value],
    ['complex', complexRing, (re, random) => ({ re, im: 20 * random() })],
  ])('agrees with the fronts of any ring, in %s numbers', (_, ring, draw) => {
    for (const random of [1, 2, 3].map(randomSource)) {
      const entries = drawEntries(shape, random).map(([i, j, value]) => [i, j, draw(value, random)]);
      const b = range(sizeOf(entries)).map((i) => draw(Math.sin(i + 1), random));
      const [found, expected] = [ring, ownCopyOf(ring)].map((over) => {
        const factor = lu(RingMatrix.fromEntries(over, b.length, entries));
        const { sign, log } = factor.signedLogDeterminant();
        return [
          factor.solve(b),
          factor.solve(b, { transpose: true }),
          factor.inverseDiagonal(),
          [sign],
          [log],
        ].map(partsOf);
      });
      found.forEach((result, k) => expectClose(result, expected[k], 1e-8));
    }
  });

  test('is made again for values that drift, jump, vanish or change their units', () =>
    forAll(seeds, (_, random) => {
      const start = drawEntries(shape, random);
      const [pattern, x] = [sparse(start), whole(sizeOf(start), random)];
      const rowUnits = x.map(() => 2 ** Math.round(200 * random()));
      const changes = [
        (value) => value + Math.round(4 * random()) / 8,
        () => 0.5 + Math.round(400 * random()),
        (value) => (random() > 0.9 ? value / 2 ** 20 : value),
        (value, i) => value * rowUnits[i],
        (value, i, j) => (i === start[0][0] && j === start[0][1] ? 0 : value),
        (value) => value,
      ];
      let factor = lu(pattern);
      for (const change of shuffled(changes, random).slice(0, 3)) {
        const J = pattern.withValues(Array.from(pattern.entries(), ([i, j, value]) => change(value, i, j)));
        const [b, fresh] = [J.multiply(x), lu(J)];
        factor = factor.refactor(J);
        // Each equation holds to within rounding of its own terms.
        const terms = J.withValues(J.toCompressed('rows').values.map(Math.abs)).multiply(x);
        expectClose(
          J.multiply(factor.solve(b)).map((value, i) => (value - b[i]) / terms[i]),
          x.map(() => 0),
          1e-12,
          1,
        );
        expectClose(factor.signedLogDeterminant().log, fresh.signedLogDeterminant().log, 1e-8, 1);
        expect(factor.signedLogDeterminant().sign).toBe(fresh.signedLogDeterminant().sign);
      }
    }));

  test('refuses singular values on its pattern, and stays usable', () => {
    const random = randomSource(5);
    const J = sparse(drawEntries(shape, random));
    const [factor, x] = [lu(J), whole(J.rows, random)];
    // The first entry of each row takes up the row's sum, which makes the vector of ones a null vector.
    const [{ values, start }, sums] = [J.toCompressed('rows'), J.multiply(x.map(() => 1))];
    sums.forEach((sum, i) => (values[start[i]] -= sum));
    expectRefusal(() => factor.refactor(J.withValues(values)), 'NOT_INVERTIBLE', /singular/);
    expectClose(
      factor.refactor(J.scale(2)).solve(J.multiply(x)),
      x.map((value) => value / 2),
      1e-8,
    );
  });
});

test('old factors give the same bits while newer ones use the memory of the kernels', () => {
  const random = randomSource(2);
  const factors = [
    cholesky(grid(12)),
    ...Object.keys(SHAPES).map((shape) => lu(sparse(drawEntries(shape, random)))),
  ];
  const solutionOf = (factor) => factor.solve(range(factor.stats.size).map(Math.cos));
  const first = factors.map(solutionOf);
  const later = factors[0].refactor(grid(12, 5));
  for (const k of range(40).map(() => below(factors.length, random))) {
    if (random() < 0) solutionOf(later);
    expect(solutionOf(factors[k])).toEqual(first[k]);
  }
});

test('flat fronts delay the pivots of a saddle point, with the same bits on two threads', () => {
  // The constraints have no diagonal, and the matrix is large enough for workers to start.
  const [side, random] = [172, randomSource(3)];
  const size = side * side;
  const constraints = range(size / 4).flatMap((k) =>
    [4 * k, 4 * k + 1, (4 * k + side) % size].map((v) => [size + k, v, 1 + below(16, random) / 8]),
  );
  const J = SparseMatrix.fromEntries(1.25 * size, [
    ...Array.from(grid(side, 0).entries(), ([i, j, value]) => [
      i,
      j,
      i === j ? 0.25 + below(16, random) / 8 : value,
    ]),
    ...constraints.flatMap(([i, j, value]) => [
      [i, j, value],
      [j, i, -value],
    ]),
  ]);
  const x = whole(J.rows, random);
  const [one, two] = [1, 2].map((threads) => lu(J, { threads }));
  expect(one.stats.delays).toBeGreaterThan(0);
  expect(one.stats.flops).toBeGreaterThan(2e8);
  expectClose(one.solve(J.multiply(x)), x, 1e-8);
  expect(two.solve(J.multiply(x))).toEqual(one.solve(J.multiply(x)));
});

test.each([cholesky, lu])(
  '$name solves with a factor that is too large to stay with the kernels',
  (engine) => {
    const [J, random] = [grid(260, 0.125), randomSource(4)];
    const factor = engine(J, { threads: 1 });
    expect(factor.stats.entries).toBeGreaterThan(1.4e6);
    const X = range(J.rows).map(() => whole(5, random));
    expectClose(factor.solve(J.multiply(X).to2DArray()), X, 1e-11);
    for (const x of [0, 1].map((k) => X.map((row) => row[k])))
      expectClose(factor.solve(J.multiply(x)), x, 1e-11);
  },
);

test('a small matrix whose square is past maxBytes gets a sparse factor', () =>
  expect(lu(SparseMatrix.identity(24).scale(2), { maxBytes: 4096 }).determinant()).toBe(2 ** 24));
