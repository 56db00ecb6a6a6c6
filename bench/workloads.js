import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  complexRing,
  denseRing,
  parseComplexMatrixMarket,
  parseMatrixMarket,
  RingMatrix,
  SparseMatrix,
} from 'pathsum';

/** `fill` is given a function that puts one entry of the lower triangle. */
function symmetric(size, fill) {
  const [rowIndices, columnIndices, values] = [[], [], []];
  fill((i, j, value) => {
    rowIndices.push(i);
    columnIndices.push(j);
    values.push(value);
  });
  return SparseMatrix.fromTriplets({
    rows: size,
    columns: size,
    rowIndices,
    columnIndices,
    values,
    symmetric: true,
  });
}

/** The Laplacian of a graph, plus 0.1 on the diagonal. `earlier(v)` lists the neighbours before v. */
export function shiftedLaplacian(size, earlier) {
  return symmetric(size, (put) => {
    const degrees = new Float64Array(size);
    for (let v = 0; v < size; v++) {
      for (const w of earlier(v)) {
        put(v, w, -1);
        degrees[v]++;
        degrees[w]++;
      }
    }
    degrees.forEach((degree, v) => put(v, v, degree + 0.1));
  });
}

export function lattice(...sides) {
  const strides = sides.map((_, axis) => sides.slice(0, axis).reduce((a, b) => a * b, 1));
  const earlier = (v) =>
    strides.filter((stride, axis) => Math.floor(v / stride) % sides[axis] > 0).map((stride) => v - stride);
  return shiftedLaplacian(strides.at(-1) * sides.at(-1), earlier);
}

export function banded(size, width) {
  return symmetric(size, (put) => {
    for (let i = 0; i < size; i++) {
      put(i, i, 2 * width + 1);
      for (let j = i - 1; j >= 0 && j >= i - width; j--) put(i, j, -Math.cos(i + 2 * j));
    }
  });
}

/** Repeatable numbers between 0 and 1. */
export function uniform(state = 12345) {
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** For each shape of tree, a function that gives the parent of a vertex. */
export const trees = {
  chain: () => (v) => v - 1,
  star: () => () => 0,
  'random tree':
    (random = uniform()) =>
    (v) =>
      Math.floor(random() * v),
};

function permutation(size) {
  const [random, label] = [uniform(), Int32Array.from({ length: size }, (_, v) => v)];
  label.forEach((_, v) => {
    const w = Math.floor(random() * (v + 1));
    [label[v], label[w]] = [label[w], label[v]];
  });
  return label;
}

/** The same matrix with its variables numbered at random, as a mesh from a file has them. */
export function shuffled(matrix) {
  const label = permutation(matrix.rows);
  const triplets = matrix.toTriplets();
  const [rowIndices, columnIndices] = [triplets.rowIndices, triplets.columnIndices].map((list) =>
    list.map((v) => label[v]),
  );
  return SparseMatrix.fromTriplets({ ...triplets, rowIndices, columnIndices });
}

/** A square of cells, each cut into two triangles by one of its diagonals. */
function triangles(side) {
  const random = uniform();
  const falls = Array.from({ length: side * side }, () => random() < 0.5);
  return shiftedLaplacian(side * side, (v) => {
    const [hasLeft, hasRight, above] = [v % side > 0, (v + 1) % side > 0, v - side];
    const joined = [
      hasLeft && v - 1,
      above,
      hasLeft && falls[v] && above - 1,
      hasRight && !falls[v + 1] && above + 1,
    ];
    return joined.filter((w) => w !== false && w >= 0);
  });
}

/** One random point in each cell of a cube, joined to those within 1.55: about 14, as among tetrahedra. */
function cloud(side) {
  const [random, steps] = [uniform(), [-2, -1, 0, 1, 2]];
  const points = Array.from({ length: side ** 3 }, (_, v) =>
    [1, side, side * side].map((stride) => (Math.floor(v / stride) % side) + random()),
  );
  const offsets = steps
    .flatMap((x) => steps.flatMap((y) => steps.map((z) => x + side * (y + side * z))))
    .filter((offset) => offset < 0);
  const areNear = (p, q) => q && Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]) < 1.55;
  return shiftedLaplacian(points.length, (v) =>
    offsets.map((offset) => v + offset).filter((w) => areNear(points[v], points[w])),
  );
}

/** E + iη − H of a disordered strip in a magnetic field: complex, unsymmetric and indefinite. */
export function wave(width, length) {
  const entries = [];
  const hop = (v, w, phase) =>
    entries.push(
      [v, w, { re: Math.cos(phase), im: Math.sin(phase) }],
      [w, v, { re: Math.cos(phase), im: -Math.sin(phase) }],
    );
  for (let v = 0; v < width * length; v++) {
    entries.push([v, v, { re: 0.3 + Math.sin(v) / 2, im: 0.01 }]);
    if (v % width > 0) hop(v - 1, v, 0);
    if (v >= width) hop(v - width, v, (v % width) / 10);
  }
  return RingMatrix.fromEntries(complexRing, width * length, entries);
}

/** Convection and diffusion on a square, with the equations in random order. */
export function flow(side) {
  const [triplets, place] = [lattice(side, side).toTriplets(), permutation(side * side)];
  const { rowIndices, columnIndices, values } = triplets;
  return SparseMatrix.fromTriplets({
    ...triplets,
    rowIndices: rowIndices.map((i) => place[i]),
    values: values.map((value, k) => value + Math.sign(columnIndices[k] - rowIndices[k]) / 2),
  });
}

const squared = (matrix) => matrix.product(matrix);

export const workloads = {
  chain1m: () => lattice(1_000_000),
  band64: () => banded(20_000, 64),
  grid100: () => lattice(100, 100),
  grid300: () => lattice(300, 300),
  matern300: () => squared(lattice(300, 300)),
  cube30: () => lattice(30, 30, 30),
  mesh300: () => shuffled(triangles(300)),
  spde300: () => squared(shuffled(triangles(300))),
  cloud30: () => shuffled(cloud(30)),
  grid1000: () => lattice(1000, 1000),
  mesh1000: () => shuffled(triangles(1000)),
};

/** The names and matrices of the Matrix Market files in the folder that the variable MATRICES names, if it does. */
export function matrixFiles(folder = process.env.MATRICES) {
  return (folder ? readdirSync(folder) : []).map((name) => {
    const text = readFileSync(join(folder, name), 'utf8');
    return [
      name.replace('.mtx', ''),
      (/^.* complex /.test(text) ? parseComplexMatrixMarket : parseMatrixMarket)(text),
    ];
  });
}

/** A full block for each entry of a matrix. The diagonal dominates, and the result is symmetric unless it has a `skew`. */
function inBlocks(matrix, width, skew = 0) {
  const entry = (i, j) => (i === j ? 6 : (Math.sin(1 + i * j) + skew * Math.sin(i - j)) / (2 * width));
  const entries = Array.from(matrix.entries(), ([p, q]) => [
    p,
    q,
    Array.from({ length: width }, (_, a) =>
      Array.from({ length: width }, (_, b) => entry(p * width + a, q * width + b)),
    ),
  ]);
  return RingMatrix.fromEntries(denseRing, matrix.rows, entries);
}

export const blockGrid = (side, width, skew) => inBlocks(shuffled(lattice(side, side)), width, skew);
export const blockChain = (length, width, skew) => inBlocks(lattice(length), width, skew);

/** The Jacobian of a bundle adjustment: each sighting has 2 rows, a camera of 6 columns and a point of 3. */
export function sightings(cameras, points) {
  const random = uniform();
  const block = (columns) => [0, 1].map(() => Array.from({ length: columns }, () => random() - 0.5));
  const entries = Array.from({ length: 4 * points }, (_, row) => [
    [row, Math.floor(cameras * random()), block(6)],
    [row, cameras + (row >> 2), block(3)],
  ]);
  return RingMatrix.fromEntries(denseRing, [4 * points, cameras + points], entries.flat());
}
