import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  booleanSemiring,
  closure,
  determinant,
  expressionRing,
  lu,
  modularRing,
  parseRationalMatrixMarket,
  rationalRing,
  RingMatrix,
  tropicalSemiring,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { randomSource, range, table } from '../../support/models.js';

const leibniz = (rows) =>
  rows.length === 0
    ? 1n
    : rows[0].reduce(
        (sum, x, j) => sum + (j % 2 ? -x : x) * leibniz(rows.slice(1).map((row) => row.toSpliced(j, 1))),
        0n,
      );

/** Fraction-free elimination (Bareiss), for a matrix whose leading minors are not zero. */
function bareiss(given) {
  const rows = given.map((row) => [...row]);
  for (let k = 0, last = 1n; k < rows.length - 1; last = rows[k][k], k++)
    for (const row of rows.slice(k + 1))
      for (let j = k + 1; j < rows.length; j++) row[j] = (row[j] * rows[k][k] - row[k] * rows[k][j]) / last;
  return rows.at(-1).at(-1);
}
const fractions = (rows) =>
  RingMatrix.fromRows(
    rationalRing,
    rows.map((row) => row.map(rationalRing.of)),
  );
const smallSquares = (entry) =>
  fc
    .integer({ min: 1, max: 5 })
    .chain((n) => fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: n, maxLength: n }));

test('modulo any number, the determinant is that of Leibniz, and a unit one gives an inverse', () =>
  fc.assert(
    fc.property(
      fc.constantFrom(2n, 6n, 12n, 26n, 101n, 2n ** 70n),
      smallSquares(fc.bigInt(0n, 30n)),
      (n, rows) => {
        const ring = modularRing(n);
        const J = RingMatrix.fromRows(
          ring,
          rows.map((row) => row.map(ring.of)),
        );
        const expected = ring.of(leibniz(rows));
        expect(determinant(J)).toBe(expected);
        const b = rows.map((_, i) => ring.of(i + 1));
        if ([2n, 3n, 13n, 101n].some((p) => n % p === 0n && expected % p === 0n))
          expectRefusal(() => lu(J), 'NOT_INVERTIBLE');
        else expect(J.multiply(lu(J).solve(b))).toEqual(b);
      },
    ),
    { seed: 1, numRuns: 300 },
  ));

test('fractions are right where the largest primes under 2²³ divide entries and the determinant', () => {
  const primes = range(400)
    .map((k) => 2 ** 23 - k)
    .filter((p) => range(2900).every((d) => p % (d + 2) > 0))
    .map(BigInt);
  const random = randomSource(4);
  const rows = table(
    40,
    40,
    (i, j) => (i === j ? 50n : BigInt(Math.round(9 * random()))) * (i < 20 ? primes[i] : 1n),
  );
  const [J, whole] = [fractions(rows), bareiss(rows)];
  const factor = lu(J);
  expect(factor.determinant().toFraction()).toBe(String(whole));
  const b = range(40).map((i) => rationalRing.of(`1/${i + 1}`));
  expect(J.multiply(factor.solve(b)).map(String)).toEqual(b.map(String));
  expect(factor.inverseDiagonal()[39].mul(whole).toFraction()).toBe(
    String(bareiss(rows.slice(0, 39).map((row) => row.slice(0, 39)))),
  );
  expect(
    determinant(
      fractions(
        rows.with(
          39,
          rows[0].map((x, j) => x + rows[1][j]),
        ),
      ),
    ).toFraction(),
  ).toBe('0');
});

test('decimals are read exactly', () => {
  const J = parseRationalMatrixMarket(
    '%%MatrixMarket matrix array real general\n1 2\n0.1\n1.00000000000000000001\n',
  );
  expect([J.get(0, 0), J.get(0, 1).sub(1), rationalRing.of(0.1)].map((x) => x.toFraction())).toEqual([
    '1/10',
    `1/${10n ** 20n}`,
    '1/10',
  ]);
});

test('closures agree with Floyd and Warshall', () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(7), fc.nat(7), fc.nat(20)), { maxLength: 20 }), (edges) => {
      const best = table(8, 8, (i, j) =>
        Math.min(i === j ? 0 : Infinity, ...edges.filter(([a, b]) => a === i && b === j).map(([, , w]) => w)),
      );
      for (const k of range(8))
        for (const row of best) for (const j of range(8)) row[j] = Math.min(row[j], row[k] + best[k][j]);
      const [paths, reach] = [
        closure(tropicalSemiring, 8, edges),
        closure(
          booleanSemiring,
          8,
          edges.map(([i, j]) => [i, j, true]),
        ),
      ];
      expect(table(8, 8, (i, j) => [paths.get(i, j), reach.get(i, j)])).toEqual(
        best.map((row) => row.map((w) => [w, w < Infinity])),
      );
    }),
    { seed: 1, numRuns: 50 },
  ));

test('a negative cycle is named', () => {
  const { indices } = expectRefusal(
    () =>
      closure(tropicalSemiring, 4, [
        [0, 1, 1],
        [1, 2, 1],
        [2, 1, -2],
        [2, 3, 1],
      ]),
    'NOT_INVERTIBLE',
  );
  expect([1, 2]).toContain(indices[0]);
});

test('a cycle that is zero up to rounding is accepted, in any units and any order', () => {
  const random = randomSource(3);
  const shuffled = (size) =>
    range(size)
      .map((v) => [random(), v])
      .sort(([a], [b]) => a - b)
      .map(([, v]) => v);
  for (const unit of [0.1, 1e-21, 7e200, 1e-310])
    for (const size of [3, 12, 40, 2000]) {
      // Each length is a difference of whole heights, so every cycle is zero and every distance is such a difference.
      const heights = range(size).map((v) => (size > 40 ? 3 * v : Math.floor(100 * random())));
      const edge = (i, j) => [i, j, (heights[j] - heights[i]) * unit];
      const edges =
        size > 40 ? range(size).map((v) => edge(v, (v + 1) % size)) : table(size, size, edge).flat();
      for (const ordering of ['auto', 'natural', shuffled(size)]) {
        const paths = closure(tropicalSemiring, size, edges, { ordering });
        expect(paths.diagonal()).toEqual(range(size).map(() => 0));
        const expected = range(size).map((v) => edge(v, 1)[2]);
        expectClose(
          range(size).map((v) => paths.get(v, 1)),
          expected,
          2e-15,
          6 * size * unit + 100 * unit,
        );
        expectClose(
          paths.solve(range(size).map((v) => (v === 1 ? 0 : Infinity))),
          expected,
          2e-15,
          6 * size * unit + 100 * unit,
        );
      }
    }
  const decimals = closure(tropicalSemiring, 4, [
    [0, 1, 0.3],
    [1, 2, 0.6],
    [2, 0, -0.9],
  ]);
  expect([decimals.get(0, 2), decimals.get(0, 0), decimals.get(0, 3)]).toEqual([0.3 + 0.6, 0, Infinity]);
});

test.each([
  [
    'among lengths of 1',
    [
      [0, 1, 1],
      [1, 2, 1],
      [2, 0, -2 - 1e-9],
    ],
  ],
  ['on a long cycle', range(2000).map((v) => [v, (v + 1) % 2000, v ? 1 : -1999 - 1e-9])],
  [
    'beside a long cycle that rounds to less',
    [
      [0, 1, 1e-19],
      [1, 0, -1.1e-19],
      [0, 2, 1e6 + 0.1],
      [2, 3, 0.2],
      [3, 0, -1e6 - 0.3 - 2e-10],
      [1, 2, 2e6],
    ],
  ],
  [
    'on a loop',
    [
      [0, 0, -1e-300],
      [0, 1, 1e6],
      [1, 0, -1e6],
    ],
  ],
])('a slightly negative cycle is refused %s', (_, edges) => {
  const size = 1 + Math.max(...edges.map(([i]) => i));
  for (const ordering of ['auto', range(size), range(size).reverse()])
    expectRefusal(
      () => closure(tropicalSemiring, size, edges, { ordering }),
      'NOT_INVERTIBLE',
      /negative length/,
    );
});

test('symbols with shapes refuse what does not fit', () => {
  const [A, B] = [
    expressionRing.symbol('A', { latex: 'A_{11}', shape: [2, 2] }),
    expressionRing.symbol('B_1', { shape: [2, 3] }),
  ];
  expect(expressionRing.mul(A, B).toLatex()).toMatch(/A_\{11\}.*B\\_1/);
  expectRefusal(() => expressionRing.mul(B, A), 'INVALID_INPUT', /2×3.*2×2/);
  expectRefusal(() => expressionRing.inv(B), 'NOT_INVERTIBLE', /2×3/);
});
