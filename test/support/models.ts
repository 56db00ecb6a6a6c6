import fc from 'fast-check';
import { inverse, Matrix } from 'ml-matrix';
import { realRing, RingMatrix, SparseMatrix } from '../../src/index.js';

export const range = (n) => [...Array(n).keys()];
export const table = (rows, columns, entry) => range(rows).map((i) => range(columns).map((j) => entry(i, j)));
export const denseInverse = (rows) => inverse(new Matrix(rows.to2DArray?.() ?? rows));
export const overReals = (rows) => RingMatrix.fromRows(realRing, rows);
export const singletons = (n) => range(n).map((i) => [i]);

/** Example 1 of the path-sum paper. */
export const cycle5 = (r, one = 1, zero = 0) =>
  table(5, 5, (i, j) => (i === j ? one : [1, 4].includes((i - j + 5) % 5) ? r : zero));

/** Example 2: its two blocks, and the whole matrix. */
export function membrane(a, b) {
  const L = table(3, 3, (i, j) => (i === j ? a + 5 * b : Math.abs(i - j) === 1 ? -b : 0));
  const E = [
    [-b, -b, 0],
    [-b, 0, -b],
    [0, -b, -b],
  ];
  return { L, E, J: table(9, 9, (i, j) => (Math.floor(i / 3) === Math.floor(j / 3) ? L : E)[i % 3][j % 3]) };
}

/** The paper's closed forms for Σ[α, α] and Σ[β, α]. */
export function membraneClosedForms(a, b) {
  const factor = b / (a * a + 8 * a * b - 3 * b * b);
  const corner = (3 * b) / (a + 3 * b);
  const block = (end, middle) =>
    [
      [end, 1, corner],
      [1, middle, 1],
      [corner, 1, end],
    ].map((row) => row.map((x) => factor * x));
  return [
    block(
      a / b + a / (a + 3 * b) + (5 * a) / (3 * (a + 6 * b)) + 1 / 3,
      a / b + (12 * a) / (5 * (a + 5 * b)) + 3 / 5,
    ),
    block(a / (a + 3 * b) - (5 * a) / (6 * (a + 6 * b)) + 5 / 6, (6 * b) / (a + 5 * b)),
  ];
}

/** The weighted Laplacian of these edges, plus `shift` on the diagonal. */
export function laplacian(size, edges, shift = 0) {
  const [rowIndices, columnIndices, values] = [range(size), range(size), new Array(size).fill(shift)];
  for (const [i, j, weight = 1] of edges) {
    rowIndices.push(i, j, Math.max(i, j));
    columnIndices.push(i, j, Math.min(i, j));
    values.push(weight, weight, -weight);
  }
  return SparseMatrix.fromTriplets({
    rows: size,
    columns: size,
    rowIndices,
    columnIndices,
    values,
    symmetric: true,
  });
}

export const chainEdges = (size) => range(size - 1).map((i) => [i, i + 1]);

export const gridEdges = (rows, columns = rows) =>
  range(rows * columns).flatMap((v) => [
    ...((v + 1) % columns ? [[v, v + 1]] : []),
    ...(v + columns < rows * columns ? [[v, v + columns]] : []),
  ]);

export const grid = (side, shift = 0.1) => laplacian(side * side, gridEdges(side), shift);

/** Repeatable numbers between −1 and 1. */
export function randomSource(seed) {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const next = () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;
  range(3).forEach(next);
  return next;
}

export const shuffled = (items, random) =>
  items
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);

/** A size, the chance of an edge, and a source of numbers. */
export const settings = (maxSize, minSize = 1) =>
  fc.record(
    {
      size: fc.integer({ min: minSize, max: maxSize }),
      density: fc.constantFrom(0.1, 0.25, 0.5, 1),
      seed: fc.nat(),
    },
    { noNullPrototype: true },
  );

/** Unsymmetric, with one-way edges, and diagonally dominant so that every submatrix is regular. */
export function dominantMatrix({ size, density }, random) {
  const rows = table(size, size, () => (Math.abs(random()) < density ? random() : 0));
  rows.forEach((row, i) => (row[i] = Math.sign(random()) * row.reduce((sum, x) => sum + Math.abs(x), 0.5)));
  return rows;
}

/** A sum of random edge terms of rank one: positive definite, and walk-summable. */
export function walkSummableMatrix({ size, density }, random) {
  const rows = table(size, size, (i, j) => (i === j ? 0.2 + Math.abs(random()) : 0));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      if (Math.abs(random()) >= density) continue;
      const [a, b] = [2 * random(), 2 * random()];
      rows[i][i] += a * a;
      rows[j][j] += b * b;
      rows[i][j] = rows[j][i] = a * b;
    }
  }
  return rows;
}

/** BᵀB + I/4 for a sparse B: positive definite, and often not walk-summable. */
export function definiteMatrix({ size, density }, random) {
  const b = new Matrix(table(size, size, () => (Math.abs(random()) < density ? random() : 0)));
  return b.transpose().mmul(b).add(Matrix.eye(size).mul(0.25)).to2DArray();
}

/** Ragged, scattered and unsorted. */
export function randomGroups(size, random, count = 4) {
  const groups = range(count).map(() => []);
  for (const i of shuffled(range(size), random)) groups[Math.floor(Math.abs(random()) * count)].push(i);
  return groups.filter((group) => group.length > 0);
}

/** Runs `test(settings, random)` as a property. */
export const forAll = (arbitrary, test) =>
  fc.assert(fc.property(arbitrary, (value) => void test(value, randomSource(value.seed))));
