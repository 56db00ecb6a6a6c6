import { expect, test } from 'vitest';
import { bandedPartition, blockPathSum, Partition, treePartition } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  chainEdges,
  denseInverse,
  dominantMatrix,
  forAll,
  grid,
  laplacian,
  membrane,
  overReals,
  randomSource,
  range,
  settings,
  shuffled,
  table,
} from '../../support/models.js';

const banded = (size, width) =>
  table(size, size, (i, j) => (i === j ? 2 * width + 1 : Math.abs(i - j) <= width ? -1 : 0));

test('groups keep their order', () => {
  expect(Partition.of([[3, 0], [2], [1]]).groups).toEqual([[3, 0], [2], [1]]);
  expect(Partition.uniform(5, 2).groups).toEqual([[0, 1], [2, 3], [4]]);
  expect(Partition.fromLabels(['b', 'a', 'b']).groups).toEqual([[0, 2], [1]]);
});

test.each([
  [
    [
      [0, 1],
      [1, 2],
    ],
    /Index 1 is in groups 0 and 1/,
  ],
  [[[0, 0, 1]], /Index 0 is twice in group 0/],
  [[[0], [2]], /Index 1 is in no group/],
  [[[0], []], /Group 1 is empty/],
  [[[0, 1.5]], /index 1.5/],
  [[[-1]], /index -1/],
  [[0, 1], /Group 0 is 0/],
])('%j is refused', (groups, message) => {
  expectRefusal(() => Partition.of(groups), 'INVALID_PARTITION', message);
});

test('a partition must fit its matrix', () => {
  expectRefusal(
    () => blockPathSum(banded(3, 1), { partition: Partition.uniform(4, 2) }),
    'INVALID_PARTITION',
    /covers 4/,
  );
  expectRefusal(() => blockPathSum(banded(3, 1), { partition: [[0, 1]] }), 'INVALID_PARTITION', /Index 2/);
});

test('the 5-banded 30×30 matrix becomes a chain of six', () => {
  const J = banded(30, 5);
  const partition = bandedPartition(J);
  const { blockGraph, isForest, largestBlock } = partition.describe(J);
  expect([blockGraph.edges(), isForest, largestBlock]).toEqual([chainEdges(6), true, 5]);
  expectClose(blockPathSum(J, { partition }).toMatrix(), denseInverse(J));
  expect(bandedPartition(overReals(banded(32, 5))).groups.at(-1)).toEqual([30, 31]);
});

test('reordering finds a hidden band, in the original indices', () => {
  const [band, order] = [banded(40, 3), shuffled(range(40), randomSource(3))];
  const J = table(40, 40, (i, j) => band[order[i]][order[j]]);
  const partition = bandedPartition(J, { reorder: true });
  expect(partition.describe(J).largestBlock).toBe(3);
  expectClose(blockPathSum(J, { partition }).diagonal(), denseInverse(J).diag());
});

test('both partitioners always give a forest', () =>
  forAll(settings(40), ({ size, density }, random) => {
    const J = dominantMatrix({ size, density: density / 4 }, random);
    for (const partition of [treePartition(J), bandedPartition(J), bandedPartition(J, { reorder: true })])
      expect(Partition.of(partition.groups).describe(J).isForest).toBe(true);
  }));

test('tree partitions have small blocks', () => {
  const tree = laplacian(
    500,
    range(499).map((i) => [i + 1, i >> 2]),
  );
  expect(treePartition(tree).count).toBe(500);
  expect(treePartition(grid(20)).describe(grid(20)).largestBlock).toBe(20);
  expect(Partition.uniform(9, 3).describe(membrane(1, 1).J).isForest).toBe(false);
});
