import type { AbstractMatrix } from 'ml-matrix';
import {
  checkBytes,
  checkDistinctIndices,
  checkFlag,
  checkIndex,
  checkIndices,
  checkList,
  checkNoOverflow,
  checkOptions,
  checkSize,
  checkVector,
  isList,
} from '../../core/arguments.js';
import { invalidInput, PathSumError } from '../../core/errors.js';
import { notFinite } from '../dense/ml-matrix.js';
import { filled, gather, scale } from '../dense/vector.js';
import {
  type Adjacency,
  compress,
  diagonalPattern,
  isSymmetric,
  owners,
  reversed,
  search,
  symmetrized,
} from '../graph/adjacency.js';
import { Graph } from '../graph/graph.js';
import { checkTable } from '../kernels/object-heap.js';
import { schurComplementOf } from '../lu/schur.js';
import { checkFit } from '../rings/checks.js';
import { denseRing } from '../rings/dense.js';
import { checkFinite, realRing } from '../rings/real.js';
import { groupedEntries, pickRows } from '../sparse/block-rows.js';
import { addRows, joinRows, kroneckerRows, multiplyRows, type RealRows } from '../sparse/real-rows.js';
import { doubles, RingRows } from '../sparse/ring-rows.js';
import { checkGrid, checkGroupsLike, type GroupsLike } from './elements.js';
import { tripletsOf } from './foreign.js';
import { formatCorner, INSPECT } from './format.js';
import { RingMatrix } from './ring-matrix.js';
import type { Triplets } from './triplets.js';

/** What `partition` takes of the heap for a block besides its rows: the block, and two entries. Measured on 1×1 blocks. */
const BYTES_PER_DENSE_BLOCK = 850;

/**
 * A real matrix: a {@link SparseMatrix}, an ml-matrix matrix, or an array of rows.
 * @category Matrices
 */
export type MatrixLike = SparseMatrix | AbstractMatrix | ArrayLike<ArrayLike<number>>;

/**
 * A sparse matrix of mathjs or of ml-sparse-matrix.
 * @category Matrices
 */
export type ForeignSparseMatrix =
  | {
      /** mathjs's kind of storage. */
      storage(): string;
    }
  | {
      /** ml-sparse-matrix's list of entries. */
      getNonZeros(): unknown;
    };

/**
 * A real matrix that stores only its entries, row by row. No method changes it.
 *
 * @example
 * ```js
 * import { SparseMatrix } from 'pathsum';
 *
 * const J = SparseMatrix.fromTriplets({
 *   rows: 2,
 *   columns: 2,
 *   rowIndices: [0, 1, 1],
 *   columnIndices: [0, 0, 1],
 *   values: [2, -1, 2],
 *   symmetric: true,
 * });
 * J.to2DArray(); // → [[2, -1], [-1, 2]]
 * ```
 * @category Matrices
 */
export class SparseMatrix {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** @internal The columns of each row. */
  readonly pattern: Adjacency;
  /** @internal One for each slot of the pattern. */
  readonly values: Float64Array;
  #symmetric?: boolean;
  #longestColumn?: number;

  /** @internal */
  constructor(
    columns: number,
    { size, start, neighbors }: Adjacency,
    values: Float64Array,
    symmetric?: boolean,
  ) {
    this.rows = size;
    this.columns = columns;
    this.pattern = { size, start, neighbors };
    this.values = values;
    this.#symmetric = symmetric;
  }

  /** The identity matrix. */
  static identity(size: number): SparseMatrix {
    return new SparseMatrix(size, diagonalPattern(checkSize(size, 'size')), filled(size, 1), true);
  }

  /** The entries of a dense matrix that are not zero, or those of a real RingMatrix or of another library's sparse matrix. */
  static from(matrix: MatrixLike | ForeignSparseMatrix | RingMatrix<unknown>): SparseMatrix {
    if (matrix instanceof RingMatrix) return matrix.toSparse();
    return matrix instanceof SparseMatrix ? matrix : SparseMatrix.fromTriplets(tripletsOf(matrix));
  }

  /** A matrix from a list of entries. */
  static fromTriplets(triplets: Triplets): SparseMatrix {
    checkOptions(triplets, ['rows', 'columns', 'rowIndices', 'columnIndices', 'values', 'symmetric']);
    const [rows, columns] = [checkSize(triplets.rows, 'rows'), checkSize(triplets.columns, 'columns')];
    const from = checkIndices(triplets.rowIndices, rows, 'rowIndices');
    const to = checkIndices(triplets.columnIndices, columns, 'columnIndices');
    const values = checkList(triplets.values, 'values');
    if (from.length !== values.length || to.length !== values.length)
      throw invalidInput(
        `There are ${from.length} row indices, ${to.length} column indices and ${values.length} values; pass as many of each.`,
      );
    for (let k = 0; k < values.length; k++)
      if (!Number.isFinite(values[k])) throw notFinite('The matrix', from[k], to[k], values[k]);
    const symmetric = checkFlag(triplets.symmetric, 'symmetric');
    if (symmetric && rows !== columns)
      throw invalidInput(`A ${rows}×${columns} matrix cannot be symmetric; leave that option out.`);
    const matrix = assemble(rows, columns, from, to, values);
    return symmetric ? mirrored(matrix) : matrix;
  }

  /** A matrix from rows of blocks. Null is a block of zeros, whose size the others of its row and column give. */
  static fromBlocks(rows: ArrayLike<ArrayLike<MatrixLike | null>>): SparseMatrix {
    const { grid, heights, widths } = checkGrid(rows, (block) => SparseMatrix.from(block));
    return sparseOf(joinRows(grid, heights, widths));
  }

  /** The number of stored entries, in both triangles. */
  get entryCount(): number {
    return this.values.length;
  }

  /** @internal The most entries in one column. */
  get longestColumn(): number {
    if (this.#longestColumn !== undefined) return this.#longestColumn;
    const [counts, { neighbors }] = [new Int32Array(this.columns), this.pattern];
    let longest = 0;
    for (let at = 0; at < neighbors.length; at++) longest = Math.max(longest, ++counts[neighbors[at]]);
    return (this.#longestColumn = longest);
  }

  /** Whether the matrix equals its transpose exactly, stored zeros included. */
  isSymmetric(): boolean {
    return (this.#symmetric ??= this.rows === this.columns && isSymmetric(this.pattern, this.values));
  }

  /** One entry. */
  get(row: number, column: number): number {
    const { start, neighbors } = this.pattern;
    checkIndex(row, this.rows, 'The row');
    const at = search(neighbors, checkIndex(column, this.columns, 'The column'), start[row], start[row + 1]);
    return at < 0 ? 0 : this.values[at];
  }

  /** The entries (i, i). */
  diagonal(): Float64Array {
    const { start, neighbors } = this.pattern;
    const diagonal = new Float64Array(Math.min(this.rows, this.columns));
    for (let i = 0; i < diagonal.length; i++) {
      const at = search(neighbors, i, start[i], start[i + 1]);
      if (at >= 0) diagonal[i] = this.values[at];
    }
    return diagonal;
  }

  /** Each entry that is not zero as `[row, column, value]`, row by row. */
  *entries(): Generator<[row: number, column: number, value: number]> {
    for (const entry of new RingRows(realRing, this.pattern, this.values).entries())
      if (entry[2] !== 0) yield entry;
  }

  /** The product with a vector. */
  multiply(vector: ArrayLike<number>): Float64Array;
  /** The product with a matrix. */
  multiply(other: MatrixLike): SparseMatrix;
  multiply(other: ArrayLike<number> | MatrixLike): Float64Array | SparseMatrix {
    if (!isVector(other) && typeof other === 'object' && other !== null) return this.product(other);
    return checkNoOverflow(multiply(this, checkVector(other, this.columns, 'vector')));
  }

  /** The sum with a matrix of the same shape. */
  add(other: MatrixLike): SparseMatrix {
    return this.#plus(other, 1, 'add');
  }

  /** The difference this − other. */
  subtract(other: MatrixLike): SparseMatrix {
    return this.#plus(other, -1, 'subtract');
  }

  #plus(other: MatrixLike, sign: number, operation: string): SparseMatrix {
    const b = SparseMatrix.from(other);
    checkFit(
      this.rows === b.rows && this.columns === b.columns,
      operation,
      [this.rows, this.columns],
      [b.rows, b.columns],
    );
    return checked(addRows(this, b, sign));
  }

  /** The product with a number, on the same pattern. */
  scale(factor: number): SparseMatrix {
    return checked({
      columns: this.columns,
      pattern: this.pattern,
      values: scale(this.values.slice(), checkFinite(factor, 'The factor')),
    });
  }

  /** The same as `multiply` by a matrix. */
  product(other: MatrixLike): SparseMatrix {
    const b = SparseMatrix.from(other);
    checkFit(this.columns === b.rows, 'multiply', [this.rows, this.columns], [b.rows, b.columns]);
    return checked(multiplyRows(this, b));
  }

  /** The Kronecker product, in which the indices of `other` run fastest. */
  kronecker(other: MatrixLike): SparseMatrix {
    return checked(kroneckerRows(this, SparseMatrix.from(other)));
  }

  /** The transpose. */
  transpose(): SparseMatrix {
    if (this.#symmetric) return this;
    const turned = reversed(this.pattern, this.columns);
    return new SparseMatrix(this.rows, turned, gather(this.values, turned.source));
  }

  /** The same as `transpose`, since the entries are real. */
  adjoint(): SparseMatrix {
    return this.transpose();
  }

  /** The entries in these rows and columns, in the orders given. By default the columns are those of the rows. */
  submatrix(rows: ArrayLike<number>, columns: ArrayLike<number> = rows): SparseMatrix {
    const shaped = { storage: new RingRows(realRing, this.pattern, this.values), columns: this.columns };
    return new RingMatrix(
      pickRows(shaped, checkIndices(rows, this.rows, 'rows'), checkIndices(columns, this.columns, 'columns')),
    ).toSparse();
  }

  /** The same square matrix in blocks, over {@link denseRing}: one vertex for each group. */
  partition(partition: GroupsLike): RingMatrix<AbstractMatrix> {
    const grouping = checkGroupsLike(partition, squareMatrix(this).rows);
    return RingMatrix.fromEntries(
      denseRing,
      grouping.count,
      groupedEntries(
        new RingRows(realRing, this.pattern, this.values),
        grouping,
        () => 0,
        BYTES_PER_DENSE_BLOCK,
      ),
    );
  }

  /**
   * J[keep, keep] − J[keep, rest]·J[rest, rest]⁻¹·J[rest, keep], whose inverse is that of J on `keep`. Row k of the result
   * is `keep[k]`. That of a symmetric matrix is exactly symmetric.
   * @throws `NOT_INVERTIBLE` if the rest is singular.
   */
  schurComplement(keep: ArrayLike<number>): SparseMatrix {
    const kept = checkDistinctIndices(keep, squareMatrix(this).rows, 'keep');
    const { pattern, values } = schurComplementOf(new RingRows(realRing, this.pattern, this.values), kept);
    const result = checked({ columns: kept.length, pattern, values: doubles(values) });
    return this.isSymmetric() ? averageWithTranspose(result) : result;
  }

  /** The graph with an edge for each stored entry off the diagonal. */
  graph(): Graph {
    return new Graph(structureOf(squareMatrix(this)));
  }

  /** A copy of every stored entry, row by row. */
  toTriplets(): Triplets {
    const { rows, columns, pattern, values } = this;
    return {
      rows,
      columns,
      rowIndices: owners(pattern),
      columnIndices: pattern.neighbors.slice(),
      values: values.slice(),
    };
  }

  /** A table for reading. A large matrix is cut short. */
  toString(): string {
    const { rows, columns } = this;
    return formatCorner({
      title: `SparseMatrix ${rows}×${columns} with ${this.entryCount} entries`,
      rows,
      columns,
      get: (i, j) => this.get(i, j),
    });
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  /** The matrix as an array of rows, if that takes at most 1 GiB. */
  to2DArray(): number[][] {
    checkBytes(8 * this.rows * (this.columns + 8), 2 ** 30, 'The dense matrix', 'Use get or toTriplets.');
    checkTable(this.rows, this.columns, 0, 'use get or toTriplets');
    const { start, neighbors } = this.pattern;
    return Array.from({ length: this.rows }, (_, i) => {
      const row = new Array<number>(this.columns).fill(0);
      for (let at = start[i]; at < start[i + 1]; at++) row[neighbors[at]] = this.values[at];
      return row;
    });
  }
}

export function sparseOf({ columns, pattern, values }: RealRows): SparseMatrix {
  return new SparseMatrix(columns, pattern, values);
}

function checked(rows: RealRows): SparseMatrix {
  checkNoOverflow(rows.values);
  return sparseOf(rows);
}

/** The matrix of entries whose indices are known to be good. */
export function assemble(
  rows: number,
  columns: number,
  from: ArrayLike<number>,
  to: ArrayLike<number>,
  values: ArrayLike<number>,
): SparseMatrix {
  const pattern = compress(rows, columns, from, to);
  // The sum of -0 and x is x for every x, so a lone entry keeps every bit.
  const sums = new Float64Array(pattern.neighbors.length).fill(-0);
  for (let k = 0; k < values.length; k++)
    if (!Number.isFinite((sums[pattern.slot[k]] += values[k])))
      throw notFinite('The matrix', from[k], to[k], sums[pattern.slot[k]]);
  return new SparseMatrix(columns, pattern, sums);
}

/** The matrix in which each entry off the diagonal also stands, times `sign`, at its mirror image. */
export function mirrored(triangle: SparseMatrix, sign = 1): SparseMatrix {
  const { rows, pattern, values } = triangle;
  const owner = owners(pattern);
  const length =
    values.length + owner.reduce((count, i, at) => count + (i === pattern.neighbors[at] ? 0 : 1), 0);
  const [from, to, all] = [new Int32Array(length), new Int32Array(length), new Float64Array(length)];
  from.set(owner);
  to.set(pattern.neighbors);
  all.set(values);
  for (let at = 0, end = values.length; at < values.length; at++) {
    const [i, j] = [from[at], to[at]];
    if (i === j) continue;
    if (i < j && search(pattern.neighbors, i, pattern.start[j], pattern.start[j + 1]) >= 0) {
      const message = `The entries (${i}, ${j}) and (${j}, ${i}) are both given, so each would count twice; give one triangle, or do not declare symmetry.`;
      throw new PathSumError('INVALID_INPUT', message, { indices: [i, j] });
    }
    from[end] = j;
    to[end] = i;
    all[end++] = sign * values[at];
  }
  const whole = assemble(rows, rows, from, to, all);
  return sign > 0 ? new SparseMatrix(rows, whole.pattern, whole.values, true) : whole;
}

/** A·x, without checks. */
export function multiply(matrix: SparseMatrix, x: Float64Array): Float64Array {
  const { rows, pattern, values } = matrix;
  const { start, neighbors } = pattern;
  const y = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let at = start[i], end = start[i + 1]; at < end; at++) sum += values[at] * x[neighbors[at]];
    y[i] = sum;
  }
  return y;
}

export function isVector(b: ArrayLike<number> | MatrixLike): b is ArrayLike<number> {
  return isList(b) && !isList(b[0]);
}

export function squareMatrix(input: MatrixLike | RingMatrix<unknown>): SparseMatrix {
  const matrix = SparseMatrix.from(input);
  if (matrix.rows === matrix.columns) return matrix;
  throw invalidInput(`The matrix has ${matrix.rows} rows and ${matrix.columns} columns; pass a square one.`);
}

/** The undirected graph of a square matrix. */
export function structureOf(matrix: SparseMatrix): Adjacency {
  return matrix.isSymmetric() ? matrix.pattern : symmetrized(matrix.pattern);
}

/** The average of a matrix and its transpose, which may differ only by rounding. */
export function averageWithTranspose(matrix: SparseMatrix): SparseMatrix {
  if (matrix.isSymmetric()) return matrix;
  const halved = new SparseMatrix(matrix.columns, matrix.pattern, scale(matrix.values.slice(), 0.5));
  const { pattern, values } = addRows(halved, halved.transpose());
  return new SparseMatrix(matrix.columns, pattern, values, true);
}
