// A matrix in blocks must fare as well as the same matrix in numbers, on every engine and over every ring of blocks.
import { describe, expect, test } from 'vitest';
import {
  blockPathSum,
  checkRingLaws,
  complexDenseRing,
  denseRing,
  doubleDoubleDenseRing,
  dualRing,
  expressionRing,
  lu,
  matrixRing,
  pathSum,
  rationalRing,
  realRing,
  RingMatrix,
  SparseMatrix,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { invertExactly } from '../../support/exact.js';
import { denseInverse, grid, randomSource, range, shuffled, table } from '../../support/models.js';
import { modulo101 } from '../../support/rings.js';

const times = (rows, factor) => rows.map((row) => row.map((x) => factor * x));
const dense = (block) => block.to2DArray();

/** Each ring, with a way to make a block of integers, to read one of the inverse, and to read a determinant. */
const RINGS = {
  real: [denseRing, (rows) => rows, dense, Number],
  // The matrix is multiplied by i, so its inverse by −i.
  complex: [complexDenseRing, (rows) => ({ re: times(rows, 0), im: rows }), ({ im }) => times(dense(im), -1)],
  'double-double': [
    doubleDoubleDenseRing,
    (rows) => ({ hi: rows, lo: times(rows, 0) }),
    ({ hi }) => dense(hi),
    ({ hi }) => hi,
  ],
  rows: [matrixRing(realRing), (rows) => rows, (rows) => rows, Number],
  exact: [
    matrixRing(rationalRing),
    (rows) => rows.map((row) => row.map(rationalRing.of)),
    (rows) => rows.map((row) => row.map(Number)),
    Number,
  ],
  // Along J itself, the derivative of the inverse is minus the inverse.
  dual: [
    dualRing(denseRing),
    (rows) => ({ value: rows, derivative: rows }),
    ({ derivative }) => times(dense(derivative), -1),
    ({ value }) => value,
  ],
  "a user's": [{ ...denseRing }, (rows) => rows, dense],
};

function groupsOf(sizes) {
  let end = 0;
  return sizes.map((size) => range(size).map(() => end++));
}
const cut = (rows, groups) =>
  groups.map((is) => groups.map((js) => is.map((i) => js.map((j) => rows[i][j]))));
const inBlocks = (rows, sizes, [ring, make] = RINGS.real) =>
  RingMatrix.fromRows(
    ring,
    cut(rows, groupsOf(sizes)).map((line) => line.map(make)),
  );

function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (error.code !== 'NOT_INVERTIBLE') throw error;
  }
}

const RUNS = Number(process.env.BLOCK_RUNS ?? 300);

test.each(Object.keys(RINGS))(
  'small integers in unequal %s blocks are refused if singular, and else right',
  (name) => {
    const [, , read, readDeterminant] = RINGS[name];
    const random = randomSource(name.length);
    const draw = (count) => Math.floor(count * Math.abs(random())) % count;
    const counts = { singular: 0, summed: 0 };
    for (let run = 0; run < RUNS; run++) {
      const sizes = range(2 + draw(4)).map(() => 1 + draw(3));
      const [groups, size, density] = [groupsOf(sizes), sizes.reduce((a, b) => a + b), 3 + draw(7)];
      const isChain = draw(2);
      const blockOf = groups.flatMap((group, p) => group.map(() => p));
      const rows = table(size, size, (i, j) =>
        draw(10) < density && !(isChain && Math.abs(blockOf[i] - blockOf[j]) > 1) ? draw(6) - 2 : 0,
      );
      if (draw(4) === 0) table(size, size, (i, j) => (rows[i][j] = rows[j][i]));
      if (draw(5) === 0) rows[draw(size)] = rows[0].map((x, j) => x - 2 * rows[1][j]);
      const [J, { inverse, determinant }] = [inBlocks(rows, sizes, RINGS[name]), invertExactly(rows)];
      const all = (get) => table(sizes.length, sizes.length, (p, q) => read(get(p, q)));
      const found = [
        () => ((selected) => all((p, q) => selected.get(p, q)))(lu(J).selectedInverse()),
        () => ((sum) => all((p, q) => sum.get(p, q)))(blockPathSum(J)),
        () => ((sum) => all((p, q) => sum.entry(p, q)))(pathSum(J)),
      ].map(attempt);
      const context = JSON.stringify({ rows, sizes });
      if (!inverse) {
        counts.singular++;
        expect(found, context).toEqual([undefined, undefined, undefined]);
      } else {
        const expected = cut(
          inverse.map((row) => row.map(Number)),
          groups,
        );
        expect([!!found[0], !!found[1]], context).toEqual([true, true]);
        for (const blocks of found) if (blocks) expectClose(blocks, expected, 1e-8, 1e-2);
        counts.summed += Number(!!found[2]);
        expectClose(
          lu(J).inverseDiagonal().map(read),
          expected.map((line, p) => line[p]),
          1e-8,
          1e-2,
        );
        for (const engine of readDeterminant ? [lu, blockPathSum] : [])
          expectClose(readDeterminant(engine(J).determinant()), Number(determinant), 1e-9);
      }

      const keep = shuffled(range(sizes.length), random).slice(1 + draw(sizes.length - 1));
      const [kept, rest] = [
        keep.flatMap((p) => groups[p]),
        range(size).filter((i) => !keep.includes(blockOf[i])),
      ];
      const pivot = invertExactly(rest.map((i) => rest.map((j) => rows[i][j]))).inverse;
      const complement = attempt(() => J.schurComplement(keep));
      expect(!!complement, context).toBe(!!pivot);
      if (!pivot) continue;
      const exact = kept.map((i) =>
        kept.map((j) =>
          Number(
            rest.reduce(
              (sum, a, k) =>
                rest.reduce((total, b, l) => total.sub(pivot[k][l].mul(rows[i][a] * rows[b][j])), sum),
              rationalRing.of(rows[i][j]),
            ),
          ),
        ),
      );
      // What `read` negates in an inverse is not negated in the matrix itself.
      const sign = ['complex', 'dual'].includes(name) ? -1 : 1;
      expectClose(
        table(keep.length, keep.length, (a, b) => times(read(complement.get(a, b)), sign)),
        cut(exact, groupsOf(keep.map((p) => sizes[p]))),
        1e-9,
        1,
      );
    }
    expect(Math.min(counts.singular, counts.summed)).toBeGreaterThan(RUNS / 10);
  },
);

describe.each([
  ['lu', (J) => lu(J).inverseDiagonal()],
  ['blockPathSum', (J) => blockPathSum(J).diagonal()],
  ['pathSum', (J) => pathSum(J).diagonal()],
])('%s', (_, diagonalOf) => {
  test('units of 1e9 inside a block change nothing', () => {
    const A = table(4, 4, (i, j) => (i === j ? 4 : Math.sin(1 + i + 2 * j)));
    const [left, right] = [
      [1e9, 1e-9, 1, 1e9],
      [1e-9, 1, 1e9, 1e9],
    ];
    const found = diagonalOf(
      inBlocks(
        table(4, 4, (i, j) => left[i] * A[i][j] * right[j]),
        [2, 2],
      ),
    );
    expectClose(
      range(4).map((i) => found[i >> 1].get(i % 2, i % 2) * left[i] * right[i]),
      denseInverse(A).diag(),
    );
  });

  test('a smoother that never sees the position is singular', () => {
    for (let k = 1; k <= 20; k++) {
      const [steps, dt] = [5 + k, 0.07 * k];
      const Q = dense(
        denseInverse([
          [dt ** 3 / 3, dt ** 2 / 2],
          [dt ** 2 / 2, dt],
        ]),
      );
      const D = [
        [-1, -dt, 1, 0],
        [0, -1, 0, 1],
      ];
      const J = table(2 * steps, 2 * steps, (i, j) => Number(i === j && i % 2 === 1));
      for (const t of range(steps - 1))
        table(4, 4, (i, j) =>
          table(2, 2, (a, b) => (J[2 * t + i][2 * t + j] += D[a][i] * Q[a][b] * D[b][j])),
        );
      expectRefusal(() => diagonalOf(inBlocks(J, new Array(steps).fill(2))), 'NOT_INVERTIBLE');
    }
  });

  test('a derivative past a tiny pivot is right', () => {
    const d = (value, derivative = 0) => ({ value, derivative });
    for (const t of [1e-3, 1e-5, 2e-8, 1e-12]) {
      const J = RingMatrix.fromRows(dualRing(realRing), [
        [d(2), d(0.9)],
        [d(1), d(t, 1)],
      ]);
      expectClose(
        diagonalOf(J).map((x) => x.derivative),
        [-0.9 / (2 * t - 0.9) ** 2, -((2 / (2 * t - 0.9)) ** 2)],
        1e-7,
      );
    }
  });

  test("an error in the user's ring is the cause of the refusal", () => {
    const bug = new TypeError('a slip');
    const ring = {
      ...modulo101,
      inv() {
        throw bug;
      },
    };
    expect(
      expectRefusal(
        () =>
          diagonalOf(
            RingMatrix.fromRows(ring, [
              [2, 1],
              [1, 2],
            ]),
          ),
        'NOT_INVERTIBLE',
      ).cause,
    ).toBe(bug);
  });

  test('blocks of blocks are cut as they came', () => {
    const rows = table(6, 6, (i, j) => (i === j ? 4 : Math.cos(i * i + j)));
    const [first] = diagonalOf(inBlocks(rows, [1, 2, 3]).partition([[0, 1], [2]]));
    expectClose(first[1][0], denseInverse(rows).subMatrix(1, 2, 0, 0));
  });
});

test('a Schur complement passes a nearly singular block, and refuses a network with no ground', () => {
  const e = 1e-12;
  const J = [
    [2, 0, 1, 0, 1, 0],
    [0, -e, 0.3, 1, 0.7, 1],
    [1, 0.3, 3, 0, 1, 1],
    [0, 1, 0, -e, 0, 1],
    [1, 0.7, 1, 0, 4, 0],
    [0, 1, 1, 1, 0, 1],
  ];
  expectClose(
    inBlocks(J, [2, 2, 2]).schurComplement([2]).get(0, 0),
    denseInverse(denseInverse(J).subMatrix(4, 5, 4, 5)),
    1e-9,
  );
  const tap = table(900, 1, (i) => Number(i === 0));
  const floating = SparseMatrix.fromBlocks([
    [grid(30, 0).scale(0.1), tap],
    [[tap.flat()], [[1]]],
  ]);
  expect(
    expectRefusal(() => floating.schurComplement([900]), 'NOT_INVERTIBLE', /not kept is singular/).reason,
  ).toBe('singular');
});

test('the Schur complement of a symmetric matrix is symmetric, and its inverse is part of the whole one', () => {
  const [J, keep] = [grid(12), [143, 0, 7, 60]];
  expect(J.schurComplement(keep).isSymmetric()).toBe(true);
  expectClose(denseInverse(J.schurComplement(keep)), denseInverse(J).selection(keep, keep));
});

test('formulas for a saddle point hold for rectangular blocks', () => {
  const [A, B, Bt] = ['A', 'B', 'Bt'].map(expressionRing.symbol);
  for (const [rows, k] of [
    [
      [
        [A, Bt],
        [B, null],
      ],
      0,
    ],
    [
      [
        [null, B],
        [Bt, A],
      ],
      1,
    ],
  ]) {
    const corner = lu(RingMatrix.fromRows(expressionRing, rows)).inverseDiagonal()[k];
    expectClose(
      corner.evaluate(denseRing, {
        A: [
          [2, 0],
          [0, 2],
        ],
        B: [[1, 1]],
        Bt: [[1], [1]],
      }),
      [
        [0.25, -0.25],
        [-0.25, 0.25],
      ],
    );
  }
});

test('the order of the groups does not matter, in any number of connected parts', () => {
  const J = SparseMatrix.from(table(3, 3, (i, j) => Number(i === j))).kronecker([
    [2, 0, 1],
    [0, 2, 1],
    [1, 1, 0],
  ]);
  const partition = [[0, 1], [2], [5], [3, 4], [6, 7], [8]];
  expectClose(
    blockPathSum(J, { partition }).diagonal(),
    range(3).map(() => [0.25, 0.25, -1]),
  );
});

test('the derivative of a log-determinant is the trace of J⁻¹·J′', () => {
  const [value, derivative] = [
    [
      [0, 2],
      [3, 1],
    ],
    [
      [1, 5],
      [7, 2],
    ],
  ];
  const found = lu(
    RingMatrix.fromRows(dualRing(denseRing), [[{ value, derivative }]]),
  ).signedLogDeterminant();
  expectClose([found.sign.value, found.log, found.derivative], [-1, Math.log(6), -1 / 6 + 7 / 3 + 5 / 2]);
});

test("lu multiplies in a user's BlockRing", () => {
  let products = 0;
  const rows = matrixRing(modulo101);
  const blocks = { ...rows, mulAdd: (...operands) => (products++, rows.mulAdd(...operands)) };
  const entries = grid(6, 1)
    .to2DArray()
    .map((row) => row.map((x) => (x + 101) % 101));
  const factor = lu(RingMatrix.fromRows({ ...modulo101, blocks }, entries));
  expect(products).toBeGreaterThan(0);
  expect(factor.inverseDiagonal()).toEqual(lu(RingMatrix.fromRows(modulo101, entries)).inverseDiagonal());
});

test.each([
  [{ neg: (a) => a }, /"a \+ \(−a\) = 0"/],
  [{ add: (a, b) => (a + b + 1) % 101 }, /"a \+ 0 = a"/],
  [{ isZero: (a) => a % 2 === 0 }, /"isZero\(a\) only if/],
  [{ norm: 3 }, /norm is 3; make it a function/],
])('checkRingLaws names what is broken in %o', (broken, message) => {
  expectRefusal(
    () => checkRingLaws({ ...modulo101, ...broken }, { samples: [1, 2, 57] }),
    'INVALID_INPUT',
    message,
  );
});
