// Sparse algebra on matrices that are already checked.
import { Block } from '../dense/block.js';
import { diagonalPattern, identityOrder } from '../graph/adjacency.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { addRows, multiplyRows, pickRows, withDiagonal } from '../sparse/operations.js';
import { SparseMatrix, sparseOf } from './sparse.js';

export function forEachEntry(
  matrix: SparseMatrix,
  visit: (i: number, j: number, value: number) => void,
): void {
  const { rows, pattern, values } = matrix;
  const { start, neighbors } = pattern;
  for (let i = 0; i < rows; i++)
    for (let at = start[i]; at < start[i + 1]; at++) visit(i, neighbors[at], values[at]);
}

/** The same pattern with other values. */
export function mapEntries(
  a: SparseMatrix,
  map: (i: number, j: number, value: number) => number,
): SparseMatrix {
  const values = new Float64Array(a.values.length);
  let at = 0;
  forEachEntry(a, (i, j, value) => (values[at++] = map(i, j, value)));
  return sparseOf(a.columns, a.pattern, values);
}

export function filterEntries(
  a: SparseMatrix,
  keep: (i: number, j: number, value: number) => boolean,
): SparseMatrix {
  return new SparseMatrix(a.storage.filter((i, j, at) => keep(i, j, a.values[at])));
}

export function withoutZeros(a: SparseMatrix): SparseMatrix {
  return a.values.includes(0) ? new SparseMatrix(a.storage.withoutZeros()) : a;
}

export function diagonalMatrix(values: Float64Array): SparseMatrix {
  return sparseOf(values.length, diagonalPattern(values.length), values, true);
}

/** Row i as its columns and values. */
export function rowOf(matrix: SparseMatrix, i: number) {
  const { start, neighbors } = matrix.pattern;
  return {
    indices: neighbors.subarray(start[i], start[i + 1]),
    values: matrix.values.subarray(start[i], start[i + 1]),
  };
}

export function toBlock(a: SparseMatrix): Block {
  const block = new Block(a.rows, a.columns);
  forEachEntry(a, (i, j, value) => block.set(i, j, value));
  return block;
}

/** A + factor·B */
export function add(a: SparseMatrix, b: SparseMatrix, factor = 1): SparseMatrix {
  return new SparseMatrix(addRows(a.storage, b.storage, factor));
}

export function product(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  return new SparseMatrix(multiplyRows(a.storage, b.storage));
}

/** A[rows, columns], in the orders given. */
export function pick(a: SparseMatrix, rows: Int32Array, columns?: Int32Array): SparseMatrix {
  return new SparseMatrix(pickRows(a.storage, rows, columns ?? identityOrder(a.columns)));
}

export function absolute(a: SparseMatrix): SparseMatrix {
  return sparseOf(a.columns, a.pattern, a.values.map(Math.abs));
}

export function rowLength(matrix: SparseMatrix, i: number): number {
  return matrix.pattern.start[i + 1] - matrix.pattern.start[i];
}

/** A square real matrix as the engines take it, with its diagonal stored. */
export function overReals(matrix: SparseMatrix): CompressedRows<number> {
  return withDiagonal(matrix.storage);
}
