import { Matrix } from 'ml-matrix';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { plainKernels } from '../../../src/algebra/kernels/plain.js';
import { simdKernels } from '../../../src/algebra/kernels/simd.js';
import { DOUBLE_DOUBLE, REAL } from '../../../src/algebra/kernels/numbers.js';
import {
  analyzeCholesky,
  blockPathSum,
  cholesky,
  doubleDoubleRing,
  SparseMatrix,
} from '../../../src/index.js';
import { expectClose } from '../../support/assertions.js';
import {
  definiteMatrix,
  denseInverse,
  grid,
  gridEdges,
  laplacian,
  randomSource,
  table,
} from '../../support/models.js';

const random = randomSource(1);
const randomMatrix = (rows, columns) => new Matrix(table(rows, columns, random));
const SIZES = [1, 2, 3, 5, 13, 33, 67, 130];

describe.each([
  ['SIMD', () => simdKernels(2 ** 19)],
  ['plain', () => plainKernels(new Float64Array(2 ** 19))],
])('%s kernels', (_, makeKernels) => {
  /** The kernels, a function that puts a matrix on their heap and returns where, and one that reads a matrix there. */
  function open() {
    const kernels = makeKernels();
    let end = kernels.start;
    const load = (matrix) => {
      const values = new Matrix(matrix).to1DArray();
      kernels.heap.set(values, end);
      return (end += values.length) - values.length;
    };
    const read = (at, rows, columns) =>
      Matrix.from1DArray(rows, columns, kernels.heap.subarray(at, at + rows * columns));
    return [kernels, load, read];
  }

  test.each([
    [1, 1, 1],
    [3, 5, 7],
    [4, 4, 4],
    [17, 9, 1],
    [131, 261, 5],
    [7, 6, 515],
  ])('product %i×%i over %i terms', (rows, columns, terms) => {
    const [kernels, load, read] = open();
    const [a, b, c] = [randomMatrix(rows, terms), randomMatrix(columns, terms), randomMatrix(rows, columns)];
    const result = load(c);
    kernels.multiply(rows, columns, terms, -2, rows, result, columns, load(a), terms, 1, load(b), 1, terms);
    expectClose(read(result, rows, columns), Matrix.sub(c, a.mmul(b.transpose()).mul(2)), 1e-13);
  });

  test.each(SIZES)('division by Cholesky of size %i', (size) => {
    const [kernels, load, read] = open();
    const [a, b] = [definiteMatrix({ size, density: 1 }, random), randomMatrix(size, 11)];
    const [x, inverse, scratch] = [b, new Matrix(size, size), new Matrix(size, 2 * size)].map(load);
    kernels.divideDefinite(size, 11, load(a), x, inverse, scratch);
    expectClose(read(inverse, size, size), denseInverse(a));
    expect(read(inverse, size, size).isSymmetric()).toBe(true);
    expectClose(read(x, size, 11), denseInverse(a).mmul(b));
    a[size - 1][size - 1] = -1;
    expect(kernels.eliminate(size, size, load(a))).toBe(size - 1);
  });

  test.each([1, 2, 7])('double-double product with %i columns', (columns) => {
    const [kernels, load, read] = open();
    const ring = doubleDoubleRing;
    const third = ring.inv(ring.of(3));
    const randomRows = (rows, length) => table(rows, length, () => ring.mul(third, ring.of(random())));
    const [a, b, c] = [randomRows(1, 9), randomRows(9, columns), randomRows(1, columns)];
    const [first, second] = ['hi', 'lo'].map((part) =>
      [a, b, c].map((rows) => load(rows.map((row) => row.map((x) => x[part])))),
    );
    kernels.setFormat(DOUBLE_DOUBLE, second[0] - first[0]);
    kernels.addProduct(1, columns, 9, -1, first[2], columns, first[0], 9, first[1], columns);
    const [hi, lo] = [first, second].map((at) => read(at[2], 1, columns));
    c[0].forEach((start, j) => {
      const expected = a[0].reduce((sum, x, k) => ring.mulAdd(sum, x, b[k][j], -1), start);
      expect(Math.abs(hi.get(0, j) - expected.hi + (lo.get(0, j) - expected.lo))).toBeLessThan(1e-30);
    });
  });

  test.each(SIZES)('division with pivoting of size %i', (size) => {
    const [kernels, load, read] = open();
    const [a, b, c] = [randomMatrix(size, size), randomMatrix(size, 3), randomMatrix(5, size)];
    if (size > 1) a.set(0, 0, 0);
    const [[given], results] = [[a, b, c].map(load), [a, b, c].map(load)];
    kernels.setFormat(REAL, 0);
    kernels.divide(size, 3, 5, given, results[0]);
    const inverse = denseInverse(a);
    expectClose(
      [a, b, c].map(({ rows, columns }, k) => read(results[k], rows, columns)),
      [inverse, inverse.mmul(b), c.mmul(inverse)],
    );
  });
});

afterEach(() => vi.unstubAllGlobals());

test('without WebAssembly both engines agree to rounding', async () => {
  const triplets = grid(40).toTriplets();
  const expected = [cholesky(grid(40)).inverseDiagonal(), blockPathSum(grid(40)).diagonal()];
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  const plain = await import('../../../src/index.js');
  const J = plain.SparseMatrix.fromTriplets(triplets);
  expectClose([plain.cholesky(J).inverseDiagonal(), plain.blockPathSum(J).diagonal()], expected, 1e-14);
});

test('without WebAssembly the orderings are the same', async () => {
  // The random edges make the graph irregular, and its elements large.
  const edges = [...gridEdges(30), ...table(600, 2, () => Math.floor(900 * Math.abs(random())))];
  const triplets = laplacian(
    900,
    edges.filter(([i, j]) => i !== j),
    1,
  ).toTriplets();
  const ordersBy = (library) =>
    ['amd', 'amf', 'nested-dissection'].map((ordering) =>
      library.analyzeCholesky(library.SparseMatrix.fromTriplets(triplets), { ordering }).permutation(),
    );
  const expected = ordersBy({ analyzeCholesky, SparseMatrix });
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  expect(ordersBy(await import('../../../src/index.js'))).toEqual(expected);
});
