// Sparse algebra on matrices that are already checked.
import { Block } from '../dense/block.js';
import { PathSumError } from '../errors.js';
import { identityOrder, owners } from '../graph/adjacency.js';
import { assemble, SparseMatrix } from './sparse.js';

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

  /** Adds weight·uuᵀ, where u is `a` at s and `b` at t. */
  addPair(s: number, t: number, weight: number, a: number, b: number): void {
    this.add(s, s, weight * a * a);
    this.add(t, t, weight * b * b);
    this.add(s, t, weight * a * b);
    this.add(t, s, weight * a * b);
  }

  build(rows: number, columns = rows): SparseMatrix {
    return assemble(rows, columns, this.from, this.to, this.values);
  }
}

export function forEachEntry(
  { rows, pattern, values }: SparseMatrix,
  visit: (i: number, j: number, value: number) => void,
): void {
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
  const start = new Int32Array(a.rows + 1);
  const [neighbors, values] = [new Int32Array(a.values.length), new Float64Array(a.values.length)];
  let end = 0;
  for (let i = 0; i < a.rows; start[++i] = end) {
    for (let at = a.pattern.start[i]; at < a.pattern.start[i + 1]; at++) {
      if (!keep(i, a.pattern.neighbors[at], a.values[at])) continue;
      neighbors[end] = a.pattern.neighbors[at];
      values[end++] = a.values[at];
    }
  }
  return new SparseMatrix(
    a.columns,
    { size: a.rows, start, neighbors: neighbors.slice(0, end) },
    values.slice(0, end),
  );
}

export function withoutZeros(a: SparseMatrix): SparseMatrix {
  return a.values.includes(0) ? filterEntries(a, (_i, _j, value) => value !== 0) : a;
}

export function diagonalMatrix(values: Float64Array): SparseMatrix {
  const size = values.length;
  return new SparseMatrix(
    size,
    { size, start: identityOrder(size + 1), neighbors: identityOrder(size) },
    values,
    true,
  );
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
export function rowOf({ pattern: { start, neighbors }, values }: SparseMatrix, i: number) {
  return {
    indices: neighbors.subarray(start[i], start[i + 1]),
    values: values.subarray(start[i], start[i + 1]),
  };
}

export function denseRow(a: SparseMatrix, i: number): Float64Array {
  const row = new Float64Array(a.columns);
  for (let at = a.pattern.start[i]; at < a.pattern.start[i + 1]; at++)
    row[a.pattern.neighbors[at]] = a.values[at];
  return row;
}

export function toBlock(a: SparseMatrix): Block {
  const block = new Block(a.rows, a.columns);
  forEachEntry(a, (i, j, value) => block.set(i, j, value));
  return block;
}

/** A + factor·B, by merging their rows. */
export function add(a: SparseMatrix, b: SparseMatrix, factor = 1): SparseMatrix {
  const start = new Int32Array(a.rows + 1);
  const length = a.values.length + b.values.length;
  const [neighbors, values] = [new Int32Array(length), new Float64Array(length)];
  let end = 0;
  for (let i = 0, p = 0, q = 0; i < a.rows; start[++i] = end) {
    const aEnd = a.pattern.start[i + 1];
    const bEnd = b.pattern.start[i + 1];
    for (; p < aEnd || q < bEnd; end++) {
      const left = p < aEnd ? a.pattern.neighbors[p] : a.columns;
      const right = q < bEnd ? b.pattern.neighbors[q] : a.columns;
      neighbors[end] = Math.min(left, right);
      values[end] = (left <= right ? a.values[p++] : 0) + (right <= left ? factor * b.values[q++] : 0);
    }
  }
  return new SparseMatrix(
    a.columns,
    { size: a.rows, start, neighbors: neighbors.subarray(0, end) },
    values.subarray(0, end),
  );
}

const MAX_PRODUCT_ENTRIES = 2 ** 27;

/** A·B by Gustavson's method: one pass to count each row, one to fill it. */
export function product(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const start = new Int32Array(a.rows + 1);
  const seenIn = new Int32Array(b.columns).fill(-1);
  const sums = new Float64Array(b.columns);
  const found = new Int32Array(b.columns);
  const gatherRow = (i: number, mark: number): number => {
    let count = 0;
    for (let p = a.pattern.start[i]; p < a.pattern.start[i + 1]; p++) {
      for (let k = a.pattern.neighbors[p], q = b.pattern.start[k]; q < b.pattern.start[k + 1]; q++) {
        const j = b.pattern.neighbors[q];
        if (seenIn[j] !== mark) {
          seenIn[j] = mark;
          sums[(found[count++] = j)] = 0;
        }
        sums[j] += a.values[p] * b.values[q];
      }
    }
    return count;
  };

  for (let i = 0; i < a.rows; i++)
    if ((start[i + 1] = start[i] + gatherRow(i, i)) > MAX_PRODUCT_ENTRIES)
      throw new PathSumError(
        'LIMIT_EXCEEDED',
        `The result would have over ${MAX_PRODUCT_ENTRIES} entries; use rows that involve fewer variables.`,
      );
  const [neighbors, values] = [new Int32Array(start[a.rows]), new Float64Array(start[a.rows])];
  for (let i = 0; i < a.rows; i++) {
    const count = gatherRow(i, a.rows + i);
    if (count > 1) found.subarray(0, count).sort();
    for (let k = 0; k < count; k++) values[start[i] + k] = sums[(neighbors[start[i] + k] = found[k])];
  }
  return new SparseMatrix(b.columns, { size: a.rows, start, neighbors }, values);
}

/** A[rows, columns], in the orders given. */
export function pick(a: SparseMatrix, rows: Int32Array, columns?: Int32Array): SparseMatrix {
  const picked = product(selection(rows, a.rows), a);
  return columns ? product(picked, selection(columns, a.columns).transpose()) : picked;
}

/** The rows of A, then those of B. */
export function stack(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const from = [...owners(a.pattern), ...owners(b.pattern).map((i) => i + a.rows)];
  const to = [...a.pattern.neighbors, ...b.pattern.neighbors];
  return assemble(a.rows + b.rows, a.columns, from, to, [...a.values, ...b.values]);
}
