// The forms in which matrices and vectors go in and come out, against dense arithmetic.
import { complex, matrix as mathMatrix, sparse as mathSparse } from 'mathjs';
import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  analyzeCholesky,
  complexDenseRing,
  complexRing,
  denseRing,
  factorize,
  inverse,
  lu,
  matrixRing,
  modularRing,
  Partition,
  quaternionRing,
  rationalRing,
  RingMatrix,
  SparseMatrix,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  denseInverse,
  dominantMatrix,
  forAll,
  grid,
  randomGroups,
  randomSource,
  range,
  settings,
  shuffled,
  table,
} from '../../support/models.js';

const times = (rows, x) => rows.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));
const transposed = (rows) => new Matrix(rows).transpose().to2DArray();
const METHODS = [undefined, 'lu', 'path-sum'];

/** A matrix in consecutive blocks of unequal sizes. */
function inBlocks(matrix, random) {
  let end = 0;
  return matrix.partition(randomGroups(matrix.rows, random).map((group) => group.map(() => end++)));
}

describe('flat vectors', () => {
  test('real blocks multiply them and solve for them', () => {
    forAll(settings(12), (shape, random) => {
      const [rows, x] = [dominantMatrix(shape, random), range(shape.size).map(random)];
      for (const J of [SparseMatrix.from(rows), RingMatrix.from(rows)].map((matrix) =>
        inBlocks(matrix, random),
      )) {
        const b = J.multiply(x);
        expect(b).toBeInstanceOf(Float64Array);
        expectClose(b, times(rows, x));
        for (const method of METHODS) {
          expectClose(factorize(J, { method }).solve(b), x);
          expectClose(factorize(J, { method }).solve(times(transposed(rows), x), { transpose: true }), x);
        }
      }
    });
  });

  test('complex blocks take two arrays, and so do real ones', () => {
    forAll(settings(10), (shape, random) => {
      const A = dominantMatrix(shape, random);
      const B = A.map((row) => row.map((a) => (a * random()) / 10));
      const [x, y] = [range(shape.size).map(random), range(shape.size).map(random)];
      const scalars = RingMatrix.fromComplex(A, B);
      for (const J of [scalars, inBlocks(scalars, random)]) {
        const b = J.multiply({ re: x, im: y });
        expectClose(
          b.re,
          times(A, x).map((value, i) => value - times(B, y)[i]),
        );
        expectClose(
          b.im,
          times(A, y).map((value, i) => value + times(B, x)[i]),
        );
        const solution = factorize(J).solve(b);
        expectClose([solution.re, solution.im], [x, y]);
        expectClose(J.multiply(x).im, times(B, x), 1e-10, 1);
      }
      const solution = factorize(A).solve(SparseMatrix.from(A).multiply({ re: x, im: y }));
      expectClose([solution.re, solution.im], [x, y]);
    });
  });

  test('a matrix of real scalars still answers a list with a list', () => {
    expect(RingMatrix.from([[2]]).multiply(Float64Array.of(3))).toEqual([6]);
  });

  test('those of mathjs are taken too', () => {
    const J = SparseMatrix.from([
      [2, 1],
      [0, 4],
    ]);
    expectClose(factorize(J).solve(mathMatrix([3, 4])), [1, 1]);
    expectClose(J.multiply(mathMatrix([1, 1])), [3, 4]);
    expectClose(factorize(J).solve(mathSparse([[3], [4]])), [1, 1]);
    const [z] = factorize(RingMatrix.fromComplex([[0]], [[2]])).solve(mathMatrix([complex(4, 0)]));
    expectClose([z.re, z.im], [0, -2]);
  });

  test('a refusal speaks of blocks', () => {
    const J = RingMatrix.identity(denseRing, [2, 3]);
    expectRefusal(() => J.multiply([1, 2]), 'INVALID_INPUT', /pass 5, one for each scalar, or else 2 blocks/);
    expectRefusal(() => factorize(J).solve({ re: [1, 2, 3, 4, 5], im: [1] }), 'INVALID_INPUT', /b\.im has 1/);
    expectRefusal(() => J.multiply([1, 2, NaN, 4, 5]), 'INVALID_INPUT', /vector\[2\] is NaN/);
    expectRefusal(() => J.scale(1e300).multiply([0, 0, 0, 1e300, 0]), 'LIMIT_EXCEEDED', /block row 1/);
    expectRefusal(
      () => RingMatrix.identity(rationalRing, 1).multiply({ re: [1], im: [1] }),
      'INVALID_INPUT',
      /rationalRing/,
    );
  });
});

describe('either class as an operand', () => {
  const [rows, others] = [table(3, 3, (i, j) => (i === j ? 4 : i - 2 * j)), table(3, 3, (i, j) => i * j + 1)];
  const [J, S] = [SparseMatrix.from(rows).partition([[0], [1, 2]]), SparseMatrix.from(others)];
  const product = new Matrix(rows).mmul(new Matrix(others));

  test('is cut to fit', () => {
    expectClose(J.add(S).flatten(), Matrix.add(rows, others));
    expectClose(J.multiply(S).get(1, 1), product.subMatrix(1, 2, 1, 2));
    expect(J.multiply(S.submatrix([0, 1, 2], [0, 1])).columns).toBe(1);
    expectClose(SparseMatrix.from(rows).multiply(S.partition([[0, 1], [2]])), product);
    expectRefusal(() => J.add(SparseMatrix.identity(2)), 'INVALID_INPUT', /3×3 scalars.* 2×2/);
    expectRefusal(() => RingMatrix.identity(rationalRing, 3).add(S), 'INVALID_INPUT', /two rings/);
  });

  test('is a right-hand side, and the result has its form', () => {
    const B = J.multiply(S);
    expectClose(factorize(J).solve(B).get(1, 0), [[1], [1]]);
    expectClose(factorize(rows).solve(B).flatten(), others);
    expect(factorize(J).solve(B.toSparse())).toBeInstanceOf(Matrix);
    expectClose(factorize(J).solve(B.toSparse()), others);
    expectClose(
      factorize(RingMatrix.fromComplex([[0]], [[2]]))
        .solve(SparseMatrix.from([[4]]))
        .get(0, 0).im,
      -2,
    );
  });
});

describe('compressed rows and columns', () => {
  test('come back as they went in, through structuredClone too', () => {
    forAll(settings(8), (shape, random) => {
      const rows = dominantMatrix(shape, random).map((row) => [...row, 0, random()]);
      for (const by of ['rows', 'columns']) {
        const compressed = SparseMatrix.from(rows).toCompressed(by);
        const lines = by === 'rows' ? rows : transposed(rows);
        expect([...compressed.values]).toEqual(lines.flat().filter(Boolean));
        expect(SparseMatrix.fromCompressed(structuredClone(compressed)).to2DArray()).toEqual(rows);
      }
    });
  });

  const given = {
    rows: 2,
    columns: 3,
    by: 'columns',
    start: [0, 1, 1, 4],
    indices: [1, 1, 0, 1],
    values: [5, 2, 7, 1],
  };

  test('may be unsorted and repeated', () => {
    expect(SparseMatrix.fromCompressed(given).to2DArray()).toEqual([
      [0, 0, 7],
      [5, 0, 3],
    ]);
  });

  test.each([
    [{ start: [0, 2, 1, 4] }, /start\[2\] is 1/],
    [{ start: [1, 1, 1, 4] }, /start\[0\] is 1/],
    [{ start: [0, 1, 1, 3] }, /start\[3\] is 3/],
    [{ start: [0, 4] }, /start has 2 values; pass 4/],
    [{ indices: [1, 2, 0, 1] }, /indices\[1\]/],
    [{ values: [5, 2, 7] }, /4 indices and 3 values/],
    [{ by: 'row' }, /by/],
  ])('are refused with %j', (fault, message) => {
    expectRefusal(() => SparseMatrix.fromCompressed({ ...given, ...fault }), 'INVALID_INPUT', message);
  });

  test('withValues copies its values, and keeps the zeros of the pattern', () => {
    const [J, values] = [
      SparseMatrix.from([
        [2, 1],
        [1, 4],
      ]),
      Float64Array.of(1, 3, 0, 2),
    ];
    expect(J.isSymmetric()).toBe(true);
    const other = J.withValues(values);
    values.fill(9);
    expect([other.to2DArray(), other.entryCount, other.isSymmetric()]).toEqual([
      [
        [1, 3],
        [0, 2],
      ],
      4,
      false,
    ]);
    expectClose(factorize(J).refactor(other).solve([4, 2]), [1, 1]);
    expectRefusal(() => J.withValues([1, 2]), 'INVALID_INPUT', /pass 4/);
  });
});

describe('builders, trace and inverse', () => {
  test('diagonals and entries', () => {
    expect(
      SparseMatrix.fromEntries(
        [1, 2],
        [
          [0, 1, 2],
          [0, 1, 3],
        ],
      ).to2DArray(),
    ).toEqual([[0, 5]]);
    expect(SparseMatrix.fromDiagonal([1, 2]).trace()).toBe(3);
    const D = RingMatrix.fromDiagonal(denseRing, [
      [
        [1, 2],
        [3, 4],
      ],
      [[5]],
    ]);
    expect([D.flatten().to2DArray(), D.trace()]).toEqual([
      [
        [1, 2, 0],
        [3, 4, 0],
        [0, 0, 5],
      ],
      10,
    ]);
    expectRefusal(() => SparseMatrix.from([[1, 2]]).trace(), 'INVALID_INPUT', /square/);
    expectRefusal(() => RingMatrix.fromComplex([[1]], [[1, 2]]), 'INVALID_INPUT', /one shape/);
  });

  test('exact rings take numbers and text', () => {
    expect(
      inverse(
        RingMatrix.fromRows(rationalRing, [
          [1, 2],
          [3, '9/2'],
        ]),
      )
        .get(0, 1)
        .toFraction(),
    ).toBe('4/3');
    expect(RingMatrix.fromDiagonal(modularRing(7), [10, '-1', 2n]).trace()).toBe(4n);
    expectRefusal(() => RingMatrix.fromRows(modularRing(7), [['1.5']]), 'INVALID_INPUT', /Entry \(0, 0\)/);
  });

  test('the inverse is the dense one, in the blocks of its matrix', () => {
    forAll(settings(12), (shape, random) => {
      const rows = dominantMatrix(shape, random);
      const J = inBlocks(SparseMatrix.from(rows), random);
      expectClose([inverse(rows), inverse(J).flatten()], [denseInverse(rows), denseInverse(rows)]);
      expect(
        inverse(J)
          .diagonal()
          .map((block) => block.rows),
      ).toEqual(J.diagonal().map((block) => block.rows));
    });
    expectRefusal(() => inverse(SparseMatrix.identity(1e5)), 'LIMIT_EXCEEDED', /dense inverse/);
  });

  test('the inverse keeps the order of products that do not commute', () => {
    const random = randomSource(3);
    const J = RingMatrix.fromRows(
      quaternionRing,
      table(4, 4, () => ({ w: random(), x: random(), y: random(), z: random() })),
    );
    const blocks = J.partition([[0], [1, 2, 3]]);
    expect(inverse(blocks).ring.name).toBe(matrixRing(quaternionRing).name);
    const parts = (A) =>
      A.flatten()
        .to2DArray()
        .flat()
        .map(({ w, x, y, z }) => [w, x, y, z]);
    expectClose(
      parts(inverse(blocks).multiply(blocks)),
      parts(RingMatrix.identity(quaternionRing, 4)),
      1e-12,
      1,
    );
  });
});

describe('the partition pays', () => {
  test.each([[3], [2, 3, 4]])(
    'an order of blocks of sizes %j counts the factor as its scalars do',
    (...sizes) => {
      const [random, graph] = [randomSource(1), grid(12)];
      const order = shuffled(range(144), random);
      const sizeOf = (p) => sizes[p % sizes.length];
      const entries = [...SparseMatrix.from(graph).submatrix(order).entries()].map(([p, q]) => [
        p,
        q,
        table(sizeOf(p), sizeOf(q), (a, b) => (p === q && a === b ? 30 : 1)),
      ]);
      const J = RingMatrix.fromEntries(denseRing, 144, entries);
      const analysis = analyzeCholesky(J);
      const { stats } = analyzeCholesky(J.toSparse(), { ordering: analysis.permutation() });
      expect([analysis.stats.entries, analysis.stats.flops]).toEqual([stats.entries, stats.flops]);
      expect(stats.flops).toBeLessThan(1.3 * analyzeCholesky(J.toSparse()).stats.flops);
      const x = range(stats.size).map(random);
      expectClose([factorize(J).solve(J.multiply(x)), lu(J).solve(J.multiply(x))], [x, x]);
    },
  );

  const random = randomSource(2);
  const block = (centre) => ({
    re: table(8, 8, (i, j) => random() + (i === j ? centre : 0)),
    im: table(8, 8, random),
  });
  const chain = (first) =>
    RingMatrix.blockTridiagonal(complexDenseRing, {
      diagonal: [first, block(9), first],
      upper: [block(0), block(0)],
      lower: [block(0), block(0)],
    });

  test('a chain of wide blocks goes to the path-sum, unless a pivot block is bad', () => {
    const rankOne = { re: table(8, 8, (i, j) => (i + 1) * (j + 1)), im: table(8, 8, () => 0) };
    const halfRank = { re: table(8, 8, (i, j) => (i < 6 ? random() : rankOne.re[i][j])), im: rankOne.im };
    const factor = factorize(chain(block(9)));
    const bad = chain(halfRank);
    expect([factor.method, factor.refactor(bad).method]).toEqual(['path-sum', 'lu']);
    const x = { re: range(24).map(random), im: range(24).map(random) };
    const { re, im } = factor.refactor(bad).solve(bad.multiply(x));
    expectClose([re, im], [x.re, x.im], 1e-8);
    expect(factorize(bad.flatten().partition(Partition.uniform(24, 2))).method).toBe('lu');
    expect(bad.flatten().ring).toBe(complexRing);
  });
});

describe('whatever way the blocks are stored', () => {
  const random = randomSource(5);
  const A = SparseMatrix.from([
    [4, 1, 0],
    [2, 5, 1],
    [0, 1, 3],
  ]);
  const blocks = A.partition([[0, 1], [2]]);

  test('a zero that leaves the diagonal is no edge', () => {
    const swap = RingMatrix.from([
      [0, 1],
      [1, 0],
    ]);
    const one = RingMatrix.identity(swap.ring, 2);
    expect(
      RingMatrix.fromBlocks([
        [one, swap],
        [null, one],
      ])
        .graph()
        .isForest(),
    ).toBe(true);
    expect([...swap.submatrix([0, 1], [1, 0]).graph().neighbors(0)]).toEqual([]);
  });

  test('a ring that only slices has the graph of its blocks', () => {
    expect(blocks.map({ ...denseRing }, (x) => x).graph().size).toBe(2);
  });

  test('products of wide, unequal blocks are those of their scalars', () => {
    const [heights, widths] = [
      [9, 12, 8],
      [10, 8],
    ];
    const grid = (tops, lefts) =>
      RingMatrix.fromRows(
        denseRing,
        tops.map((h, p) => lefts.map((w, q) => (p + q === 2 ? null : table(h, w, random)))),
      );
    const [left, right] = [grid(heights, widths), grid(widths, heights)];
    const dense = (matrix) => new Matrix(matrix.flatten().to2DArray());
    expectClose(dense(left.multiply(right)).to2DArray(), dense(left).mmul(dense(right)).to2DArray());
    const vector = widths.map((w) => table(w, 11, random));
    expectClose(
      left.multiply(vector).flatMap((block) => block.to2DArray()),
      dense(left).mmul(vector.flat()).to2DArray(),
    );
  });

  test('a few rows and columns of a large matrix may repeat', () => {
    const large = SparseMatrix.fromEntries(
      1000,
      range(999).map((i) => [i, i + 1, i + 1]),
    );
    expect(large.submatrix([7, 5], [8, 6, 8, 0]).to2DArray()).toEqual([
      [8, 0, 8, 0],
      [0, 6, 0, 0],
    ]);
  });

  test('blocks of a vector may have typed rows, and a bad number in one is named', () => {
    const vector = [[Float64Array.of(1), Float64Array.of(2)], [Float64Array.of(3)]];
    expect(blocks.multiply(vector).map((x) => x.to2DArray())).toEqual([[[6], [15]], [[11]]]);
    expectRefusal(() => blocks.multiply([[[1], [NaN]], [[3]]]), 'INVALID_INPUT', /vector\[0\].*NaN/);
  });

  test('a real factor answers numbers in a RingMatrix with ml-matrix', () => {
    const x = factorize(A).solve(RingMatrix.from([[6], [15], [11]]));
    expect(x).toBeInstanceOf(Matrix);
    expectClose(x.to1DArray(), [1, 2, 3]);
  });
});
