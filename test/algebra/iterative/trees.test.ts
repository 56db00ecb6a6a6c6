import { expect, test } from 'vitest';
import { owners } from '../../../src/algebra/graph/adjacency.js';
import {
  embeddedTrees,
  embeddedTreesRate,
  embeddedTreesRateBounds,
  Gmrf,
  Graph,
} from '../../../src/index.js';
import { heaviestTrees } from '../../../src/algebra/iterative/spanning-trees.js';
import { expectClose } from '../../support/assertions.js';
import { definiteMatrix, forAll, gridEdges, randomSource, range, settings } from '../../support/models.js';

function treesOf(graph, count, random) {
  const { adjacency } = graph;
  const owner = owners(adjacency);
  return heaviestTrees(adjacency, Float64Array.from(owner, random), count).map((kept) =>
    range(owner.length)
      .filter((at) => kept[at])
      .map((at) => [owner[at], adjacency.neighbors[at]]),
  );
}

const distinct = (trees) => new Set(trees.flat().map(String)).size;
const partitionsOf = (size) =>
  size === 0
    ? [[]]
    : partitionsOf(size - 1).flatMap((labels) =>
        range(Math.max(-1, ...labels) + 2).map((label) => [...labels, label]),
      );

test('alternating trees use as many edges as the theorem of Nash-Williams allows', () =>
  forAll(settings(8, 2), ({ size, density, seed }, random) => {
    const edges = range(size).flatMap((j) =>
      range(j)
        .filter(() => Math.abs(random()) < 0.35 + density / 2)
        .map((i) => [i, j]),
    );
    const [graph, count] = [Graph.fromEdges(size, edges), 2 + (seed % 2)];
    const trees = treesOf(graph, count, random);
    for (const tree of trees)
      expect([tree.length, Graph.fromEdges(size, tree).components().length]).toEqual([
        size - graph.components().length,
        graph.components().length,
      ]);
    const bound = (labels) =>
      edges.filter(([i, j]) => labels[i] !== labels[j]).length + count * (size - new Set(labels).size);
    expect(distinct(trees)).toBe(Math.min(...partitionsOf(size).map(bound)));
  }));

test('two trees cover a grid, whatever its weights', () => {
  expect(distinct(treesOf(Graph.fromEdges(10_000, gridEdges(100)), 2, randomSource(1)))).toBe(
    gridEdges(100).length,
  );
});

test('the bounds hold the measured rate', () =>
  forAll(settings(9, 4), ({ size }, random) => {
    const model = new Gmrf({
      precision: definiteMatrix({ size, density: 1 }, random),
      potential: range(size).map(random),
    });
    const { lower, upper } = embeddedTreesRateBounds(model);
    const { residuals } = embeddedTrees(model, { tolerance: 1e-11 });
    const measured = residuals.at(-1) / residuals.at(-2);
    expectClose(measured, embeddedTreesRate(model), 0.05);
    expect([0 < lower, lower <= measured * 1.001, measured <= upper * 1.001, upper < 1]).toEqual([
      true,
      true,
      true,
      true,
    ]);
  }));
