import { AbstractMatrix, Matrix } from 'ml-matrix';
import { isList } from '../../core/arguments.js';
import { invalidInput, PathSumError, show } from '../../core/errors.js';

/** Zeroed doubles, or a refusal if the runtime has no room for them. */
export function allocate(length: number): Float64Array {
  try {
    return new Float64Array(length);
  } catch (cause) {
    const message = `This runtime cannot allocate ${Math.ceil(length / 2 ** 17)} MiB in one piece; use a smaller problem or a larger machine.`;
    throw new PathSumError('LIMIT_EXCEEDED', message, { cause });
  }
}

/** An ml-matrix matrix over one flat array, row after row. */
export class Block extends AbstractMatrix {
  override readonly rows: number;
  override readonly columns: number;
  readonly data: Float64Array;

  constructor(rows: number, columns: number, data: Float64Array = allocate(rows * columns)) {
    super();
    this.rows = rows;
    this.columns = columns;
    this.data = data;
  }

  override get(row: number, column: number): number {
    return this.data[row * this.columns + column];
  }

  override set(row: number, column: number, value: number): this {
    this.data[row * this.columns + column] = value;
    return this;
  }
}

export function buildBlock(rows: number, columns: number, entry: (i: number, j: number) => number): Block {
  const block = new Block(rows, columns);
  for (let i = 0, at = 0; i < rows; i++) for (let j = 0; j < columns; j++) block.data[at++] = entry(i, j);
  return block;
}

export function identityBlock(size: number): Block {
  return buildBlock(size, size, (i, j) => (i === j ? 1 : 0));
}

export function cloneBlock({ rows, columns, data }: Block): Block {
  return new Block(rows, columns, data.slice());
}

export function transposeBlock({ rows, columns, data }: Block): Block {
  const result = new Block(columns, rows);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * columns + j];
  return result;
}

export function submatrix(block: Block, rows: ArrayLike<number>, columns: ArrayLike<number> = rows): Block {
  return buildBlock(rows.length, columns.length, (i, j) => block.get(rows[i], columns[j]));
}

/** ml-matrix keeps an array for each row. For more rows than this, those cost more than the numbers do. */
const TALL = 10_000;

/** The block as ml-matrix's own class, which has every method that users expect. It takes over the memory. */
export function toMatrix(block: Block): Matrix {
  const { rows, columns } = block;
  const matrix = Object.assign(new Matrix(0, columns), { rows });
  const settle = (data = Array.from({ length: rows }, (_, i) => rowIn(block, i))) => {
    for (const name of ['get', 'set']) Reflect.deleteProperty(matrix, name);
    Object.defineProperty(matrix, 'data', { value: data, writable: true });
    return data;
  };
  // A tall matrix reads and writes the block until one of its methods asks for the arrays.
  if (rows > TALL)
    Object.defineProperties(matrix, {
      data: { get: settle, set: settle },
      get: { configurable: true, value: (i: number, j: number) => block.get(i, j) },
      set: {
        configurable: true,
        value: (i: number, j: number, value: number) => block.set(i, j, value) && matrix,
      },
    });
  else settle();
  return matrix;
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
export function copyBlock(input: DenseLike, name: string): Block {
  const { rows, columns, get } = denseSource(input, name);
  const block = new Block(rows, columns);
  for (let i = 0, at = 0; i < rows; i++) {
    const row = isList(input) ? input[i] : undefined;
    for (let j = 0; j < columns; j++) {
      const value = row ? row[j] : get(i, j);
      if (!Number.isFinite(value)) throw notFinite(name, i, j, value);
      block.data[at++] = value;
    }
  }
  return block;
}

/** One row, which shares the block's memory. */
export function rowIn({ columns, data }: Block, i: number): Float64Array {
  return data.subarray(i * columns, (i + 1) * columns);
}
