import { Matrix } from 'ml-matrix';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { copyBlock } from '../../../src/algebra/dense/block.js';
import { plainKernels } from '../../../src/algebra/kernels/plain.js';
import { simdKernels } from '../../../src/algebra/kernels/simd.js';
import { addProduct } from '../../../src/algebra/dense/view.js';
import { Workspace } from '../../../src/algebra/dense/workspace.js';
import { solveDefinite } from '../../../src/algebra/dense/divide.js';
import { REAL } from '../../../src/algebra/kernels/numbers.js';
import { blockPathSum, cholesky } from '../../../src/index.js';
import { expectClose } from '../../support/assertions.js';
import { definiteMatrix, denseInverse, grid, randomSource, table } from '../../support/models.js';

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

  test.each(SIZES)('division by Cholesky of size %i', (size) => {
    const [space, load] = open();
    const [a, b] = [definiteMatrix({ size, density: 1 }, random), randomMatrix(size, 11)];
    const x = load(b);
    const inverse = solveDefinite(space, copyBlock(a, 'a'), x);
    expectClose(inverse, denseInverse(a));
    expect(inverse.isSymmetric()).toBe(true);
    expectClose(space.store(x), denseInverse(a).mmul(b));
    a[size - 1][size - 1] = -1;
    expect(space.kernels.eliminate(size, size, load(a).offset)).toBe(size - 1);
  });

  test.each(SIZES)('division with pivoting of size %i', (size) => {
    const [space, load] = open();
    const [a, b, c] = [randomMatrix(size, size), randomMatrix(size, 3), randomMatrix(5, size)];
    if (size > 1) a.set(0, 0, 0);
    const [{ offset }] = [a, b, c].map(load);
    const results = [a, b, c].map(({ rows, columns }) => space.reserve(rows, columns));
    space.kernels.setFormat(REAL, 0);
    space.kernels.divide(size, 3, 5, offset, results[0].offset);
    const inverse = denseInverse(a);
    expectClose(
      results.map((view) => space.store(view)),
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
