// The engines work on scalars. The adapter checks what the caller passes, and gives results the caller's forms.
import type { Matrix } from 'ml-matrix';
import { checkNoOverflow, isList } from '../../core/arguments.js';
import { invalidInput, naming, showList } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import { Block, buildBlock } from '../dense/block.js';
import { copyBlock, type DenseLike, toMatrix } from '../dense/ml-matrix.js';
import { type Adjacency, diagonalPattern, fullPattern, owners } from '../graph/adjacency.js';
import { toBlock } from '../matrix/algebra.js';
import { checkColumns, type Columns, flatColumns, isComplexVector, joinColumns } from '../matrix/columns.js';
import { checkInRange, checkResult } from '../matrix/elements.js';
import { has, withoutMathjs } from '../matrix/foreign.js';
import { checkOperand, RingMatrix, scalarsLike, storageOf } from '../matrix/ring-matrix.js';
import { type MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { entriesOfSelection, type Selection } from '../numerics/factor.js';
import { checkOrder, type Ordering } from '../ordering/ordering.js';
import { isSameRing } from '../rings/ring.js';
import { checkSides, conformed } from '../sparse/block-operations.js';
import { BlockRows } from '../sparse/block-rows.js';
import { asReal, checkEntryCount, CompressedRows } from '../sparse/compressed-rows.js';
import { columnsOf } from '../sparse/operations.js';
import { Side } from '../sparse/side.js';
import { Vector } from '../sparse/vector.js';

/** A real matrix, or a matrix over any ring. */
export type AnyMatrix = MatrixLike | RingMatrix<unknown>;

/** An entry of a result, by the indices of its scalars. Null is zero. */
export type ReadScalar = (i: number, j: number) => unknown;

/** The types of the elements, of the vectors, and of the dense and the sparse matrices that go with a kind of input. */
export interface Types {
  readonly element: unknown;
  readonly vector: unknown;
  readonly dense: unknown;
  readonly input: unknown;
}

export interface RealTypes extends Types {
  readonly element: number;
  readonly vector: Float64Array;
  readonly dense: Matrix;
  readonly input: MatrixLike;
}

export interface RingTypes<T> extends Types {
  readonly element: T;
  readonly vector: T[];
  readonly dense: T[][];
  readonly input: RingMatrix<T>;
}

/**
 * The sparse matrices that go with an input: `RingMatrix<T>` for one of those, and otherwise `SparseMatrix`.
 * @category Elimination
 */
export type SparseOf<Input> = [Input] extends [RingMatrix<unknown>] ? Input : SparseMatrix;

/** For a `RingMatrix`, results are arrays of its elements. For a real matrix they are typed arrays, or of ml-matrix. */
export class Adapter<Of extends Types = Types> {
  /** How its rows are cut. Those of its columns begin at the same scalars. */
  readonly side: Side;
  #diagonalPattern?: Adjacency;

  private constructor(
    readonly blocks: BlockRows<Of['element']>,
    private readonly isReal: boolean,
  ) {
    this.side = blocks.rows;
  }

  /** The matrix with its whole diagonal stored, as most engines take it. */
  get scalars(): CompressedRows<unknown> {
    return this.blocks.square.scalars;
  }

  /** The same for elimination with pivoting, which needs a zero on the diagonal only to know the size of an opaque block. */
  get stored(): CompressedRows<unknown> {
    return this.blocks.scalars.ring.shape ? this.scalars : this.blocks.scalars;
  }

  static of<Of extends Types>(J: Of['input']): Adapter<Of> {
    return new Adapter(storageOf(J as AnyMatrix).checkedSquare(), !(J instanceof RingMatrix));
  }

  /** The adapter of other scalars in the same blocks. */
  withScalars(scalars: CompressedRows<unknown>): Adapter<Of> {
    return new Adapter(this.blocks.withScalars(scalars), this.isReal);
  }

  /** The pattern of the scalars of the diagonal blocks. */
  get diagonalPattern(): Adjacency {
    return (this.#diagonalPattern ??= this.side.expandPattern(diagonalPattern(this.side.count)));
  }

  /** An ordering of the blocks, or of all their scalars, as one of the scalars. */
  ordering(ordering: Ordering = 'auto'): Ordering {
    if (typeof ordering === 'string' || !this.blocks.hasBlocks || ordering?.length === this.side.size)
      return ordering;
    return this.side.expand(checkOrder(ordering, this.side.count));
  }

  /** The scalars of a second square matrix, which must fit this one. */
  scalarsOf(other: AnyMatrix, name: string): CompressedRows<unknown> {
    const { blocks, scalars, side } = this;
    const given = naming(name, () => storageOf(other));
    const isAlike = isSameRing(given.ring.given, blocks.ring.given);
    const theirs = naming(name, () => (isAlike ? conformed(given.sliced(), blocks) : given).checkedSquare());
    const values =
      isAlike || isSameRing(theirs.scalars.ring.given, scalars.ring.given)
        ? theirs.scalars
        : !(other instanceof RingMatrix) && scalarsLike(blocks, SparseMatrix.from(other));
    if (!values)
      throw invalidInput(
        `${name} is over ${given.ring.name} and J over ${blocks.ring.name}; pass matrices over one ring.`,
      );
    if (values.size !== scalars.size)
      throw invalidInput(
        `${name} has ${values.size}×${values.size} scalars and J has ${scalars.size}×${scalars.size}; pass sizes that fit.`,
      );
    if (blocks.hasBlocks && theirs.hasBlocks && String(theirs.rows.start) !== String(side.start))
      throw invalidInput(
        `The blocks of ${name} begin at ${showList(theirs.rows.start)} and those of J at ${showList(side.start)}; pass blocks that fit.`,
      );
    return values;
  }

  /** Right-hand sides: a vector, or a matrix with one in each column. */
  columns(given: unknown): Columns {
    const { blocks, isReal } = this;
    const b = withoutMathjs(given);
    if (isList(b) || isComplexVector(b) || typeof b !== 'object' || b === null)
      return checkColumns(blocks, b, 'b', isReal);
    const isDense =
      !(b instanceof RingMatrix) || (isReal && !b.storage.hasBlocks && asReal(b.storage.scalars));
    if (isDense && blocks.scalars.ring.blocks === 'real')
      return flatColumns(
        blocks,
        b instanceof SparseMatrix || has(b, 'storage')
          ? toBlock(SparseMatrix.from(b))
          : copyBlock(b as DenseLike, 'b'),
        'b',
      );
    const matrix = b instanceof RingMatrix ? b : naming('b', () => SparseMatrix.from(b as MatrixLike));
    // A real matrix answers real blocks in their own cuts.
    const sides =
      isReal && matrix instanceof RingMatrix && asReal(matrix.storage.scalars)
        ? matrix.storage
        : checkOperand(blocks, matrix, 'solve with', { rows: blocks.columns }).sliced();
    if (sides.hasBlocks === blocks.hasBlocks) checkSides('solve with', blocks, 'columns', sides, 'rows');
    else if (sides.rows.size !== blocks.rows.size)
      throw invalidInput(`b has ${sides.rows.size} rows of scalars; pass ${blocks.rows.size}.`);
    return { vectors: columnsOf(sides.scalars), finish: (results) => this.#ringMatrix(sides, results) };
  }

  /** The matrix of some columns of scalars, in the blocks of another. */
  #ringMatrix<T>(like: BlockRows<T>, columns: Vector<unknown>[]): RingMatrix<T> {
    const dense = new CompressedRows(
      fullPattern(like.rows.size, columns.length),
      joinColumns(this.blocks, columns),
      columns.length,
    );
    return new RingMatrix(like.withScalars(dense.withoutZeros()).unsliced());
  }

  /** A square matrix from all its columns of scalars: one of ml-matrix, or a `RingMatrix` in the same blocks. */
  whole(columns: Vector<unknown>[]): Matrix | RingMatrix<Of['element']> {
    const { size } = this.side;
    return this.isReal
      ? toMatrix(new Block(size, size, joinColumns(this.blocks, columns).parts![0]))
      : this.#ringMatrix(this.blocks, columns);
  }

  element(p: number, q: number, read: ReadScalar): Of['element'] {
    const { blocks, side } = this;
    const [values, top, left, width] = [
      blocks.scalarsFor(p, q),
      side.first(p),
      side.first(q),
      side.sizeOf(q),
    ];
    for (let k = 0; k < values.length; k++)
      values.set(k, read(top + Math.floor(k / width), left + (k % width)));
    checkInRange(values, side, () => top);
    return blocks.element(p, q, values);
  }

  /** The diagonal of a result, from its scalars on the pattern of the diagonal blocks. */
  diagonal(values: Vector<unknown>): Of['vector'] {
    const { blocks, side } = this;
    checkInRange(values, side, (at) => owners(this.diagonalPattern)[at]);
    if (this.isReal) return values.parts![0].slice();
    const { start } = this.diagonalPattern;
    return Array.from({ length: side.count }, (_, p) => blocks.element(p, p, values, start[side.first(p)]));
  }

  dense(rows: ArrayLike<number>, columns: ArrayLike<number>, read: ReadScalar): Of['dense'] {
    if (!this.isReal)
      return tabulate(rows.length, columns.length, (a, b) => this.element(rows[a], columns[b], read));
    const block = buildBlock(
      rows.length,
      columns.length,
      (a, b) => (read(rows[a], columns[b]) as number | null) ?? 0,
    );
    checkNoOverflow(block.data);
    return toMatrix(block);
  }

  /** The sparse matrix with the elements of a pattern. */
  sparse(pattern: Adjacency, selection: Selection<unknown>): SparseOf<Of['input']> {
    const { ring } = this.scalars;
    const wanted = this.side.expandPattern(pattern);
    checkEntryCount(ring, wanted.neighbors.length, 'use get');
    const matrix = checkResult(
      this.blocks.withScalars(new CompressedRows(wanted, entriesOfSelection(ring, selection, wanted))),
    );
    const result = this.isReal
      ? new SparseMatrix(asReal(matrix.scalars)!)
      : new RingMatrix(matrix.withScalars(matrix.scalars.withoutZeros()).unsliced());
    return result as SparseOf<Of['input']>;
  }
}
