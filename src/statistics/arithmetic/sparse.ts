// Sparse matrices as models build them. Their operands are already checked.
import {
  type Adjacency,
  assemble,
  concatenated,
  identityOrder,
  rowOf,
  scatterAdd,
  SparseMatrix,
  sparseOf,
} from '../../algebra/index.js';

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

/** The matrix whose row k picks variable `indices[k]`. */
export function selection(indices: Int32Array, columns: number): SparseMatrix {
  const size = indices.length;
  return sparseOf(
    columns,
    { size, start: identityOrder(size + 1), neighbors: indices },
    new Float64Array(size).fill(1),
  );
}

export function denseRow(a: SparseMatrix, i: number): Float64Array {
  const { indices, values } = rowOf(a, i);
  return scatterAdd(new Float64Array(a.columns), indices, values);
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
  return sparseOf(matrices[0].columns, { size, start, neighbors }, values);
}

export function zeroMatrix(rows: number, columns = rows): SparseMatrix {
  return sparseOf(
    columns,
    { size: rows, start: new Int32Array(rows + 1), neighbors: new Int32Array(0) },
    new Float64Array(0),
  );
}

/** diag(factors)·A */
export function scaleRows(matrix: SparseMatrix, factors: Float64Array, isSymmetric?: boolean): SparseMatrix {
  const { rows, columns, pattern, values } = matrix;
  const scaled = new Float64Array(values.length);
  for (let i = 0, at = 0; i < rows; i++)
    for (const end = pattern.start[i + 1]; at < end; at++) scaled[at] = factors[i] * values[at];
  return sparseOf(columns, pattern, scaled, isSymmetric);
}

/** The matrix with its columns from `first` on, among this many. */
export function shiftColumns(matrix: SparseMatrix, first: number, columns: number): SparseMatrix {
  const { pattern, values } = matrix;
  return sparseOf(columns, { ...pattern, neighbors: pattern.neighbors.map((j) => first + j) }, values);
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
  return sparseOf(a.columns, pattern, values, true);
}
