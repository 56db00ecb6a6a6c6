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
import { invalidInput, orThrow, PathSumError } from '../../core/errors.js';
import { notFinite } from '../dense/ml-matrix.js';
import { filled, sumOf } from '../dense/vector.js';
import { type Adjacency, diagonalPattern, fullPattern, NONE, owners, search } from '../graph/adjacency.js';
import { Graph } from '../graph/graph.js';
import { checkTable } from '../kernels/object-heap.js';
import { schurComplementOf } from '../lu/schur.js';
import { checkFit } from '../rings/checks.js';
import { checkFinite, realRing } from '../rings/real.js';
import { resolve } from '../rings/resolved.js';
import { BlockRows } from '../sparse/block-rows.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import {
  addRows,
  joinRows,
  kroneckerRows,
  multiplyRows,
  pickRows,
  transposeRows,
} from '../sparse/operations.js';
import { doubles, realVector } from '../sparse/typed-vector.js';
import { type ComplexVector, isComplexVector, multiplyColumns } from './columns.js';
import { checkEntries, checkGrid, checkResult, checkShape } from './elements.js';
import { entriesOf, type ForeignVector, has, withoutMathjs } from './foreign.js';
import { formatCorner, INSPECT } from './format.js';
import { checkAxis, type Compressed, type Triplets, tripletsOfCompressed } from './triplets.js';
import { Block } from '../dense/block.js';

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
 * A {@link RingMatrix} whose scalars are real.
 * @category Matrices
 */
export interface RealRingMatrix {
  /** Its scalars. */
  toSparse(): SparseMatrix;
}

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
  readonly #storage: CompressedRows<number>;
  #longestColumn?: number;

  /** @internal */
  constructor(storage: CompressedRows<number>) {
    this.rows = storage.size;
    this.columns = storage.columns;
    this.pattern = storage.pattern;
    this.values = doubles(storage.values);
    this.#storage = storage;
  }

  /** @internal It is no ordinary property, since `structuredClone` cannot copy the functions of its ring. */
  get storage(): CompressedRows<number> {
    return this.#storage;
  }

  /** The identity matrix. */
  static identity(size: number): SparseMatrix {
    return SparseMatrix.fromDiagonal(filled(checkSize(size, 'size'), 1));
  }

  /** The diagonal matrix of these values. */
  static fromDiagonal(values: ArrayLike<number>): SparseMatrix {
    const size = checkSize(checkList(values, 'values').length, 'The number of values');
    return sparseOf(size, diagonalPattern(size), checkVector(values, size, 'values'), true);
  }

  /** The entries of a dense matrix that are not zero, or those of a real RingMatrix or of another library's sparse matrix. */
  static from(matrix: MatrixLike | ForeignSparseMatrix | RealRingMatrix): SparseMatrix {
    if (has<RealRingMatrix>(matrix, 'toSparse')) return matrix.toSparse();
    if (matrix instanceof SparseMatrix) return matrix;
    const entries = entriesOf(matrix);
    if (!(entries instanceof Block)) return SparseMatrix.fromTriplets(entries);
    const { rows, columns, data } = entries;
    return new SparseMatrix(
      new CompressedRows(fullPattern(rows, columns), realVector(data), columns).withoutZeros(),
    );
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

  /** A matrix of one `size`, or of `[rows, columns]`, from entries `[row, column, value]`. Repeated entries add up. */
  static fromEntries(
    size: number | readonly [number, number],
    entries: Iterable<readonly [number, number, number]>,
  ): SparseMatrix {
    const shape = checkShape(size);
    return assemble(...shape, ...checkEntries(resolve(realRing), ...shape, entries));
  }

  /** A matrix from compressed rows or columns. Their indices may come in any order, and repeated entries add up. */
  static fromCompressed(compressed: Compressed): SparseMatrix {
    return SparseMatrix.fromTriplets(tripletsOfCompressed(compressed));
  }

  /** A matrix from rows of blocks. Null is a block of zeros, whose size the others of its row and column give. */
  static fromBlocks(rows: ArrayLike<ArrayLike<MatrixLike | RealRingMatrix | null>>): SparseMatrix {
    const { grid, heights, widths } = checkGrid(rows, (block) => SparseMatrix.from(block));
    const storages = grid.map((line) => line.map((block) => block && block.#storage));
    return new SparseMatrix(joinRows(resolve(realRing), storages, heights, widths));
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
    return this.#storage.isSymmetric;
  }

  /** One entry. */
  get(row: number, column: number): number {
    return (
      this.#storage.at(
        checkIndex(row, this.rows, 'The row'),
        checkIndex(column, this.columns, 'The column'),
      ) ?? 0
    );
  }

  /** The entries (i, i). */
  diagonal(): Float64Array {
    return doubles(this.#storage.diagonal());
  }

  /** The sum of the diagonal of a square matrix. */
  trace(): number {
    return checkNoOverflow([sumOf(squareMatrix(this).diagonal())])[0];
  }

  /** Each entry that is not zero as `[row, column, value]`, row by row. */
  *entries(): Generator<[row: number, column: number, value: number]> {
    for (const entry of this.#storage.entries()) if (entry[2] !== 0) yield entry;
  }

  /** The same pattern with other values, in the order of `toCompressed('rows')`. The two matrices share their pattern. */
  withValues(values: ArrayLike<number>): SparseMatrix {
    return new SparseMatrix(
      this.#storage.withValues(realVector(checkVector(values, this.entryCount, 'values'))),
    );
  }

  /** The product with a vector. Pass a matrix of mathjs through {@link SparseMatrix.from}, since it has the type of a vector. */
  multiply(vector: ArrayLike<number> | ForeignVector): Float64Array;
  /** The product with a complex vector. */
  multiply(vector: ComplexVector<ArrayLike<number>>): ComplexVector;
  /** The product with a matrix. */
  multiply(other: MatrixLike | RealRingMatrix): SparseMatrix;
  multiply(given: unknown): unknown {
    const other = withoutMathjs(given);
    const isMatrix =
      typeof other === 'object' && other !== null && !isVector(other) && !isComplexVector(other);
    return isMatrix
      ? this.product(other as MatrixLike)
      : multiplyColumns(BlockRows.ofScalars(this.#storage), other, true);
  }

  /** The sum with a matrix of the same shape. */
  add(other: MatrixLike | RealRingMatrix): SparseMatrix {
    return this.#plus(SparseMatrix.from(other), 1, 'add');
  }

  /** The difference this − other. */
  subtract(other: MatrixLike | RealRingMatrix): SparseMatrix {
    return this.#plus(SparseMatrix.from(other), -1, 'subtract');
  }

  #plus(b: SparseMatrix, sign: number, operation: string): SparseMatrix {
    checkFit(
      this.rows === b.rows && this.columns === b.columns,
      operation,
      [this.rows, this.columns],
      [b.rows, b.columns],
    );
    return checked(addRows(this.#storage, b.#storage, sign));
  }

  /** The product with a number, on the same pattern. */
  scale(factor: number): SparseMatrix {
    return checked(this.#storage.withValues(this.#storage.values.scale(checkFinite(factor, 'The factor'))));
  }

  /** The same as `multiply` by a matrix. */
  product(other: MatrixLike | RealRingMatrix): SparseMatrix {
    const b = SparseMatrix.from(other);
    checkFit(this.columns === b.rows, 'multiply', [this.rows, this.columns], [b.rows, b.columns]);
    return checked(multiplyRows(this.#storage, b.#storage));
  }

  /** The Kronecker product, in which the indices of `other` run fastest. */
  kronecker(other: MatrixLike | RealRingMatrix): SparseMatrix {
    return checked(kroneckerRows(this.#storage, SparseMatrix.from(other).#storage));
  }

  /** The transpose. */
  transpose(): SparseMatrix {
    return this.isSymmetric() ? this : new SparseMatrix(transposeRows(this.#storage));
  }

  /** The same as `transpose`, since the entries are real. */
  adjoint(): SparseMatrix {
    return this.transpose();
  }

  /** The entries in these rows and columns, in the orders given. By default the columns are those of the rows. */
  submatrix(rows: ArrayLike<number>, columns: ArrayLike<number> = rows): SparseMatrix {
    const picked = pickRows(
      this.#storage,
      checkIndices(rows, this.rows, 'rows'),
      checkIndices(columns, this.columns, 'columns'),
    );
    return new SparseMatrix(picked.withoutZeros());
  }

  /**
   * J[keep, keep] − J[keep, rest]·J[rest, rest]⁻¹·J[rest, keep], whose inverse is that of J on `keep`. Row k of the result
   * is `keep[k]`. That of a symmetric matrix is exactly symmetric.
   * @throws `NOT_INVERTIBLE` if the rest is singular.
   */
  schurComplement(keep: ArrayLike<number>): SparseMatrix {
    const kept = checkDistinctIndices(keep, squareMatrix(this).rows, 'keep');
    const result = checked(orThrow(schurComplementOf(this.#storage, kept)));
    return this.isSymmetric() ? averageWithTranspose(result) : result;
  }

  /** The graph with an edge for each stored entry off the diagonal. */
  graph(): Graph {
    return new Graph(squareMatrix(this).#storage.structure);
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

  /** A copy of every stored entry, in compressed rows or columns with ascending indices. */
  toCompressed(by: Compressed['by']): Compressed<Int32Array, Float64Array> {
    const { pattern, values } = checkAxis(by) === 'rows' ? this : this.transpose();
    const { rows, columns } = this;
    return {
      rows,
      columns,
      by,
      start: pattern.start.slice(),
      indices: pattern.neighbors.slice(),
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

/** The matrix with these values on a pattern. Nothing is checked or copied. */
export function sparseOf(
  columns: number,
  { size, start, neighbors }: Adjacency,
  values: Float64Array,
  isSymmetric?: boolean,
): SparseMatrix {
  return new SparseMatrix(
    new CompressedRows(
      { size, start, neighbors },
      realVector(values),
      columns,
      isSymmetric ? 'matrix' : undefined,
    ),
  );
}

function checked(storage: CompressedRows<number>): SparseMatrix {
  return new SparseMatrix(checkResult(BlockRows.ofScalars(storage)).scalars as typeof storage);
}

/** The matrix of entries whose indices are known to be good. */
export function assemble(
  rows: number,
  columns: number,
  from: ArrayLike<number>,
  to: ArrayLike<number>,
  values: ArrayLike<number>,
): SparseMatrix {
  const numbers = values instanceof Float64Array ? values : new Float64Array(values);
  const sums = CompressedRows.of(rows, columns, from, to, realVector(numbers));
  const at = sums.values.findOverflow();
  if (at === NONE) return new SparseMatrix(sums);
  throw notFinite('The matrix', owners(sums.pattern)[at], sums.pattern.neighbors[at], sums.values.get(at));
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
  return sign > 0 ? sparseOf(rows, whole.pattern, whole.values, true) : whole;
}

/** A·x, without checks. */
export function multiply(matrix: SparseMatrix, x: Float64Array): Float64Array {
  return doubles(matrix.storage.multiply(realVector(x)));
}

export function isVector(b: unknown): b is ArrayLike<number> {
  return isList(b) && !isList(b[0]);
}

export function squareMatrix(input: MatrixLike | RealRingMatrix): SparseMatrix {
  const matrix = SparseMatrix.from(input);
  if (matrix.rows === matrix.columns) return matrix;
  throw invalidInput(`The matrix has ${matrix.rows} rows and ${matrix.columns} columns; pass a square one.`);
}

/** The undirected graph of a square matrix. */
export function structureOf(matrix: SparseMatrix): Adjacency {
  return matrix.storage.structure;
}

/** The average of a matrix and its transpose, which may differ only by rounding. */
export function averageWithTranspose(matrix: SparseMatrix): SparseMatrix {
  if (matrix.isSymmetric()) return matrix;
  const halved = matrix.storage.withValues(matrix.storage.values.scale(0.5));
  const { pattern, values } = addRows(halved, transposeRows(halved));
  return sparseOf(matrix.columns, pattern, doubles(values), true);
}
