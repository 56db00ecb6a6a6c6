import { expect, test } from 'vitest';
import { analyzeCholesky, cholesky, SparseMatrix } from '../../../src/index.js';
import { expectClose } from '../../support/assertions.js';
import {
  forAll,
  gridEdges,
  laplacian,
  randomSource,
  range,
  settings,
  shuffled,
} from '../../support/models.js';

const ordering = 'nested-dissection';

/** The search counts the factor as it goes. A given order is counted by another algorithm. */
function expectTrueCounts(J, analysis) {
  const { entries, flops } = analyzeCholesky(J, { ordering: analysis.permutation() }).stats;
  expect(analysis.stats).toMatchObject({ entries, flops });
}

/** The second differences on a lattice whose boundary is held at zero. */
function held(...sides) {
  const size = sides.reduce((a, b) => a * b);
  const strides = sides.map((_, axis) => sides.slice(0, axis).reduce((a, b) => a * b, 1));
  const pairs = range(size).flatMap((v) => [
    [v, v],
    ...strides
      .filter((stride, axis) => Math.floor(v / stride) % sides[axis] > 0)
      .map((stride) => [v, v - stride]),
  ]);
  return SparseMatrix.fromTriplets({
    rows: size,
    columns: size,
    rowIndices: pairs.map(([v]) => v),
    columnIndices: pairs.map(([, w]) => w),
    values: pairs.map(([v, w]) => (v === w ? 2 * sides.length : -1)),
    symmetric: true,
  });
}

test('dissection orders any graph: in pieces, with hubs, or with no small separator', () =>
  forAll(settings(600, 150), ({ size, density, seed }, random) => {
    const near = (i) =>
      seed % 2 ? Math.floor(Math.abs(random()) * size) : (i + Math.ceil(Math.abs(20 * random()))) % size;
    const edges = range(size).flatMap((i) => [
      ...range(3)
        .filter(() => Math.abs(random()) < density)
        .map(() => [i, near(i)]),
      ...(seed % 3 ? [] : [[0, i]]),
    ]);
    const J = laplacian(
      size,
      edges.filter(([i, j]) => i !== j),
      1,
    );
    const factor = cholesky(J, { ordering });
    expect([...factor.analysis.permutation().sort()]).toEqual(range(size));
    expectTrueCounts(J, factor.analysis);
    expectClose(factor.inverseDiagonal(), cholesky(J, { ordering: 'amd' }).inverseDiagonal());
  }));

test('on a solid mesh it saves work, and the default then takes it', () => {
  const [side, random] = [26, randomSource(1)];
  const cell = (v) => [v % side, Math.floor(v / side) % side, Math.floor(v / side ** 2)];
  const steps = range(13).map((k) =>
    [(k + 14) % 3, Math.floor((k + 14) / 3) % 3, Math.floor((k + 14) / 9)].map((step) => step - 1),
  );
  const edges = range(side ** 3).flatMap((v) =>
    steps
      .filter((step) => random() < 0.3 && cell(v).every((x, k) => x + step[k] >= 0 && x + step[k] < side))
      .map(([x, y, z]) => [v, v + x + side * (y + side * z)]),
  );
  const [dissected, byFill, chosen] = [ordering, 'amf', 'auto'].map(
    (name) => analyzeCholesky(laplacian(side ** 3, edges, 1), { ordering: name }).stats.flops,
  );
  expect([dissected < 0.7 * byFill, chosen]).toEqual([true, dissected]);
});

test('a cubic lattice is cut along its diagonals, and keeps the variances that its eigenvectors give', () => {
  const side = 29;
  const J = held(side, side, side);
  const factor = cholesky(J);
  expect(factor.stats.flops).toBeLessThan(0.7 * analyzeCholesky(J, { ordering: 'amf' }).stats.flops);
  expectTrueCounts(J, factor.analysis);

  const angles = range(side).map((k) => (Math.PI * (k + 1)) / (side + 1));
  const variance = (v) => {
    const cell = [v % side, Math.floor(v / side) % side, Math.floor(v / side ** 2)];
    let sum = 0;
    for (const mode of angles.flatMap((a) => angles.flatMap((b) => angles.map((c) => [a, b, c]))))
      sum +=
        mode.reduce(
          (square, angle, k) => (square * 2 * Math.sin(angle * (cell[k] + 1)) ** 2) / (side + 1),
          1,
        ) / mode.reduce((eigenvalue, angle) => eigenvalue + 2 - 2 * Math.cos(angle), 0);
    return sum;
  };
  const [variances, picked] = [factor.inverseDiagonal(), [0, 777, 12194, 20000]];
  expectClose(
    picked.map((v) => variances[v]),
    picked.map(variance),
  );
});

test('the default dissects a wide plane lattice, but not a strip of as many entries', () => {
  const [wide, strip] = [
    [300, 300],
    [30, 3000],
  ].map(([rows, columns]) => {
    const membrane = held(rows, columns);
    const J = membrane.product(membrane);
    const analysis = analyzeCholesky(J);
    expectTrueCounts(J, analysis);
    return analysis.stats.flops / analyzeCholesky(J, { ordering: 'amf' }).stats.flops;
  });
  expect(wide).toBeLessThan(0.85);
  expect(strip).toBe(1);
});

test('a large shuffled grid is renumbered, and answers in its own indices', () => {
  const label = shuffled(range(400 ** 2), randomSource(2));
  const [plain, mixed] = [(v) => v, (v) => label[v]].map((of) =>
    cholesky(
      laplacian(
        400 ** 2,
        gridEdges(400).map((edge) => edge.map(of)),
        0.1,
      ),
    ).inverseDiagonal(),
  );
  expectClose(
    label.map((v) => mixed[v]),
    plain,
  );
});
