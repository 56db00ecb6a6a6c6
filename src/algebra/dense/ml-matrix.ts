// Dense matrices as users pass and get them.
import { type AbstractMatrix, Matrix } from 'ml-matrix';
import { isList } from '../../core/arguments.js';
import { invalidInput, type PathSumError, show } from '../../core/errors.js';
import { Block, buildBlock } from './block.js';

/** ml-matrix keeps an array for each row. For more rows than this, those cost more than the numbers do. */
const TALL = 10_000;

/** A `Matrix` that keeps its entries in one flat array. */
class TallMatrix extends Matrix {
  declare rows: number;
  declare columns: number;
  /** Row after row. It is an ordinary property, since `structuredClone` and deep comparisons see no private one. */
  flatData!: Float64Array;

  static of(block: Block): TallMatrix {
    return new TallMatrix(0, 0).#hold(block);
  }

  #hold(block: Block): this {
    [this.flatData, this.rows, this.columns] = [block.data, block.rows, block.columns];
    return this;
  }

  /** Runs one of the four methods that change the shape, which work only on the arrays of a plain `Matrix`. */
  #reshape(change: (matrix: Matrix) => Matrix): this {
    const changed = change(new Matrix(this));
    return this.#hold(buildBlock(changed.rows, changed.columns, (i, j) => changed.get(i, j)));
  }

  override get(row: number, column: number): number {
    return this.flatData[row * this.columns + column];
  }

  override set(row: number, column: number, value: number): this {
    this.flatData[row * this.columns + column] = value;
    return this;
  }

  override addRow(...operands: unknown[]): this {
    return this.#reshape((matrix) => matrix.addRow(...(operands as Parameters<Matrix['addRow']>)));
  }

  override addColumn(...operands: unknown[]): this {
    return this.#reshape((matrix) => matrix.addColumn(...(operands as Parameters<Matrix['addColumn']>)));
  }

  override removeRow(index: number): this {
    return this.#reshape((matrix) => matrix.removeRow(index));
  }

  override removeColumn(index: number): this {
    return this.#reshape((matrix) => matrix.removeColumn(index));
  }
}

/** The block as ml-matrix's own class, which has every method that users expect. The block is used up. */
export function toMatrix(block: Block): Matrix {
  return block.rows > TALL ? TallMatrix.of(block) : new Matrix(block);
}

/**
 * A dense real matrix: one of ml-matrix, or an array of rows.
 * @category Matrices
 */
export type DenseLike = AbstractMatrix | ArrayLike<ArrayLike<number>>;

export interface DenseSource {
  readonly rows: number;
  readonly columns: number;
  readonly get: (row: number, column: number) => number;
}

/** Checks that a dense input is a rectangle, and gives one way to read it. The entries are not checked. */
export function denseSource(input: DenseLike, name: string): DenseSource {
  if (!isList(input)) {
    if (typeof input?.get === 'function' && Number.isInteger(input.rows) && Number.isInteger(input.columns))
      return { rows: input.rows, columns: input.columns, get: (i, j) => input.get(i, j) };
    throw invalidInput(`${name} is ${show(input)}; pass a matrix or an array of rows.`);
  }
  for (let i = 0; i < input.length; i++) {
    if (!isList(input[i]))
      throw invalidInput(`Row ${i} of ${lower(name)} is ${show(input[i])}; pass an array of rows.`);
    if (input[i].length !== input[0].length)
      throw invalidInput(
        `Row ${i} of ${lower(name)} has ${input[i].length} entries and row 0 has ${input[0].length}; give all rows one length.`,
      );
  }
  return { rows: input.length, columns: input[0]?.length ?? 0, get: (i, j) => input[i][j] };
}

const lower = (name: string) => name.replace(/^The /, 'the ');

export function notFinite(name: string, row: number, column: number, value: unknown): PathSumError {
  return invalidInput(`Entry (${row}, ${column}) of ${lower(name)} is ${show(value)}; pass a finite number.`);
}

/** A checked copy of a dense input. */
export function copyBlock(
  input: DenseLike,
  name: string,
  { rows, columns, get } = denseSource(input, name),
): Block {
  const block = new Block(rows, columns);
  const { data } = block;
  for (let i = 0, at = 0; i < rows; i++) {
    const row = isList(input) ? input[i] : undefined;
    for (let j = 0; j < columns; j++) {
      const value = row ? row[j] : get(i, j);
      if (!Number.isFinite(value)) throw notFinite(name, i, j, value);
      data[at++] = value;
    }
  }
  return block;
}
