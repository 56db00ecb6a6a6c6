import { expect, test } from 'vitest';
import { analyzeCholesky, cholesky } from '../../src/index.js';
import { expectClose } from '../support/assertions.js';
import { forAll, gridEdges, laplacian, randomSource, range, settings, shuffled } from '../support/models.js';

const ordering = 'nested-dissection';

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
