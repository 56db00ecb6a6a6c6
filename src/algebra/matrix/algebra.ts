// Sparse algebra on matrices that are already checked.
import { invalidInput } from '../../core/errors.js';
import { Block } from '../dense/block.js';
import { copyBlock } from '../dense/ml-matrix.js';
import { concatenated, gather, scatterAdd } from '../dense/vector.js';
import { type Adjacency, diagonalPattern, filterPattern, identityOrder, search } from '../graph/adjacency.js';
import { realRing } from '../rings/real.js';
import { addRows, multiplyRows } from '../sparse/real-rows.js';
import { RingRows } from '../sparse/ring-rows.js';
import { assemble, type MatrixLike, SparseMatrix, sparseOf } from './sparse.js';

/** Collects entries, which may repeat. */
export class Assembly {
  private readonly from: number[] = [];
  private readonly to: number[] = [];
  private readonly values: number[] = [];

  add(i: number, j: number, value: number): void {
    this.from.push(i);
    this.to.push(j);
    this.values.push(value);
  }

  build(rows: number, columns = rows): SparseMatrix {
    return assemble(rows, columns, this.from, this.to, this.values);
  }
}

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
  return new SparseMatrix(a.columns, a.pattern, values);
}

export function filterEntries(
  a: SparseMatrix,
  keep: (i: number, j: number, value: number) => boolean,
): SparseMatrix {
  const { pattern, slots } = filterPattern(a.pattern, (i, j, at) => keep(i, j, a.values[at]));
  return new SparseMatrix(a.columns, pattern, gather(a.values, slots));
}

export function withoutZeros(a: SparseMatrix): SparseMatrix {
  return a.values.includes(0) ? filterEntries(a, (_i, _j, value) => value !== 0) : a;
}

export function diagonalMatrix(values: Float64Array): SparseMatrix {
  return new SparseMatrix(values.length, diagonalPattern(values.length), values, true);
}

/** The matrix whose row k picks variable `indices[k]`. */
export function selection(indices: Int32Array, columns: number): SparseMatrix {
  const size = indices.length;
  return new SparseMatrix(
    columns,
    { size, start: identityOrder(size + 1), neighbors: indices },
    new Float64Array(size).fill(1),
  );
}

/** Row i as its columns and values. */
export function rowOf(matrix: SparseMatrix, i: number) {
  const { start, neighbors } = matrix.pattern;
  return {
    indices: neighbors.subarray(start[i], start[i + 1]),
    values: matrix.values.subarray(start[i], start[i + 1]),
  };
}

export function denseRow(a: SparseMatrix, i: number): Float64Array {
  const { indices, values } = rowOf(a, i);
  return scatterAdd(new Float64Array(a.columns), indices, values);
}

export function toBlock(a: SparseMatrix): Block {
  const block = new Block(a.rows, a.columns);
  forEachEntry(a, (i, j, value) => block.set(i, j, value));
  return block;
}

/** A copy of right-hand sides, one a column. */
export function checkSides(b: MatrixLike, size: number): Block {
  const sides = b instanceof SparseMatrix ? toBlock(b) : copyBlock(b, 'b');
  if (sides.rows === size) return sides;
  throw invalidInput(`b has ${sides.rows} rows; pass ${size}, with one right-hand side a column.`);
}

/** A + factor·B */
export function add(a: SparseMatrix, b: SparseMatrix, factor = 1): SparseMatrix {
  return sparseOf(addRows(a, b, factor));
}

export function product(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  return sparseOf(multiplyRows(a, b));
}

/** A[rows, columns], in the orders given. */
export function pick(a: SparseMatrix, rows: Int32Array, columns?: Int32Array): SparseMatrix {
  const picked = product(selection(rows, a.rows), a);
  return columns ? product(picked, selection(columns, a.columns).transpose()) : picked;
}

/** The rows of each matrix in turn. They are copied whole, since a model stacks all its constraints again for each new one. */
export function stack(...matrices: SparseMatrix[]): SparseMatrix {
  const values = concatenated(...matrices.map((matrix) => matrix.values));
  const size = matrices.reduce((sum, { rows }) => sum + rows, 0);
  const [start, neighbors] = [new Int32Array(size + 1), new Int32Array(values.length)];
  let top = 0;
  for (const { rows, pattern } of matrices) {
    neighbors.set(pattern.neighbors, start[top]);
    for (let i = 1; i <= rows; i++) start[top + i] = start[top] + pattern.start[i];
    top += rows;
  }
  return new SparseMatrix(matrices[0].columns, { size, start, neighbors }, values);
}

export function zeroMatrix(rows: number, columns = rows): SparseMatrix {
  return new SparseMatrix(
    columns,
    { size: rows, start: new Int32Array(rows + 1), neighbors: new Int32Array(0) },
    new Float64Array(0),
  );
}

export function absolute(a: SparseMatrix): SparseMatrix {
  return new SparseMatrix(a.columns, a.pattern, a.values.map(Math.abs));
}

export function rowLength(matrix: SparseMatrix, i: number): number {
  return matrix.pattern.start[i + 1] - matrix.pattern.start[i];
}

/** diag(factors)·A */
export function scaleRows(matrix: SparseMatrix, factors: Float64Array, isSymmetric?: boolean): SparseMatrix {
  const { rows, columns, pattern, values } = matrix;
  const scaled = new Float64Array(values.length);
  for (let i = 0, at = 0; i < rows; i++)
    for (const end = pattern.start[i + 1]; at < end; at++) scaled[at] = factors[i] * values[at];
  return new SparseMatrix(columns, pattern, scaled, isSymmetric);
}

/** The matrix with its columns from `first` on, among this many. */
export function shiftColumns(matrix: SparseMatrix, first: number, columns: number): SparseMatrix {
  const { pattern, values } = matrix;
  return new SparseMatrix(
    columns,
    { ...pattern, neighbors: pattern.neighbors.map((j) => first + j) },
    values,
  );
}

/** Aᵀ·diag(weights)·A on a pattern that holds it, exactly symmetric. */
export function weightedGram(
  a: SparseMatrix,
  turned: SparseMatrix,
  weights: Float64Array,
  pattern: Adjacency,
): SparseMatrix {
  const [sums, values] = [new Float64Array(a.columns), new Float64Array(pattern.neighbors.length)];
  const { start, neighbors } = a.pattern;
  for (let j = 0; j < a.columns; j++) {
    for (let p = turned.pattern.start[j]; p < turned.pattern.start[j + 1]; p++) {
      const i = turned.pattern.neighbors[p];
      for (let q = start[i], stop = start[i + 1]; q < stop; q++)
        sums[neighbors[q]] += turned.values[p] * a.values[q] * weights[i];
    }
    for (let at = pattern.start[j]; at < pattern.start[j + 1]; at++) {
      values[at] = sums[pattern.neighbors[at]];
      sums[pattern.neighbors[at]] = 0;
    }
  }
  return new SparseMatrix(a.columns, pattern, values, true);
}

/** A square real matrix as the engines take it, with its diagonal stored. */
export function overReals(matrix: SparseMatrix): RingRows<number> {
  const { start, neighbors } = matrix.pattern;
  let isWhole = true;
  for (let i = 0; isWhole && i < matrix.rows; i++)
    isWhole = search(neighbors, i, start[i], start[i + 1]) >= 0;
  const { pattern, values } = isWhole ? matrix : add(matrix, diagonalMatrix(new Float64Array(matrix.rows)));
  return new RingRows(realRing, pattern, values, matrix.isSymmetric());
}
