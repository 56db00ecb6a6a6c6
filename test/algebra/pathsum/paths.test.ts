import { determinant, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { blockPathSum, Gmrf, Partition, pathSum } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  cycle5,
  denseInverse,
  dominantMatrix,
  forAll,
  grid,
  membrane,
  overReals,
  randomGroups,
  range,
  settings,
} from '../../support/models.js';

const names = (paths) => Array.from(paths, ({ vertices }) => vertices.join('')).sort();
const total = (paths, zero) => [...paths].reduce((sum, { value }) => sum.add(value), zero);

function jonesAndWest(J, vertices) {
  const rest = range(J.length).filter((v) => !vertices.includes(v));
  const weight = vertices.slice(1).reduce((product, v, k) => -product * J[v][vertices[k]], 1);
  return (
    (weight * (rest.length ? determinant(new Matrix(J).selection(rest, rest)) : 1)) /
    determinant(new Matrix(J))
  );
}

test('each path has the value of Jones and West, and they add up', () =>
  forAll(settings(6), (given, random) => {
    const J = dominantMatrix(given, random);
    const sum = pathSum(overReals(J));
    for (const i of range(given.size)) {
      const paths = [...sum.paths(i, given.size >> 1)];
      expectClose(
        paths.map(({ value }) => value),
        paths.map(({ vertices }) => jonesAndWest(J, vertices)),
      );
      expectClose(
        paths.reduce((rest, { value }) => rest + value, 0),
        sum.entry(i, given.size >> 1),
        1e-10,
        1e-3,
      );
      expectClose(
        [...sum.cycles(i)].reduce((rest, { value }) => rest + value, 0),
        1 / sum.entry(i, i),
      );
    }
  }));

test('paths and cycles of blocks add up, in order', () =>
  forAll(settings(12), (given, random) => {
    const J = dominantMatrix(given, random).map((row, i) => row.map((x) => x * 4 ** i));
    const groups = randomGroups(given.size, random, 5);
    const [inverse, p] = [blockPathSum(J, { partition: groups }), groups.length - 1];
    expectClose(
      total(inverse.paths(p, 0), Matrix.zeros(groups[p].length, groups[0].length)),
      denseInverse(J).selection(groups[p], groups[0]),
      1e-8,
      1e-6,
    );
    expectClose(
      total(inverse.cycles(p), Matrix.zeros(groups[p].length, groups[p].length)),
      denseInverse(inverse.block(p, p)),
      1e-8,
    );
  }));

test("the paper's five cycles, of the 5-cycle and of K3", () => {
  expect(names(pathSum(overReals(cycle5(0.3))).cycles(0))).toEqual(['00', '010', '012340', '040', '043210']);
  expect(names(blockPathSum(membrane(1, 1).J, { partition: Partition.uniform(9, 3) }).cycles(0))).toEqual([
    '00',
    '010',
    '0120',
    '020',
    '0210',
  ]);
});

test('paths come lazily and up to a limit', () => {
  const sum = pathSum(overReals(grid(4).to2DArray()));
  const paths = sum.paths(15, 0, { limit: 3 });
  expect(sum.stats.operations).toBe(0);
  expect([...paths].map(({ vertices }) => vertices.length)).toEqual([7, 7, 7]);
  expect([...sum.paths(15, 0, { limit: 0 })]).toEqual([]);
  expectRefusal(() => sum.paths(16, 0), 'INVALID_INPUT');
});

test('a model explains a covariance, also where the scalar sum is hopeless', () => {
  expectClose(
    [...new Gmrf({ precision: cycle5(0.3) }).paths(1, 0)].reduce((sum, { value }) => sum + value, 0),
    -195 / 488,
  );
  const J = grid(8, 1).to2DArray();
  const paths = [...new Gmrf({ precision: J }).paths(9, 0, { limit: 4 })];
  expect(paths.map(({ vertices }) => vertices.length)).toEqual([3, 3, 5, 5]);
  expectClose(
    paths.map(({ value }) => value),
    paths.map(({ vertices }) => jonesAndWest(J, vertices)),
  );
  const model = new Gmrf({ precision: membrane(1, 1).J });
  expectClose(
    total(model.groupPaths(Partition.uniform(9, 3), 1, 0), Matrix.zeros(3, 3)),
    model.covariance(range(6)).subMatrix(3, 5, 0, 2),
  );
});
