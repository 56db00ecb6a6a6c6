import { SparseMatrix } from 'pathsum';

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

/** The square of a plane lattice's matrix: a Matérn field. */
export function matern(side) {
  const { rows, rowIndices, columnIndices, values } = lattice(side, side).toTriplets();
  return symmetric(rows, (put) => {
    for (let first = 0, end = 0; first < values.length; first = end) {
      while (rowIndices[end] === rowIndices[first]) end++;
      for (let a = first; a < end; a++)
        for (let b = first; b <= a; b++) put(columnIndices[a], columnIndices[b], values[a] * values[b]);
    }
  });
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

export const workloads = {
  chain1m: () => lattice(1_000_000),
  band64: () => banded(20_000, 64),
  grid100: () => lattice(100, 100),
  grid300: () => lattice(300, 300),
  matern300: () => matern(300),
  cube30: () => lattice(30, 30, 30),
  grid1000: () => lattice(1000, 1000),
};
