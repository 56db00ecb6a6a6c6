// Single inputs that mislead a simple method, each with its right value.
import { describe, expect, test } from 'vitest';
import {
  analyzeCholesky,
  blockPathSum,
  cholesky,
  denseRing,
  determinant,
  dualRing,
  factorize,
  lu,
  modularRing,
  Partition,
  pathSum,
  rationalRing,
  realRing,
  RingMatrix,
  SparseMatrix,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { exactly, invertExactly, nearest } from '../../support/exact.js';
import { periodicChain, saddlePoint, wrightMatrix } from '../../support/hard-matrices.js';
import { grid, randomSource, range, shuffled, table } from '../../support/models.js';

const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const times = (rows, x) => rows.map((row) => dot(row, x));
const overFractions = (rows) => RingMatrix.from(rows).map(rationalRing, rationalRing.of);
const exactInverse = (rows) =>
  invertExactly(rows.map((row) => row.map(exactly))).inverse.map((row) => row.map(nearest));
const pair = (size, i, j, value) =>
  table(size, size, (r, c) => ((r === i && c === j) || (r === j && c === i) ? value : 0));

describe('solves', () => {
  test.each([1e7, 1e8])('the square form of least squares, 200×12, with a condition of %d', (condition) => {
    const K = saddlePoint(200, 12, condition, randomSource(5));
    const x = range(212).map((i) => Number(i >= 200));
    expectClose(factorize(K).solve(times(K, x)), x, 1e-5, 1);
    expectClose(lu(K).solve(times(K, x), { transpose: true }), x, 1e-5, 1);
  });

  test.each([lu, blockPathSum])('the residual of a Hilbert matrix is small', (engine) => {
    const H = table(10, 10, (i, j) => 1 / (i + j + 1));
    const b = times(H, Array(10).fill(1));
    expectClose(times(H, engine(H).solve(b)), b, 1e-13);
  });

  test("Wright's matrix, on which partial pivoting is unstable", () => {
    const [J, x] = [wrightMatrix(200), range(200).map(Math.cos)];
    expectClose(factorize(J).solve(times(J, x)), x, 1e-12, 1);
  });

  test('a path-sum solves the transposed system', () => {
    expectClose(
      pathSum(
        RingMatrix.from([
          [2, 1],
          [0, 2],
        ]),
      ).solve([1, 0], { transpose: true }),
      [0.5, -0.25],
    );
  });
});

describe('inverses', () => {
  test.each([
    [100, [3], [3], [1]],
    [30, [100], [30], [3]],
    [30, [3], [30], [100]],
    [21, [3], [30], [100]],
  ])('a chain of %d with the bands %j, %j and %j, whose inverse grows', (size, ...bands) => {
    const J = periodicChain(size, ...bands);
    const inverse = exactInverse(J);
    const diagonal = inverse.map((row, i) => row[i]);
    expectClose(lu(J).inverseDiagonal(), diagonal, 1e-6);
    expectClose(lu(J).selectedInverse().diagonal(), diagonal, 1e-6);
    const sandwich = lu(J).sandwich(SparseMatrix.identity(size)).diagonal();
    expectClose(
      sandwich,
      inverse.map((row) => dot(row, row)),
      1e-6,
      0,
    );
  });

  test('a Schur complement in extreme units', () => {
    const J = SparseMatrix.from([
      [1e200, 1e-200],
      [1e200, 3e-200],
    ]);
    expectClose(J.schurComplement([1]).get(0, 0), 2e-200, 1e-12, 0);
  });

  test('a sandwich over a wide range', () => {
    const sandwich = factorize([
      [2, 0],
      [0, 2],
    ]).sandwich([
      [1e150, 0],
      [0, 1e-150],
    ]);
    expectClose(sandwich.diagonal(), [2.5e149, 2.5e-151], 1e-12, 0);
  });

  test('the condition of a matrix near the largest double', () => {
    expectClose(
      lu([
        [1e308, 1e308],
        [-1e308, 1e308],
      ]).conditionEstimate(),
      2,
    );
  });

  test('a derivative of a determinant that overflows is refused', () => {
    const entry = (value, derivative) => ({ value, derivative });
    const J = RingMatrix.fromRows(dualRing(realRing), [
      [entry(1, 1e200), null],
      [null, entry(1e200, 0)],
    ]);
    expect(expectRefusal(() => lu(J).determinant(), 'LIMIT_EXCEEDED').reason).toBe('overflow');
  });
});

describe('updates', () => {
  const expectSingular = (update) => expectRefusal(() => update().inverseDiagonal(), 'NOT_INVERTIBLE');

  test('to a singular matrix', () => {
    const J = [
      [4, 0, 0, 0],
      [0, 5, 5, 2],
      [0, 5, 5, 0],
      [0, 2, 0, 5],
    ];
    expectSingular(() => factorize(J).update(pair(4, 1, 3, -2)));
    expectSingular(() =>
      factorize([
        [2 + 2 ** -40, -2],
        [-2, 2],
      ]).update(pair(2, 0, 0, -(2 ** -40))),
    );
  });

  test('that cancel up to rounding', () => {
    expectSingular(() =>
      lu([[0.1]])
        .update([[0.2]])
        .update([[-0.1]])
        .update([[-0.2]]),
    );
    const edge = (i, j, g) =>
      SparseMatrix.from(pair(3, i, j, -g))
        .add(pair(3, i, i, g))
        .add(pair(3, j, j, g));
    const J = edge(0, 1, 5)
      .add(edge(0, 2, 0.1))
      .add(edge(1, 2, 0.2))
      .add(pair(3, 0, 0, 1));
    expectSingular(() =>
      lu(J)
        .update(edge(0, 2, -0.1))
        .update(edge(1, 2, -0.2)),
    );
  });

  test('from a poorly conditioned matrix to a good one', () => {
    const J = SparseMatrix.from([
      [0, 0, -3e4, 1e-5],
      [0, 1, -3e-6, 0],
      [-3e4, -3e-6, 30, 0],
      [1e-5, 0, 0, 0],
    ]);
    const [D, b] = [pair(4, 1, 3, -2), [3, 1, 2, 1]];
    expectClose(factorize(J).update(D).solve(b), times(exactInverse(J.add(D).to2DArray()), b), 1e-9);
  });

  test('by a heavy term that comes and goes', () => {
    const factor = factorize([
      [2.1, 1],
      [1, 2],
    ]).update(pair(2, 0, 0, 1e14));
    expectClose(factor.update(pair(2, 0, 0, -1e14)).inverseDiagonal(), [2 / 3.2, 2.1 / 3.2]);
  });

  test('by zero, 20,000 times', () => {
    const factor = range(20_000).reduce((last) => last.update([[0]]), factorize([[2]]));
    expectClose([factor.solve([1]), factor.inverseDiagonal()], [0.5, 0.5]);
  });
});

describe('exact rings', () => {
  test('an update and a sandwich of a chain whose fractions grow long', () => {
    const [J, D] = [periodicChain(180, [-1], [3], [-1]), pair(180, 0, 0, 1000)].map(overFractions);
    expect(lu(J).update(D).determinant().toFraction()).toBe(determinant(J.add(D)).toFraction());
    const chain = periodicChain(50, [3], [30], [100]);
    const [row] = exactInverse(chain);
    const sandwich = lu(overFractions(chain)).sandwich(RingMatrix.identity(rationalRing, 50));
    expectClose(Number(sandwich.get(0, 0)), dot(row, row));
  });

  test('a determinant is a copy', () => {
    const factor = lu(overFractions([[2]]));
    factor.determinant().n = 5n;
    expect(factor.determinant().toFraction()).toBe('2');
  });

  test('a Schur complement of a grid is the inverse of a part of the inverse', () => {
    const J = overFractions(grid(7, 1));
    const keep = shuffled(range(49), randomSource(2)).slice(0, 5);
    const { inverse } = invertExactly(J.to2DArray());
    const expected = invertExactly(keep.map((i) => keep.map((j) => inverse[i][j]))).inverse;
    const text = (rows) => rows.map((row) => row.map((x) => x?.toFraction() ?? '0'));
    expect(text(J.schurComplement(keep).to2DArray())).toEqual(text(expected));
  });

  test.each([26, 360, 1024])('determinants modulo %d are those of the integers', (modulus) => {
    const [ring, random] = [modularRing(modulus), randomSource(modulus)];
    for (const size of [3, 8, 20]) {
      const rows = table(size, size, (i, j) =>
        Math.abs(i - j) < 3 ? Math.floor(Math.abs(random()) * modulus) : 0,
      );
      const { s, n } = invertExactly(rows).determinant;
      const J = RingMatrix.fromRows(
        ring,
        rows.map((row) => row.map(BigInt)),
      );
      expect(determinant(J)).toBe((((s * n) % BigInt(modulus)) + BigInt(modulus)) % BigInt(modulus));
    }
  });
});

describe('options and errors', () => {
  const rows = periodicChain(4, [1], [4], [1]);
  const inBlocks = (entries) => SparseMatrix.from(entries).partition(Partition.uniform(4, 2));

  test('an ordering is copied', () => {
    const ordering = [1, 0];
    const factor = factorize(
      [
        [2, 1],
        [0, 2],
      ],
      { ordering },
    );
    ordering[0] = 7;
    expectClose(
      factor
        .refactor([
          [2, 1],
          [1, 3],
        ])
        .determinant(),
      5,
    );
  });

  test('an ordering may list blocks or scalars, and the statistics count both', () => {
    const J = inBlocks(rows);
    expect(J.ring).toBe(denseRing);
    const analysis = analyzeCholesky(J, { ordering: [1, 0] });
    expect([...analysis.permutation()]).toEqual([2, 3, 0, 1]);
    expect(analysis.stats).toMatchObject({ size: 2, scalars: 4 });
    expectClose(cholesky(J, { ordering: analysis.permutation() }).determinant(), 209);
  });

  test('an asymmetry is named by its blocks', () => {
    const J = inBlocks(rows.with(2, [0, 2, 4, 1]));
    expect(expectRefusal(() => cholesky(J), 'NOT_SYMMETRIC').indices.toSorted()).toEqual([0, 1]);
  });

  test('cholesky advises no option that it lacks', () => {
    const { message } = expectRefusal(
      () =>
        cholesky([
          [1, -1],
          [-1, 1],
        ]),
      'NOT_POSITIVE_DEFINITE',
    );
    expect(message).not.toMatch(/nullSpace/);
  });
});

describe('entries that are small in the scaled units', () => {
  test.each([
    [
      [
        [3, -1],
        [-1, 2e-18],
      ],
    ],
    [
      [
        [1e-4, -1e4],
        [7, 1e-4],
      ],
    ],
    [
      [
        [2, 1e7],
        [1e7, 70],
      ],
    ],
    [
      [
        [1e-22, 1, 3],
        [1, 7, 1e21],
        [3, 1e21, 1e89],
      ],
    ],
    [
      [
        [1, -1, 7e13, 0, 0],
        [0, 2, 1e-97, 2e72, -1],
        [0, 7e-39, 0, 0, 0],
        [7e-99, 0, 1e-55, 1, 0],
        [0, 0, 2e-13, 4, 3e-98],
      ],
    ],
  ])('keep their own digits on the diagonal of the inverse of %j', (J) => {
    const expected = exactInverse(J).map((row, i) => row[i]);
    const sum = blockPathSum(J);
    for (const diagonal of [
      lu(J).inverseDiagonal(),
      lu(J).selectedInverse().diagonal(),
      J.map((_, i) => sum.get(i, i)),
    ])
      expectClose(diagonal, expected, 1e-9, 0);
  });

  test('are all mended in a large matrix, once a sample has shown a wrong one', () => {
    const J = SparseMatrix.identity(500).kronecker([
      [3, -1],
      [-1, 2e-18],
    ]);
    expectClose(
      lu(J).inverseDiagonal(),
      range(500).flatMap(() => [-2e-18, -3]),
      1e-9,
      0,
    );
  });

  test('are not swamped by a large entry of S', () => {
    const S = SparseMatrix.fromDiagonal([7e-11, 1e26, 1]);
    expectClose(
      lu([
        [7e-9, 0, 0],
        [0, 7, 3],
        [0, 3, 0],
      ])
        .sandwich(S)
        .get(1, 1),
      1 / 9,
    );
  });

  test('keep their digits in a Schur complement', () => {
    const A = [
      [0.21585469922759973, -0.13277679965651001],
      [-0.262672571260622, 0.16157631293089766],
      [0.7809604715182921, -0.4803894541184833],
    ];
    const J = SparseMatrix.fromBlocks([
      [SparseMatrix.identity(3).scale(1e-11), A],
      [SparseMatrix.from(A).transpose(), null],
    ]);
    const exact = RingMatrix.from(J).map(rationalRing, exactly).schurComplement([0, 3]);
    expectClose(J.schurComplement([0, 3]).get(1, 1), nearest(exact.get(1, 1)), 1e-9);
  });

  test('are not excused by the units of the matrix before an update', () => {
    const J = [
      [1e-13, 0, 0, 0, 0],
      [-1, 0, 3e-8, 2, 3],
      [7, 0.002, 2, 1, -1],
      [0, 0, 3, 7, 0],
      [2e16, 0, 3e-17, 0, 2e-16],
    ];
    const changes = [
      [4, 0, -2e16],
      [2, 2, 0.7],
    ].map((entry) => SparseMatrix.fromEntries(5, [entry]));
    const factor = changes.reduce((last, D) => last.update(D), factorize(J));
    const inverse = exactInverse(changes.reduce((sum, D) => sum.add(D), SparseMatrix.from(J)).to2DArray());
    for (const j of range(5))
      expectClose(
        factor.solve(range(5).map((i) => Number(i === j))),
        inverse.map((row) => row[j]),
        1e-8,
      );
  });
});

describe('determinants and conditions', () => {
  test("an unstable factor does not make Wright's matrix singular", () => {
    const [step, m] = [[Math.cosh(1), Math.sinh(1)].map((x) => x * Math.exp(-1 / 6)), 109];
    const J = wrightMatrix(220).map((row) => row.map((x) => (x < 0 ? -step[Number(x > -0.5)] : x)));
    expectClose(determinant(J), (1 + Math.exp((5 * m) / 6)) * (1 + Math.exp((-7 * m) / 6)));
  });

  test('the determinant of a nearly singular matrix gets more digits', () => {
    const J = [
      [0.1, 0.2, 0.3],
      [0.4, 0.5, 0.6],
      [0.7, 0.8, 0.9 + 1e-13],
    ];
    expectClose(lu(J).determinant(), nearest(invertExactly(J.map((row) => row.map(exactly))).determinant));
  });

  test('an update may remove an entry', () => {
    expectClose(
      factorize([
        [1, 1e-9],
        [1e-9, 1],
      ])
        .update(pair(2, 0, 0, -1))
        .determinant(),
      -1e-18,
    );
  });

  test('the condition of a chain whose null vector sums to zero', () => {
    const order = [2, 1, 0, 3, 4];
    const J = SparseMatrix.from(periodicChain(5, [-1], [1 + 1e-10], [-1])).submatrix(order);
    expect(factorize(J).conditionEstimate()).toBeGreaterThan(3e9);
  });
});

test.each([55, 467, 552, 601])('a chain is solved in units that are up to 2^400 apart (seed %i)', (seed) => {
  const [size, random] = [100, randomSource(seed)];
  const [rowUnits, columnUnits] = [0, 1].map(() => range(size).map(() => 2 ** Math.round(200 * random())));
  const weights = range(size + 1).map(() => 2 ** Math.round(4 * random()));
  const chain = table(size, size, (i, j) =>
    i === j ? weights[i] + weights[i + 1] + 0.125 : Math.abs(i - j) === 1 ? -weights[Math.max(i, j)] : 0,
  );
  const x = range(size).map((i) => 1 + (i % 7));
  const factor = lu(chain.map((row, i) => row.map((value, j) => value * rowUnits[i] * columnUnits[j])));
  const found = factor.solve(times(chain, x).map((value, i) => value * rowUnits[i]));
  expectClose(
    found.map((value, j) => value * columnUnits[j]),
    x,
    1e-9,
  );
});
