import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { absoluteWalkSums, SparseMatrix, walkSummability, walkSums } from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import {
  chainEdges,
  cycle5,
  denseInverse,
  definiteMatrix,
  forAll,
  grid,
  gridEdges,
  membrane,
  range,
  settings,
  table,
  walkSummableMatrix,
} from '../../support/models.js';

function uniform(size, edges, r) {
  const [rowIndices, columnIndices] = [0, 1].map((side) => [
    ...range(size),
    ...edges.map((edge) => edge[side]),
  ]);
  return SparseMatrix.fromTriplets({
    rows: size,
    columns: size,
    rowIndices,
    columnIndices,
    values: rowIndices.map((_, k) => (k < size ? 1 : r)),
    symmetric: true,
  });
}

test('the radius is the top eigenvalue of |R|', () =>
  forAll(settings(40), ({ size, density }, random) => {
    const J = definiteMatrix({ size, density: density / 3 }, random);
    const absolute = table(size, size, (i, j) =>
      i === j ? 0 : Math.abs(J[i][j]) / Math.sqrt(J[i][i] * J[j][j]),
    );
    const radius = Math.max(
      ...new EigenvalueDecomposition(absolute, { assumeSymmetric: true }).realEigenvalues,
    );
    const found = walkSummability(J);
    expectClose(found.radius, radius, 1e-8, 1);
    expect(found.walkSummable).toBe(radius < 1);
  }));

test("the papers' radii, and large bipartite graphs", () => {
  expectClose(
    [cycle5(0.3), cycle5(0.6), membrane(1, 1).J].map((J) => walkSummability(J).radius),
    [0.6, 1.2, 0.89314982],
    1e-8,
  );
  expectClose(walkSummability(uniform(90_000, gridEdges(300), 0.25)).radius, Math.cos(Math.PI / 301), 1e-8);
  expectClose(
    walkSummability(uniform(20_000, chainEdges(20_000), 0.5), { tolerance: 1e-10 }).radius,
    Math.cos(Math.PI / 20_001),
    1e-10,
  );
});

test('the classes, and the verdict at a radius of exactly 1', () => {
  const classes = (J) =>
    Object.entries(walkSummability(J)).flatMap(([name, value]) => (value === true ? name : []));
  expect(classes(grid(3))).toEqual(['walkSummable', 'diagonallyDominant', 'bipartiteOneSign']);
  expect(
    classes([
      [1, 0.7, 0],
      [0.7, 1, -0.7],
      [0, -0.7, 1],
    ]),
  ).toEqual(['walkSummable', 'tree']);
  expect(
    classes([
      [1, 2],
      [2, 1],
    ]),
  ).toEqual([]);
  expect(classes(grid(5, 0))).toEqual([]);
  expect(classes(cycle5(0.5))).toEqual([]);
  expectRefusal(() => walkSummability([[0]]), 'NOT_POSITIVE_DEFINITE', /variable 0/);
});

test('the decomposition has positive terms that add up to J', () =>
  forAll(settings(12), (given, random) => {
    const J = walkSummableMatrix(given, random);
    const { nodes, edges } = walkSummability(J, { decomposition: true }).decomposition;
    const sum = Matrix.diag([...nodes]);
    expect(Math.min(...nodes)).toBeGreaterThan(0);
    for (const { s, t, matrix } of edges) {
      expect(matrix[0][0]).toBeGreaterThan(0);
      expect(matrix[0][0] * matrix[1][1]).toBeGreaterThan((1 + 1e-6) * matrix[0][1] ** 2);
      [s, t].forEach((v, a) => [s, t].forEach((w, b) => sum.set(v, w, sum.get(v, w) + matrix[a][b])));
    }
    expectClose(sum, J);
  }));

test('walk-sums converge at r = 0.3 and fail at r = 0.6', () => {
  expectClose(walkSums(cycle5(0.6, 2), 1, 0, 80).at(-1), -195 / 488 / 2);
  expectClose(walkSums(cycle5(0.3), 1, 0, 3), [0, -0.3, -0.3, -0.3 - 3 * 0.027]);
  expect(Math.abs(walkSums(cycle5(0.6), 1, 0, 80).at(-1))).toBeGreaterThan(1e4);
  expectRefusal(() => walkSums(cycle5(0.6), 1, 0, 10_000), 'LIMIT_EXCEEDED', /diverges/);
});

test('the radius is bracketed, and a radius of 1 is undecided', () => {
  const { bounds, verdict } = walkSummability(cycle5(0.6));
  expect([bounds[0] <= 1.2, bounds[1] >= 1.2, bounds[1] - bounds[0] < 2e-8, verdict]).toEqual([
    true,
    true,
    true,
    'no',
  ]);
  expect(
    [cycle5(0.5), grid(5, 0), cycle5(0.5 - 1e-11), cycle5(0.5 + 1e-11)].map(
      (J) => walkSummability(J).verdict,
    ),
  ).toEqual(['undecided', 'undecided', 'yes', 'no']);
});

test('one strong edge in a long cycle is seen', () => {
  const [size, r] = [300_000, 0.5 * (1 - 1.2e-7)];
  const triplets = {
    rowIndices: [...range(size), ...range(size)],
    columnIndices: [...range(size), ...range(size).map((i) => (i + 1) % size)],
    values: range(2 * size).map((k) => (k < size ? 1 : k > size ? r : 1.0007 * r)),
  };
  const J = SparseMatrix.fromTriplets({ ...triplets, rows: size, columns: size, symmetric: true });
  expect(walkSummability(J)).toMatchObject({ walkSummable: false, verdict: 'no' });
});

test('absolute walk-sums are those of (I − |R|)⁻¹', () =>
  forAll(settings(9), (given, random) => {
    const J = walkSummableMatrix(given, random);
    const comparison = J.map((row, i) =>
      row.map((value, j) => (i === j ? 1 : -Math.abs(value) / Math.sqrt(J[i][i] * J[j][j]))),
    );
    const expected = denseInverse(comparison).diag();
    const { closed, singleRevisit } = absoluteWalkSums(J);
    expectClose([closed, singleRevisit], [expected, expected.map((sum) => 1 - 1 / sum)]);
  }));

test('absolute walk-sums that diverge are refused', () => {
  expectRefusal(() => absoluteWalkSums(cycle5(0.6)), 'INVALID_INPUT', /diverge/);
});
