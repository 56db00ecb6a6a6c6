import { Matrix } from 'ml-matrix';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { copyBlock } from '../../src/dense/block.js';
import { eliminate, invertFromCholesky } from '../../src/dense/cholesky.js';
import { factorLu } from '../../src/dense/lu.js';
import { plainKernels } from '../../src/dense/kernels/plain.js';
import { simdKernels } from '../../src/dense/kernels/simd.js';
import { solveLower, solveUpper } from '../../src/dense/triangular.js';
import { addProduct } from '../../src/dense/view.js';
import { Workspace } from '../../src/dense/workspace.js';
import { blockPathSum, cholesky } from '../../src/index.js';
import { expectClose } from '../support/assertions.js';
import { definiteMatrix, denseInverse, grid, randomSource, table } from '../support/models.js';

const random = randomSource(1);
const randomMatrix = (rows, columns) => new Matrix(table(rows, columns, random));
const SIZES = [1, 2, 3, 5, 13, 33, 67, 130];

describe.each([
  ['SIMD', () => simdKernels(2 ** 19)],
  ['plain', () => plainKernels(new Float64Array(2 ** 19))],
])('%s kernels', (_, makeKernels) => {
  function open() {
    const space = new Workspace(makeKernels());
    return [space, (matrix) => space.load(copyBlock(matrix, 'test'))];
  }

  test.each([
    [1, 1, 1],
    [3, 5, 7],
    [4, 4, 4],
    [17, 9, 1],
    [131, 261, 5],
    [7, 6, 515],
  ])('product %i×%i over %i terms', (rows, columns, terms) => {
    const [space, load] = open();
    const [a, b, c] = [randomMatrix(rows, terms), randomMatrix(columns, terms), randomMatrix(rows, columns)];
    const result = load(c);
    addProduct(result, -2, load(a), load(b).transposed());
    expectClose(space.store(result), Matrix.sub(c, a.mmul(b.transpose()).mul(2)), 1e-13);
  });

  test.each(SIZES)('triangular solves of size %i', (size) => {
    const [space, load] = open();
    const lower = new Matrix(
      table(size, size, (i, j) => (i === j ? 2 + random() : j < i ? random() / size : 0)),
    );
    const b = randomMatrix(size, 11);
    const [x, y] = [load(b), load(b)];
    solveLower(load(lower), x);
    solveUpper(load(lower).transposed(), y);
    expectClose(lower.mmul(space.store(x)), b, 1e-13);
    expectClose(lower.transpose().mmul(space.store(y)), b, 1e-13);
  });

  test.each(SIZES)('Cholesky and its inverse of size %i', (size) => {
    const [space, load] = open();
    const a = definiteMatrix({ size, density: 1 }, random);
    const u = load(a);
    expect(eliminate(u, size)).toBe(-1);
    const inverse = space.store(invertFromCholesky(space.reserve(size, size), u, space.reserve(size, size)));
    expectClose(inverse, denseInverse(a));
    expect(inverse.isSymmetric()).toBe(true);
    a[size - 1][size - 1] = -1;
    expect(eliminate(load(a), size)).toBe(size - 1);
  });

  test.each(SIZES)('LU with pivoting of size %i', (size) => {
    const [space, load] = open();
    const a = randomMatrix(size, size);
    if (size > 1) a.set(0, 0, 0);
    const view = load(a);
    const order = factorLu(view);
    const lu = space.store(view);
    const l = new Matrix(table(size, size, (i, j) => (i === j ? 1 : j < i ? lu.get(i, j) : 0)));
    const u = new Matrix(table(size, size, (i, j) => (j >= i ? lu.get(i, j) : 0)));
    expectClose(l.mmul(u), a.subMatrixRow([...order]), 1e-12);
  });
});

afterEach(() => vi.unstubAllGlobals());

test('without WebAssembly both engines give the same bits', async () => {
  const triplets = grid(40).toTriplets();
  const expected = [cholesky(grid(40)).inverseDiagonal(), blockPathSum(grid(40)).diagonal()];
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  const plain = await import('../../src/index.js');
  const J = plain.SparseMatrix.fromTriplets(triplets);
  expect([plain.cholesky(J).inverseDiagonal(), plain.blockPathSum(J).diagonal()]).toEqual(expected);
});
