// Other libraries' matrices as triplets. They are known by their public methods, so none is a dependency.
import { invalidInput } from '../../core/errors.js';
import type { Block } from '../dense/block.js';
import { copyBlock, type DenseLike, denseSource } from '../dense/ml-matrix.js';
import type { Triplets } from './triplets.js';

interface MathjsMatrix {
  storage(): string;
  size(): number[];
  toArray(): number[][];
  /** Compressed columns. */
  toJSON(): { values?: number[] | null; index: number[]; ptr: number[] };
}

interface MlSparseMatrix {
  readonly rows: number;
  readonly columns: number;
  getNonZeros(): { rows: ArrayLike<number>; columns: ArrayLike<number>; values: ArrayLike<number> };
}

export function has<T>(input: unknown, method: keyof T): input is T {
  return typeof (input as T | null | undefined)?.[method] === 'function';
}

/** A dense input with more entries than this is likely to be mostly zeros, and is not copied whole. */
const MAX_COPIED = 2 ** 22;

function fromDense(input: DenseLike): Triplets | Block {
  const source = denseSource(input, 'The matrix');
  const { rows, columns, get } = source;
  if (rows > 0 && columns > 0 && rows * columns <= MAX_COPIED) return copyBlock(input, 'The matrix', source);
  const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const value = get(i, j);
      if (value === 0) continue;
      rowIndices.push(i);
      columnIndices.push(j);
      values.push(value);
    }
  }
  return { rows, columns, rowIndices, columnIndices, values };
}

function fromMathjs(input: MathjsMatrix): Triplets | Block {
  if (input.storage() !== 'sparse') return fromDense(input.toArray());
  const [rows, columns] = input.size();
  const { values, index, ptr } = input.toJSON();
  if (!values) throw invalidInput('The mathjs matrix is a pattern without values; pass one with numbers.');
  const columnIndices = new Int32Array(index.length);
  for (let j = 0; j < columns; j++) columnIndices.fill(j, ptr[j], ptr[j + 1]);
  return { rows, columns, rowIndices: index, columnIndices, values };
}

/**
 * A vector of mathjs.
 * @category Matrices
 */
export interface ForeignVector {
  /** mathjs's kind of storage. */
  storage(): string;
  /** Its one length. */
  size(): number[];
}

/** A dense vector or matrix of mathjs as nested arrays. Anything else stays as it is. */
export function withoutMathjs(input: unknown): unknown {
  return has<MathjsMatrix>(input, 'storage') && input.storage() !== 'sparse' ? input.toArray() : input;
}

/** A checked copy of a dense input, or triplets whose values are not checked yet. */
export function entriesOf(input: unknown): Triplets | Block {
  if (has<MathjsMatrix>(input, 'storage')) return fromMathjs(input);
  if (!has<MlSparseMatrix>(input, 'getNonZeros')) return fromDense(input as DenseLike);
  const { rows: rowIndices, columns: columnIndices, values } = input.getNonZeros();
  return { rows: input.rows, columns: input.columns, rowIndices, columnIndices, values };
}
