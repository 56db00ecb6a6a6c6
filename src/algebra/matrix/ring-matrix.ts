import type { AbstractMatrix } from 'ml-matrix';
import {
  checkDistinctIndices,
  checkIndex,
  checkIndices,
  checkList,
  checkOptions,
  checkSize,
  isList,
} from '../../core/arguments.js';
import { invalidInput, naming, PathSumError, show } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import type { DenseLike } from '../dense/ml-matrix.js';
import { identityOrder } from '../graph/adjacency.js';
import { Graph } from '../graph/graph.js';
import { BYTES, checkHeap, checkTable } from '../kernels/object-heap.js';
import { schurComplementOf } from '../lu/schur.js';
import { checkRing } from '../rings/checks.js';
import type { Complex } from '../rings/complex.js';
import { denseRing } from '../rings/dense.js';
import { matrixRing } from '../rings/matrix.js';
import { checkFinite } from '../rings/real.js';
import { bytesOfZero, resolve } from '../rings/resolved.js';
import { type ConvertingRing, isSameRing, type LenientRing, nameOf, type Ring } from '../rings/ring.js';
import type { ScalarOf } from '../rings/scalars.js';
import {
  addBlocks,
  groupBlocks,
  identityBlocks,
  joinBlocks,
  kroneckerBlocks,
  multiplyBlocks,
  pickBlocks,
  scaleElements,
  transposeBlocks,
} from '../sparse/block-operations.js';
import { BlockRows } from '../sparse/block-rows.js';
import { asReal, checkEntryCount, CompressedRows } from '../sparse/compressed-rows.js';
import { complexRows } from '../sparse/operations.js';
import { doubles, vectorOfParts } from '../sparse/typed-vector.js';
import { type ComplexVector, isComplexVector, multiplyColumns } from './columns.js';
import {
  checkEntries,
  checkFactor,
  checkGrid,
  checkGroupsLike,
  checkInRange,
  checkResult,
  checkShape,
  type GroupsLike,
  isElement,
} from './elements.js';
import { type ForeignVector, has, withoutMathjs } from './foreign.js';
import { formatCorner, INSPECT, SHOWN_COLUMNS, SHOWN_ROWS } from './format.js';
import { type ForeignSparseMatrix, type MatrixLike, SparseMatrix, squareMatrix } from './sparse.js';

/**
 * The blocks of a block tridiagonal matrix. Beside the diagonal, null is zero.
 * @category Matrices
 */
export interface Tridiagonal<T> {
  /** Block (k, k). */
  readonly diagonal: ArrayLike<T>;
  /** Block (k, k + 1). */
  readonly upper: ArrayLike<T | null>;
  /** Block (k + 1, k). */
  readonly lower: ArrayLike<T | null>;
}

/**
 * A vector that lists real numbers, for a matrix over `T`. A plain list is not one where numbers are the elements.
 * @category Matrices
 */
export type FlatVector<T> = ForeignVector | (T extends number ? never : ArrayLike<number>);

/**
 * What a matrix over `T` makes of a flat vector: a `Float64Array` for real blocks, a complex vector for complex scalars,
 * and otherwise a list of its elements.
 * @category Matrices
 */
export type FlatOf<T, List = T[]> = T extends number
  ? List
  : ScalarOf<T> extends number
    ? Float64Array
    : ScalarOf<T> extends Complex
      ? ComplexVector
      : List;

/**
 * A sparse matrix over a ring, whose elements may be scalars or blocks. No method changes it. Entry (i, j) is the weight of the edge from j to i.
 *
 * @example
 * ```js
 * import { pathSum, rationalRing, RingMatrix } from 'pathsum';
 *
 * const [two, one] = [rationalRing.of(2), rationalRing.of(1)];
 * const J = RingMatrix.fromRows(rationalRing, [[two, one], [null, two]]);
 * pathSum(J).entry(0, 1).toFraction(); // → '-1/4'
 * ```
 * @category Matrices
 */
export class RingMatrix<T> {
  /** The ring of the entries. */
  readonly ring: Ring<T>;
  /** The number of rows, in elements. */
  readonly rows: number;
  /** The number of columns, in elements. */
  readonly columns: number;
  /** The same as `rows`, for a square matrix. */
  readonly size: number;
  /** @internal */
  readonly storage: BlockRows<T>;

  /** @internal */
  constructor(storage: BlockRows<T>) {
    this.ring = storage.ring.given;
    this.rows = this.size = storage.rows.count;
    this.columns = storage.columns.count;
    this.storage = storage;
  }

  /** A real matrix, over {@link realRing}. */
  static from(matrix: MatrixLike | ForeignSparseMatrix): RingMatrix<number> {
    return new RingMatrix(BlockRows.ofScalars(SparseMatrix.from(matrix).storage.withoutZeros(true)));
  }

  /** The complex matrix re + i·im, over {@link complexRing}, from two real ones of one shape. */
  static fromComplex(
    re: MatrixLike | ForeignSparseMatrix,
    im: MatrixLike | ForeignSparseMatrix,
  ): RingMatrix<Complex> {
    const [a, b] = [naming('re', () => SparseMatrix.from(re)), naming('im', () => SparseMatrix.from(im))];
    if (a.rows !== b.rows || a.columns !== b.columns)
      throw invalidInput(
        `re is ${a.rows}×${a.columns} and im is ${b.rows}×${b.columns}; pass parts of one shape.`,
      );
    return new RingMatrix(BlockRows.ofScalars(complexRows(a.storage, b.storage).withoutZeros(true)));
  }

  /** The identity of a size; or, over a ring of blocks, with diagonal blocks of these sizes. */
  static identity<T>(ring: Ring<T>, size: number | ArrayLike<number>): RingMatrix<T> {
    const resolved = resolve(checkRing(ring));
    if (isList(size) && !ring.shape)
      throw invalidInput(`The elements of ${nameOf(ring)} are scalars; pass one size, or a ring of blocks.`);
    const sizes = isList(size)
      ? Int32Array.from(size, (side, v) => checkSize(side, `sizes[${v}]`, 1))
      : new Int32Array(checkSize(size, 'size')).fill(1);
    return new RingMatrix(identityBlocks(resolved, sizes));
  }

  /** The matrix with these elements on its diagonal. Blocks may be rectangular. */
  static fromDiagonal<T>(ring: Ring<T>, elements: ArrayLike<T>): RingMatrix<T>;
  /** The same from a looser form of the elements. */
  static fromDiagonal<T, Like>(
    ring: LenientRing<T, Like> | ConvertingRing<T, Like>,
    elements: ArrayLike<NoInfer<Like>>,
  ): RingMatrix<T>;
  static fromDiagonal<T>(ring: Ring<T>, elements: ArrayLike<T>): RingMatrix<T> {
    const entries = Array.from(checkList(elements, 'elements'), (element, v) => [v, v, element] as const);
    return RingMatrix.fromEntries(ring, entries.length, entries);
  }

  /** One matrix from a grid of them over one ring. Null is zero, and takes its size from the others of its row and column. */
  static fromBlocks<T>(rows: ArrayLike<ArrayLike<RingMatrix<T> | SparseMatrix | null>>): RingMatrix<T> {
    const like = Array.from(checkList(rows, 'rows'))
      .flatMap((line) => (isList(line) ? Array.from(line) : []))
      .find((block) => block instanceof RingMatrix);
    const { grid } = checkGrid(rows, (block) => {
      if (!like) throw invalidInput(`It is ${show(block)}; pass a RingMatrix.`);
      return new RingMatrix(like.#operand(block, 'join'));
    });
    if (!like) throw invalidInput('There are no blocks, so there is no ring; pass at least one.');
    return new RingMatrix(joinBlocks(grid.map((line) => line.map((block) => block && block.storage))));
  }

  /** A matrix from its rows. Null, like a zero, is no edge. */
  static fromRows<T>(ring: Ring<T>, rows: ArrayLike<ArrayLike<T | null>>): RingMatrix<T>;
  /** The same from a looser form of the entries, such as arrays of rows for blocks. */
  static fromRows<T, Like>(
    ring: LenientRing<T, Like> | ConvertingRing<T, Like>,
    rows: ArrayLike<ArrayLike<NoInfer<Like> | null>>,
  ): RingMatrix<T>;
  static fromRows<T>(ring: Ring<T>, rows: ArrayLike<ArrayLike<T | null>>): RingMatrix<T> {
    const size = checkList(rows, 'rows').length;
    const columns = size && checkList(rows[0], 'Row 0').length;
    function* entries(): Generator<[number, number, T]> {
      for (let i = 0; i < size; i++) {
        if (checkList(rows[i], `Row ${i}`).length !== columns)
          throw invalidInput(
            `Row ${i} has ${rows[i].length} entries and row 0 has ${columns}; give all rows one length.`,
          );
        for (let j = 0; j < columns; j++) if (rows[i][j] !== null) yield [i, j, rows[i][j] as T];
      }
    }
    return RingMatrix.fromEntries(ring, [size, columns], entries());
  }

  /** A matrix of one `size`, or of `[rows, columns]`, from entries `[row, column, value]`. Repeated entries add up. */
  static fromEntries<T>(
    ring: Ring<T>,
    size: number | readonly [number, number],
    entries: Iterable<readonly [number, number, T]>,
  ): RingMatrix<T>;
  /** The same from a looser form of the entries. */
  static fromEntries<T, Like>(
    ring: LenientRing<T, Like> | ConvertingRing<T, Like>,
    size: number | readonly [number, number],
    entries: Iterable<readonly [number, number, NoInfer<Like>]>,
  ): RingMatrix<T>;
  static fromEntries<T>(
    ring: Ring<T>,
    size: number | readonly [number, number],
    entries: Iterable<readonly [number, number, T]>,
  ): RingMatrix<T> {
    const [resolved, shape] = [resolve(checkRing(ring)), checkShape(size)];
    return new RingMatrix(
      checkResult(BlockRows.ofEntries(resolved, ...shape, ...checkEntries(resolved, ...shape, entries))),
    );
  }

  /** The matrix with these blocks on its three middle diagonals. */
  static blockTridiagonal<T>(ring: Ring<T>, blocks: Tridiagonal<T>): RingMatrix<T>;
  /** The same from a looser form of the blocks. */
  static blockTridiagonal<T, Like>(
    ring: LenientRing<T, Like> | ConvertingRing<T, Like>,
    blocks: Tridiagonal<NoInfer<Like>>,
  ): RingMatrix<T>;
  static blockTridiagonal<T>(ring: Ring<T>, blocks: Tridiagonal<T>): RingMatrix<T> {
    const size = checkList(checkOptions(blocks, ['diagonal', 'upper', 'lower']).diagonal, 'diagonal').length;
    const entries = Array.from(blocks.diagonal, (block, k): [number, number, T] => [k, k, block]);
    for (const name of ['upper', 'lower'] as const) {
      const list = checkList(blocks[name], name);
      if (list.length !== Math.max(0, size - 1))
        throw invalidInput(
          `${name} has ${list.length} blocks; pass ${Math.max(0, size - 1)}, one fewer than diagonal.`,
        );
      Array.from(
        list,
        (block, k) =>
          block === null || entries.push(name === 'upper' ? [k, k + 1, block] : [k + 1, k, block]),
      );
    }
    return RingMatrix.fromEntries(ring, size, entries);
  }

  /** One entry, which is the ring's zero where there is no edge. */
  get(row: number, column: number): T {
    return this.storage.get(
      checkIndex(row, this.rows, 'The row'),
      checkIndex(column, this.columns, 'The column'),
    );
  }

  /** The entries (i, i). */
  diagonal(): T[] {
    const length = Math.min(this.rows, this.columns);
    checkHeap(length, BYTES.slot + bytesOfZero(this.ring), 'entries of the diagonal', 'use get or entries');
    return Array.from({ length }, (_, v) => this.get(v, v));
  }

  /** The sum of the diagonal of the scalars, in a square matrix. */
  trace(): ScalarOf<T> {
    const { scalars, rows } = this.storage.square;
    if (
      scalars.ring.shape &&
      new Set(rows.samples!.map((sample) => scalars.ring.shapeOf(sample)[0])).size > 1
    )
      throw invalidInput(
        'The diagonal blocks differ in size, and cannot be taken apart; give the ring scalars, toRows and fromRows.',
      );
    const sum = scalars.values.zeros(1).add(scalars.diagonal(), 1, new Int32Array(scalars.size));
    checkInRange(sum, rows);
    return scalars.ring.copy(sum.get(0) ?? scalars.ring.zero(1, 1)) as ScalarOf<T>;
  }

  /** Each entry that is not zero as `[row, column, value]`, row by row. */
  *entries(): Generator<[row: number, column: number, value: T]> {
    const { start, neighbors } = this.storage.pattern;
    for (let i = 0; i < this.rows; i++) {
      for (let at = start[i]; at < start[i + 1]; at++) {
        const value = this.storage.get(i, neighbors[at]);
        if (!this.ring.isZero(value)) yield [i, neighbors[at], value];
      }
    }
  }

  /** The matrix as an array of rows, of at most 16 million entries. */
  to2DArray(): T[][] {
    checkTable(this.rows, this.columns, bytesOfZero(this.ring), 'use get or entries');
    checkEntryCount(this.storage.ring, this.rows * this.columns, 'use get or entries', true);
    return tabulate(this.rows, this.columns, (i, j) => this.get(i, j));
  }

  /** A table for reading, with lines between blocks. A large matrix is cut short. */
  toString(): string {
    const { storage } = this.submatrix(
      identityOrder(Math.min(this.rows, SHOWN_ROWS + 1)),
      identityOrder(Math.min(this.columns, SHOWN_COLUMNS + 1)),
    );
    const corner = storage.sliced();
    const scalars = corner.flattened();
    return formatCorner({
      title: `RingMatrix ${this.rows}×${this.columns} over ${nameOf(this.ring)}`,
      rows: scalars.rows.size,
      columns: scalars.columns.size,
      get: (i, j) => scalars.get(i, j),
      ...(corner.hasBlocks && { rowStart: corner.rows.start, columnStart: corner.columns.start }),
    });
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  /** The sum with a matrix over the same ring, whose blocks have the same shapes, or with a real one of as many scalars. */
  add(other: RingMatrix<T> | SparseMatrix): RingMatrix<T> {
    return resultOf(addBlocks(this.storage, this.#operand(other, 'add', this.storage), 1));
  }

  /** The difference this − other. */
  subtract(other: RingMatrix<T> | SparseMatrix): RingMatrix<T> {
    return resultOf(addBlocks(this.storage, this.#operand(other, 'subtract', this.storage), -1));
  }

  /** Each entry multiplied from the left: by an element, by a scalar of the blocks, or by a real number if the ring rounds. */
  scale(factor: T | ScalarOf<T> | number): RingMatrix<T> {
    const { storage } = this;
    const { ring, values } = storage.scalars;
    const times = checkFactor(storage.ring, factor);
    const withValues = (scaled: typeof values) =>
      resultOf(storage.withScalars(storage.scalars.withValues(scaled)));
    if (typeof factor === 'number' && values.parts)
      return withValues(values.scale(checkFinite(factor, 'The factor')));
    if (!ring.shape && !(storage.hasBlocks && isElement(storage.ring, factor)) && isElement(ring, factor))
      return withValues(values.zeros().addMultiple(ring.copy(factor), values, 1));
    return resultOf(scaleElements(storage, times));
  }

  /** The product this·other. A real matrix of scalars is cut like this one's columns: on both sides if it is square. */
  multiply(other: RingMatrix<T> | SparseMatrix | AbstractMatrix): RingMatrix<T>;
  /** The product with a flat complex vector. */
  multiply(vector: ComplexVector<ArrayLike<number>>): ComplexVector;
  /** The product with a flat vector, which lists real scalars block after block. */
  multiply(vector: FlatVector<T>): FlatOf<T>;
  /** The product with a vector of elements. Blocks may have any one number of columns. */
  multiply(vector: ArrayLike<T | (T extends { readonly rows: number } ? DenseLike : never)>): T[];
  multiply(given: unknown): unknown {
    const { storage } = this;
    const other = withoutMathjs(given);
    if (isList(other) || isComplexVector(other)) return multiplyColumns(storage, other);
    const matrix =
      has(other, 'to2DArray') && !(other instanceof RingMatrix)
        ? SparseMatrix.from(other as MatrixLike)
        : other;
    return resultOf(multiplyBlocks(storage, this.#operand(matrix, 'multiply', { rows: storage.columns })));
  }

  /** The Kronecker product in the ring: each entry of this times each of `other`, whose indices run fastest. */
  kronecker(other: RingMatrix<T> | SparseMatrix): RingMatrix<T> {
    return resultOf(kroneckerBlocks(this.storage, this.#operand(other, 'multiply')));
  }

  /** The entries in these rows and columns, in the orders given. By default the columns are those of the rows. */
  submatrix(rows: ArrayLike<number>, columns: ArrayLike<number> = rows): RingMatrix<T> {
    return new RingMatrix(
      pickBlocks(
        this.storage,
        checkIndices(rows, this.rows, 'rows'),
        checkIndices(columns, this.columns, 'columns'),
      ),
    );
  }

  /** The transpose. Each block is transposed too. */
  transpose(): RingMatrix<T> {
    return new RingMatrix(transposeBlocks(this.storage, false));
  }

  /** The conjugate transpose. It reverses products even where the scalars do not commute. */
  adjoint(): RingMatrix<T> {
    return new RingMatrix(transposeBlocks(this.storage, true));
  }

  /** The matrix over another ring whose stored entries, the diagonal of a square among them, are `convert` of these. */
  map<U>(ring: Ring<U>, convert: (value: T) => U): RingMatrix<U> {
    if (typeof convert !== 'function')
      throw invalidInput(`The conversion is ${show(convert)}; pass a function.`);
    const { rows, columns } = this;
    const entries = [...this.storage.elements().entries()];
    // A row or a column with no entry passes its size on through a zero.
    const [hasRow, hasColumn] = [0, 1].map(
      (side) => new Set(this.ring.shape && entries.map((entry) => entry[side])),
    );
    for (let k = 0; this.ring.shape && rows * columns > 0 && k < Math.max(rows, columns); k++) {
      const [i, j] = [k % rows, k % columns];
      if (!hasRow.has(i) || !hasColumn.has(j)) entries.push([i, j, this.get(i, j)]);
    }
    return RingMatrix.fromEntries(
      ring,
      [rows, columns],
      entries.map(([i, j, value]) => [i, j, convert(value)]),
    );
  }

  /** The matrix of the scalars of all blocks, block after block. A matrix of scalars stays as it is. */
  flatten(): RingMatrix<ScalarOf<T>> {
    return new RingMatrix(this.storage.sliced().flattened() as BlockRows<ScalarOf<T>>);
  }

  /** A real matrix, of scalars or of blocks, as a {@link SparseMatrix}. */
  toSparse(): SparseMatrix {
    const real = asReal(this.storage.scalars);
    if (real) return new SparseMatrix(real.withoutZeros());
    throw notReal(this.ring);
  }

  /** The same square matrix in blocks, over {@link matrixRing}: one vertex for each group. */
  partition(partition: GroupsLike): RingMatrix<T[][]> {
    const grouping = checkGroupsLike(partition, this.storage.square.rows.count);
    return new RingMatrix(groupBlocks(this.storage, grouping, resolve(matrixRing(this.ring))));
  }

  /**
   * J[keep, keep] − J[keep, rest]·J[rest, rest]⁻¹·J[rest, keep], whose inverse is that of J on `keep`. Vertex k of the
   * result is `keep[k]`.
   * @throws `NOT_INVERTIBLE` if the rest is singular.
   */
  schurComplement(keep: ArrayLike<number>): RingMatrix<T> {
    const kept = checkDistinctIndices(keep, this.rows, 'keep');
    const { square } = this.storage;
    const scalars = square.orThrow(schurComplementOf(square.scalars, square.rows.expand(kept)));
    return resultOf(
      new BlockRows(square.ring, scalars, square.rows.pick(kept), square.columns.pick(kept)).unsliced(),
    );
  }

  /** The graph of a square matrix, with an edge wherever there is one in either direction. */
  graph(): Graph {
    return new Graph(this.storage.structure);
  }

  #operand(other: unknown, operation: string, sides?: Partial<Sides>): BlockRows<T> {
    return checkOperand(this.storage, other, operation, sides);
  }
}

/** The storage of any matrix that a caller passes. */
export function storageOf(matrix: MatrixLike | RingMatrix<unknown>): BlockRows<unknown> {
  return matrix instanceof RingMatrix
    ? matrix.storage
    : BlockRows.ofScalars<unknown>(SparseMatrix.from(matrix).storage);
}

/** A matrix of scalars. Nothing is checked or copied. */
export function ringMatrixOf<T>(scalars: CompressedRows<T>): RingMatrix<T> {
  return new RingMatrix(BlockRows.ofScalars(scalars));
}

export function notReal(ring: object): PathSumError {
  return invalidInput(
    `The matrix is over ${nameOf(ring)}; pass one whose scalars are those of realRing, or convert it with map.`,
  );
}

function resultOf<T>(storage: BlockRows<T>): RingMatrix<T> {
  return new RingMatrix(checkResult(storage.withScalars(storage.scalars.withoutZeros(true))));
}

type Sides = Pick<BlockRows<unknown>, 'rows' | 'columns'>;

/** A real matrix over the scalars of another, if those are real or complex. */
export function scalarsLike(
  { scalars: { ring } }: BlockRows<unknown>,
  real: SparseMatrix,
): CompressedRows<unknown> | undefined {
  if (ring.blocks !== 'real' && ring.blocks !== 'complex') return undefined;
  const { storage } = real;
  const re = doubles(storage.values);
  return storage.withValues(
    vectorOfParts(ring, ring.blocks === 'real' ? [re] : [re, new Float64Array(re.length)]),
  );
}

/** The second matrix of an operation. A `SparseMatrix` is cut like the `sides` that it must fit, or else is one block. */
export function checkOperand<T>(
  own: BlockRows<T>,
  other: unknown,
  operation: string,
  sides: Partial<Sides> = {},
): BlockRows<T> {
  if (!(other instanceof RingMatrix || other instanceof SparseMatrix))
    throw invalidInput(`The other matrix is ${show(other)}; pass a RingMatrix or a SparseMatrix.`);
  if (other instanceof RingMatrix && isSameRing(own.ring.given, other.ring))
    return other.storage as BlockRows<T>;
  const scalars = other instanceof SparseMatrix && scalarsLike(own, other);
  if (!scalars)
    throw invalidInput(
      `Cannot ${operation} matrices over two rings, ${own.ring.name} and ${other instanceof RingMatrix ? nameOf(other.ring) : 'realRing'}; build both on one ring object, or convert one with map.`,
    );
  if (!own.hasBlocks) return new BlockRows(own.ring, scalars);
  const { rows = own.rows.oneBlock(scalars.size) } = sides;
  const { columns = scalars.size === scalars.columns ? rows : own.rows.oneBlock(scalars.columns) } = sides;
  if (rows.size === scalars.size && columns.size === scalars.columns)
    return new BlockRows(own.ring, scalars, rows, columns);
  throw invalidInput(
    `Cannot ${operation} blocks of ${own.rows.size}×${own.columns.size} scalars in all and a matrix of ${scalars.size}×${scalars.columns}; pass sizes that fit.`,
  );
}

// Each class converts into the other. So that their files do not import each other, the one method of SparseMatrix that
// makes a RingMatrix is added to it here.
declare module './sparse.js' {
  interface SparseMatrix {
    /** The same square matrix in blocks, over {@link denseRing}: one vertex for each group. */
    partition(partition: GroupsLike): RingMatrix<AbstractMatrix>;
  }
}

Object.defineProperty(SparseMatrix.prototype, 'partition', {
  configurable: true,
  writable: true,
  value(this: SparseMatrix, partition: GroupsLike) {
    const grouping = checkGroupsLike(partition, squareMatrix(this).rows);
    return new RingMatrix(
      groupBlocks(BlockRows.ofScalars(this.storage), grouping, resolve<AbstractMatrix>(denseRing)),
    );
  },
});
