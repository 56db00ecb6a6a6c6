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
import { startsOf, tabulate } from '../../core/lists.js';
import type { DenseLike } from '../dense/ml-matrix.js';
import { identityOrder, NONE } from '../graph/adjacency.js';
import { Graph } from '../graph/graph.js';
import { BYTES, bytesOfEach, checkHeap, checkTable } from '../kernels/object-heap.js';
import { schurEntries } from '../lu/schur.js';
import { checkRing } from '../rings/checks.js';
import { matrixRing } from '../rings/matrix.js';
import { realRing } from '../rings/real.js';
import { bytesOfZero, resolve, type ResolvedRing } from '../rings/resolved.js';
import { isSameRing, type LenientRing, nameOf, type Ring } from '../rings/ring.js';
import { type ScalarOf, scalarViewOf } from '../rings/scalars.js';
import {
  checkEntryRoom,
  conformed,
  flattenRows,
  groupedEntries,
  kroneckerOf,
  pickRows,
  type Samples,
  type ShapedRows,
  shapedRows,
  turnRows,
  zeroAt,
} from '../sparse/block-rows.js';
import {
  asReal,
  BYTES_PER_ENTRY,
  checkFill,
  doubles,
  type Entry,
  productEntries,
  type RingRows,
} from '../sparse/ring-rows.js';
import {
  checkElements,
  checkEntries,
  checkFactor,
  checkGrid,
  checkGroupsLike,
  type GroupsLike,
} from './elements.js';
import { formatCorner, INSPECT, SHOWN_COLUMNS, SHOWN_ROWS } from './format.js';
import { type ForeignSparseMatrix, type MatrixLike, SparseMatrix } from './sparse.js';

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
  readonly shaped: ShapedRows<T>;
  readonly #ring: ResolvedRing<T>;

  /** @internal */
  constructor(shaped: ShapedRows<T>) {
    this.#ring = shaped.storage.ring;
    this.ring = this.#ring.given;
    this.rows = this.size = shaped.storage.size;
    this.columns = shaped.columns;
    this.shaped = shaped;
  }

  /** @internal A square matrix of scalars that stores its diagonal. */
  static ofSquare<T>(storage: RingRows<T>): RingMatrix<T> {
    return new RingMatrix({ storage, columns: storage.size });
  }

  /** A real matrix, over {@link realRing}. */
  static from(matrix: MatrixLike | ForeignSparseMatrix): RingMatrix<number> {
    const sparse = SparseMatrix.from(matrix);
    checkEntryRoom(sparse.values.reduce((count, value) => count + Number(value !== 0), 0));
    return new RingMatrix(shapedRows(realRing, sparse.rows, sparse.columns, [...sparse.entries()]));
  }

  /** The identity of a size; or, over a ring of blocks, with diagonal blocks of these sizes. */
  static identity<T>(ring: Ring<T>, size: number | ArrayLike<number>): RingMatrix<T> {
    checkRing(ring);
    if (isList(size) && !ring.shape)
      throw invalidInput(`The elements of ${nameOf(ring)} are scalars; pass one size, or a ring of blocks.`);
    const bytesOfOne = bytesOfEach(() => ring.one(1));
    checkEntryRoom(isList(size) ? size.length : checkSize(size, 'size'), bytesOfOne + BYTES.slot);
    const sizes = isList(size)
      ? Array.from(size, (side, v) => checkSize(side, `sizes[${v}]`, 1))
      : new Array<number>(size).fill(1);
    if (isList(size)) {
      const area = sizes.reduce((sum, side) => sum + side * side, 0);
      checkHeap(
        area,
        bytesOfZero(ring, 1, 2) - bytesOfZero(ring),
        'entries of the blocks',
        'use smaller blocks',
      );
    }
    return new RingMatrix(
      shapedRows(
        ring,
        sizes.length,
        sizes.length,
        sizes.map((side, v) => [v, v, ring.one(side)]),
      ),
    );
  }

  /** One matrix from a grid of them over one ring. Null is zero, and takes its size from the others of its row and column. */
  static fromBlocks<T>(rows: ArrayLike<ArrayLike<RingMatrix<T> | null>>): RingMatrix<T> {
    let first: RingMatrix<T> | undefined;
    const { grid, heights, widths } = checkGrid(rows, (block) =>
      first ? first.#sameRing(block, 'join') : (first = checkRingMatrix(block)),
    );
    if (!first) throw invalidInput('There are no blocks, so there is no ring; pass at least one.');
    const [top, left] = [startsOf(heights), startsOf(widths)];
    const [inRow, inColumn] = [
      grid.map((line) => line.find(Boolean)!),
      widths.map((_, q) => grid.find((line) => line[q])![q]!),
    ];
    checkEntryRoom(
      grid.flat().reduce((count, block) => count + (block?.shaped.storage.values.length ?? 0), 0),
    );
    const entries = grid.flatMap((line, p) =>
      line.flatMap((block, q) => {
        if (!block) return [];
        naming(`Block (${p}, ${q})`, () => [
          block.#checkSides('join', 'rows', inRow[p], 'rows'),
          block.#checkSides('join', 'columns', inColumn[q], 'columns'),
        ]);
        return Array.from(block.shaped.storage.entries(), ([i, j, value]): Entry<T> => [
          top[p] + i,
          left[q] + j,
          value,
        ]);
      }),
    );
    const samples = first.shaped.samples && {
      rows: inRow.flatMap(({ shaped }) => shaped.samples!.rows),
      columns: inColumn.flatMap(({ shaped }) => shaped.samples!.columns),
    };
    return new RingMatrix(shapedRows(first.ring, top.at(-1)!, left.at(-1)!, entries, samples));
  }

  /** A matrix from its rows. Null, like a zero, is no edge. */
  static fromRows<T>(ring: Ring<T>, rows: ArrayLike<ArrayLike<T | null>>): RingMatrix<T>;
  /** The same from a looser form of the entries, such as arrays of rows for blocks. */
  static fromRows<T, Like>(
    ring: LenientRing<T, Like>,
    rows: ArrayLike<ArrayLike<NoInfer<Like> | null>>,
  ): RingMatrix<T>;
  static fromRows<T>(ring: Ring<T>, rows: ArrayLike<ArrayLike<T | null>>): RingMatrix<T> {
    const size = checkList(rows, 'rows').length;
    const columns = size && checkList(rows[0], 'Row 0').length;
    function* entries(): Generator<Entry<T>> {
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
    ring: LenientRing<T, Like>,
    size: number | readonly [number, number],
    entries: Iterable<readonly [number, number, NoInfer<Like>]>,
  ): RingMatrix<T>;
  static fromEntries<T>(
    ring: Ring<T>,
    size: number | readonly [number, number],
    entries: Iterable<readonly [number, number, T]>,
  ): RingMatrix<T> {
    checkRing(ring);
    if (isList(size) && size.length !== 2)
      throw invalidInput(`size has ${String(size.length)} values; pass one number, or [rows, columns].`);
    const [rows, columns] = isList(size)
      ? [checkSize(size[0], 'rows'), checkSize(size[1], 'columns')]
      : [checkSize(size, 'size'), size];
    return new RingMatrix(
      shapedRows(ring, rows, columns, checkEntries(resolve(ring), rows, columns, entries)),
    );
  }

  /** The matrix with these blocks on its three middle diagonals. */
  static blockTridiagonal<T>(ring: Ring<T>, blocks: Tridiagonal<T>): RingMatrix<T>;
  /** The same from a looser form of the blocks. */
  static blockTridiagonal<T, Like>(
    ring: LenientRing<T, Like>,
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

  /** @internal The storage of a matrix that the engines can take: one whose diagonal is of square elements. */
  get square(): RingRows<T> {
    if (this.rows !== this.columns)
      throw invalidInput(`The matrix has ${this.rows} rows and ${this.columns} columns; pass a square one.`);
    const { storage, samples } = this.shaped;
    const bad =
      samples?.rows.findIndex((_, v) => new Set(this.#ring.shapeOf(storage.at(v, v) as T)).size > 1) ?? NONE;
    if (bad < 0) return storage;
    throw invalidInput(
      `Block (${bad}, ${bad}) is ${this.#ring.shapeOf(storage.at(bad, bad) as T).join('×')}; pass a matrix whose diagonal blocks are square.`,
    );
  }

  /** One entry, which is the ring's zero where there is no edge. */
  get(row: number, column: number): T {
    const value = this.shaped.storage.at(
      checkIndex(row, this.rows, 'The row'),
      checkIndex(column, this.columns, 'The column'),
    );
    return value === null ? zeroAt(this.#ring, this.shaped.samples, row, column) : this.#ring.copy(value);
  }

  /** The entries (i, i). */
  diagonal(): T[] {
    const length = Math.min(this.rows, this.columns);
    checkHeap(length, BYTES.slot + bytesOfZero(this.#ring), 'entries of the diagonal', 'use get or entries');
    return Array.from({ length }, (_, v) => this.get(v, v));
  }

  /** Each entry that is not zero as `[row, column, value]`, row by row. */
  *entries(): Generator<[row: number, column: number, value: T]> {
    for (const [i, j, value] of this.shaped.storage.entries())
      if (!this.#ring.isZero(value)) yield [i, j, this.#ring.copy(value)];
  }

  /** The matrix as an array of rows, of at most 16 million entries. */
  to2DArray(): T[][] {
    checkFill(this.rows * this.columns, 'use get or entries', BYTES.slot);
    checkTable(this.rows, this.columns, bytesOfZero(this.#ring), 'use get or entries');
    return tabulate(this.rows, this.columns, (i, j) => this.get(i, j));
  }

  /** A table for reading, with lines between blocks. A large matrix is cut short. */
  toString(): string {
    const corner = this.submatrix(
      identityOrder(Math.min(this.rows, SHOWN_ROWS + 1)),
      identityOrder(Math.min(this.columns, SHOWN_COLUMNS + 1)),
    );
    const view = scalarViewOf(this.#ring);
    const { flat, ...starts } = view ? flattenRows(corner.shaped, view) : { flat: corner.shaped };
    const scalars = new RingMatrix<unknown>(flat);
    const title = `RingMatrix ${this.rows}×${this.columns} over ${nameOf(this.#ring)}`;
    return formatCorner({
      title,
      rows: scalars.rows,
      columns: scalars.columns,
      get: (i, j) => scalars.get(i, j),
      ...starts,
    });
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  /** The sum with a matrix over the same ring, whose blocks have the same shapes. */
  add(other: RingMatrix<T>): RingMatrix<T> {
    return this.#combine(other, 'add', (value) => value);
  }

  /** The difference this − other. */
  subtract(other: RingMatrix<T>): RingMatrix<T> {
    return this.#combine(other, 'subtract', (value) => this.#ring.neg(value));
  }

  /** Each entry multiplied from the left: by an element, by a scalar of the blocks, or by a real number if the ring rounds. */
  scale(factor: T | ScalarOf<T> | number): RingMatrix<T> {
    const times = checkFactor(this.#ring, factor);
    const { storage, samples } = this.shaped;
    const entries = Array.from(storage.entries(), ([i, j, value]): Entry<T> => [i, j, times(value)]);
    return this.#result(
      this.rows,
      this.columns,
      entries,
      samples && { ...samples, rows: samples.rows.map((a) => times(a)) },
    );
  }

  /** The product this·other. */
  multiply(other: RingMatrix<T>): RingMatrix<T>;
  /** The product with a vector of elements. Blocks may have any one number of columns. */
  multiply(vector: ArrayLike<T | (T extends { readonly rows: number } ? DenseLike : never)>): T[];
  multiply(other: RingMatrix<T> | ArrayLike<unknown>): RingMatrix<T> | T[] {
    const [ring, { shaped }] = [this.#ring, this];
    if (isList(other)) {
      checkHeap(this.rows, 2 * BYTES.slot + bytesOfZero(ring), 'entries of the product', 'use fewer rows');
      const x = checkElements(ring, other, this.columns, 'vector', (j) => shaped.samples!.columns[j]);
      const samples = shaped.samples && {
        rows: shaped.samples.rows,
        columns: x.length > 0 ? x : [ring.zero(1, 1)],
      };
      return shaped.storage
        .multiply(x)
        .map((value, i) => (value === null ? zeroAt(ring, samples, i, 0) : checkResult(ring, value, i)));
    }
    this.#checkSides('multiply', 'columns', this.#sameRing(other, 'multiply'), 'rows');
    const samples = shaped.samples && { rows: shaped.samples.rows, columns: other.shaped.samples!.columns };
    return this.#result(
      this.rows,
      other.columns,
      [...productEntries(shaped.storage, other.shaped.storage)],
      samples,
    );
  }

  /** The Kronecker product in the ring: each entry of this times each of `other`, whose indices run fastest. */
  kronecker(other: RingMatrix<T>): RingMatrix<T> {
    return new RingMatrix(kroneckerOf(this.shaped, this.#sameRing(other, 'multiply').shaped)).#finite();
  }

  /** The entries in these rows and columns, in the orders given. By default the columns are those of the rows. */
  submatrix(rows: ArrayLike<number>, columns: ArrayLike<number> = rows): RingMatrix<T> {
    return new RingMatrix(
      pickRows(
        this.shaped,
        checkIndices(rows, this.rows, 'rows'),
        checkIndices(columns, this.columns, 'columns'),
      ),
    );
  }

  /** The transpose. Each block is transposed too. */
  transpose(): RingMatrix<T> {
    return new RingMatrix(turnRows(this.shaped, false));
  }

  /** The conjugate transpose. It reverses products even where the scalars do not commute. */
  adjoint(): RingMatrix<T> {
    return new RingMatrix(turnRows(this.shaped, true));
  }

  /** The matrix over another ring whose stored entries, the diagonal of a square among them, are `convert` of these. */
  map<U>(ring: Ring<U>, convert: (value: T) => U): RingMatrix<U> {
    if (typeof convert !== 'function')
      throw invalidInput(`The conversion is ${show(convert)}; pass a function.`);
    const { storage, samples } = this.shaped;
    const entries = [...storage.entries()];
    // A row or a column with no entry passes its size on through a zero.
    const [hasRow, hasColumn] = [0, 1].map((side) => new Set(samples && entries.map((entry) => entry[side])));
    for (let k = 0; samples && this.rows * this.columns > 0 && k < Math.max(this.rows, this.columns); k++) {
      const [i, j] = [k % this.rows, k % this.columns];
      if (!hasRow.has(i) || !hasColumn.has(j)) entries.push([i, j, this.get(i, j)]);
    }
    return RingMatrix.fromEntries(
      ring,
      [this.rows, this.columns],
      entries.map(([i, j, value]) => [i, j, convert(this.#ring.copy(value))]),
    );
  }

  /** The matrix of the scalars of all blocks, block after block. A matrix of scalars stays as it is. */
  flatten(): RingMatrix<ScalarOf<T>> {
    const view = scalarViewOf(this.#ring);
    return new RingMatrix(view ? flattenRows(this.shaped, view).flat : this.shaped) as RingMatrix<
      ScalarOf<T>
    >;
  }

  /** A real matrix, of scalars or of blocks, as a {@link SparseMatrix}. */
  toSparse(): SparseMatrix {
    const { storage, columns } = (this.flatten() as RingMatrix<unknown>).shaped;
    const real = asReal(storage);
    if (!real)
      throw invalidInput(
        `The matrix is over ${nameOf(this.#ring)}; pass one whose scalars are those of realRing, or convert it with map.`,
      );
    const { pattern, values } = real.filter((_i, _j, at) => real.values[at] !== 0);
    return new SparseMatrix(columns, pattern, doubles(values));
  }

  /** The same square matrix in blocks, over {@link matrixRing}: one vertex for each group. */
  partition(partition: GroupsLike): RingMatrix<T[][]> {
    const grouping = checkGroupsLike(partition, this.square.size);
    const entries = groupedEntries(
      this.shaped.storage,
      grouping,
      (i, j) => zeroAt(this.#ring, this.shaped.samples, i, j),
      BYTES_PER_ENTRY + BYTES.array,
    );
    return new RingMatrix(shapedRows(matrixRing(this.#ring), grouping.count, grouping.count, entries));
  }

  /**
   * J[keep, keep] − J[keep, rest]·J[rest, rest]⁻¹·J[rest, keep], whose inverse is that of J on `keep`. Vertex k of the
   * result is `keep[k]`.
   * @throws `NOT_INVERTIBLE` if the rest is singular.
   */
  schurComplement(keep: ArrayLike<number>): RingMatrix<T> {
    const kept = checkDistinctIndices(keep, this.rows, 'keep');
    return this.#result(kept.length, kept.length, schurEntries(this.square, kept));
  }

  /** The graph of a square matrix, with an edge wherever there is one in either direction. */
  graph(): Graph {
    return new Graph(this.square.structure);
  }

  #result(rows: number, columns: number, entries: Entry<T>[], samples?: Samples<T>): RingMatrix<T> {
    return new RingMatrix(shapedRows(this.#ring, rows, columns, entries, samples)).#finite();
  }

  #finite(): this {
    if (this.#ring.norm)
      for (const [i, , value] of this.shaped.storage.entries()) checkResult(this.#ring, value, i);
    return this;
  }

  #combine(given: RingMatrix<T>, operation: string, convert: (value: T) => T): RingMatrix<T> {
    const other = new RingMatrix(conformed(this.#sameRing(given, operation).shaped, this.shaped));
    const own = new RingMatrix(conformed(this.shaped, other.shaped));
    for (const side of ['rows', 'columns'] as const) own.#checkSides(operation, side, other, side);
    const others = Array.from(other.shaped.storage.entries(), ([i, j, value]): Entry<T> => [
      i,
      j,
      convert(value),
    ]);
    return this.#result(
      this.rows,
      this.columns,
      [...own.shaped.storage.entries(), ...others],
      own.shaped.samples,
    );
  }

  #sameRing(other: RingMatrix<T>, operation: string): RingMatrix<T> {
    if (isSameRing(this.ring, checkRingMatrix(other).ring)) return other;
    throw invalidInput(
      `Cannot ${operation} matrices over two rings, ${nameOf(this.#ring)} and ${nameOf(other.ring)}; build both on one ring object, or convert one with map.`,
    );
  }

  /** Refuses another matrix unless one of its sides is cut as one side of this is. */
  #checkSides(
    operation: string,
    own: 'rows' | 'columns',
    other: RingMatrix<T>,
    theirs: 'rows' | 'columns',
  ): void {
    if (this[own] !== other[theirs])
      throw invalidInput(
        `Cannot ${operation} matrices of ${this.rows}×${this.columns} and ${other.rows}×${other.columns}; pass sizes that fit.`,
      );
    const sizeAt = ({ shaped }: RingMatrix<T>, side: typeof own, v: number) =>
      this.#ring.shapeOf(shaped.samples![side][v])[Number(side === 'columns')];
    for (let v = 0; this.#ring.shape && v < this[own]; v++) {
      if (sizeAt(this, own, v) === sizeAt(other, theirs, v)) continue;
      const describe = (matrix: RingMatrix<T>, side: typeof own) => {
        const [i, j] =
          side === 'rows' ? [v, Math.min(v, matrix.columns - 1)] : [Math.min(v, matrix.rows - 1), v];
        return Math.min(i, j) < 0
          ? `${side} of ${sizeAt(matrix, side, v)}`
          : `block (${i}, ${j}) is ${this.#ring.shapeOf(matrix.get(i, j)).join('×')}`;
      };
      throw invalidInput(
        `Cannot ${operation}: ${describe(this, own)} in one matrix, and ${describe(other, theirs)} in the other; pass blocks that fit.`,
      );
    }
  }
}

function checkRingMatrix<T>(matrix: RingMatrix<T>): RingMatrix<T> {
  if (matrix instanceof RingMatrix) return matrix;
  throw invalidInput(`The other matrix is ${show(matrix)}; pass a RingMatrix.`);
}

function checkResult<T>(ring: Ring<T>, value: T, row: number): T {
  if (!ring.norm || Math.max(...(ring.partNorms?.(value) ?? [ring.norm(value)])) < Infinity) return value;
  throw new PathSumError('LIMIT_EXCEEDED', `The result in row ${row} overflows; rescale the input.`, {
    reason: 'overflow',
  });
}
