import { expect, test } from 'vitest';
import { chordalCliques, coveringCliques } from '../../../src/statistics/selection/cliques.js';
import { simplePaths } from '../../../src/algebra/graph/simple-paths.js';
import { Graph, SparseMatrix } from '../../../src/index.js';
import { expectRefusal } from '../../support/assertions.js';
import { dominantMatrix, forAll, range, settings, table } from '../../support/models.js';

test('a graph from edges', () => {
  const graph = Graph.fromEdges(5, [
    [1, 0],
    [0, 1],
    [1, 2],
    [2, 0],
  ]);
  expect([graph.edgeCount, graph.neighbors(1), graph.isForest()]).toEqual([3, [0, 2], false]);
  expect(graph.components()).toEqual([[0, 1, 2], [3], [4]]);
  expectRefusal(() => Graph.fromEdges(2, [[0, 2]]), 'INVALID_INPUT', /edges\[0\]\[1\] is 2/);
  expectRefusal(() => Graph.fromEdges(2, [[1, 1]]), 'INVALID_INPUT', /itself/);
});

test('DOT highlights a path, and labels stay text', () => {
  const graph = Graph.fromEdges(
    3,
    [
      [0, 1],
      [1, 2],
    ],
    { labels: ['a"];x[', 'b\\N&lt;', 'c\nd'] },
  );
  expect(graph.toDot({ highlight: [1, 0] }).split('\n')).toEqual([
    'graph {',
    String.raw`  0 [label="a\"];x[", color=red, penwidth=2.5];`,
    String.raw`  1 [label="b\\N&amp;lt;", color=red, penwidth=2.5];`,
    String.raw`  2 [label="c\nd"];`,
    '  0 -- 1 [color=red, penwidth=2.5];',
    '  1 -- 2;',
    '}',
    '',
  ]);
  expectRefusal(() => graph.toDot({ highlight: [0, 2] }), 'INVALID_INPUT', /no edge/);
});

test('simple paths and cycles are all found, once, shortest first', () =>
  forAll(settings(6), (given, random) => {
    const rows = dominantMatrix(given, random);
    for (const target of [0, given.size - 1]) {
      const extend = (path) =>
        range(given.size).flatMap((w) =>
          !rows[path.at(-1)][w]
            ? []
            : w === target
              ? [[...path, w]]
              : path.includes(w)
                ? []
                : extend([...path, w]),
        );
      const found = [...simplePaths(SparseMatrix.from(rows).pattern, 0, target)];
      expect(found.map(String).sort()).toEqual(extend([0]).map(String).sort());
      expect(found).toEqual(found.toSorted((a, b) => a.length - b.length));
    }
  }));

test('chordal graphs are those that can be peeled, and cliques cover the edges', () =>
  forAll(settings(8), ({ size, density }, random) => {
    const draws = table(size, size, random);
    const joined = range(size).map((i) =>
      Uint8Array.from(
        range(size),
        (j) => i !== j && Math.abs(draws[Math.min(i, j)][Math.max(i, j)]) < density + 0.1,
      ),
    );
    const isClique = (set) => set.every((a) => set.every((b) => a === b || joined[a][b]));
    let left = range(size);
    for (let v; (v = left.find((u) => isClique(left.filter((w) => joined[u][w])))) !== undefined;)
      left = left.filter((w) => w !== v);

    const chordal = chordalCliques(joined);
    expect(chordal !== undefined).toBe(left.length === 0);
    chordal?.slice(1).forEach((clique, k) => {
      const shared = clique.filter((v) =>
        chordal
          .slice(0, k + 1)
          .flat()
          .includes(v),
      );
      expect(chordal.slice(0, k + 1).some((earlier) => shared.every((v) => earlier.includes(v)))).toBe(true);
    });
    const cliques = chordal ?? coveringCliques(joined);
    expect(
      table(size, size, (i, j) => +(i !== j && cliques.some((c) => c.includes(i) && c.includes(j)))),
    ).toEqual(joined.map((row) => [...row]));
  }));
