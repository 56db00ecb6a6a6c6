// The vectors that a matrix multiplies or solves for, from each form in which a caller passes them. A result has the form of
// its argument.
import { checkList, checkVector, isList } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import { Block } from '../dense/block.js';
import { copyBlock, toMatrix } from '../dense/ml-matrix.js';
import { fullPattern } from '../graph/adjacency.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { multiplyBlocks } from '../sparse/block-operations.js';
import { BlockRows, WIDE_BLOCK } from '../sparse/block-rows.js';
import { checkEntryCount, CompressedRows } from '../sparse/compressed-rows.js';
import { readElement, writeElement } from '../sparse/elements.js';
import { columnsOf } from '../sparse/operations.js';
import { Side } from '../sparse/side.js';
import { vectorOfParts } from '../sparse/typed-vector.js';
import { placeColumns, splitColumns, Vector } from '../sparse/vector.js';
import { checkElement, checkInRange } from './elements.js';

/**
 * A complex vector as its two parts.
 * @category Matrices
 */
export interface ComplexVector<Part = Float64Array> {
  /** The real part of each entry. */
  readonly re: Part;
  /** The imaginary part of each entry. */
  readonly im: Part;
}

/** Some vectors of scalars, and the way from as many results back to the caller's form. */
export interface Columns {
  readonly vectors: Vector<unknown>[];
  readonly finish: (results: Vector<unknown>[]) => unknown;
}

/** Results as the columns of a dense matrix that lies row after row, unless one has overflowed. */
export function joinColumns(
  { scalars, rows }: BlockRows<unknown>,
  results: Vector<unknown>[],
): Vector<unknown> {
  for (const x of results) checkInRange(x, rows);
  if (results.length === 1) return results[0];
  return placeColumns(scalars.values.zeros(rows.size * results.length), results);
}

export function isComplexVector(input: unknown): input is ComplexVector<ArrayLike<number>> {
  return typeof input === 'object' && input !== null && !isList(input) && 're' in input;
}

/** Whether an input is a list of numbers, or rows of them, that stand for the scalars of real or complex blocks. */
function isFlat({ hasBlocks, scalars }: BlockRows<unknown>, input: ArrayLike<unknown>): boolean {
  const [first, kind] = [input[0], scalars.ring.blocks];
  if (kind === 'complex' && typeof first === 'number') return true;
  if (!hasBlocks || (kind !== 'real' && kind !== 'complex')) return false;
  return (
    ArrayBuffer.isView(input) ||
    typeof first === 'number' ||
    (kind === 'real' && isList(first) && typeof first[0] === 'number')
  );
}

/** One real or complex vector that lists scalars. A real matrix takes the parts of a complex one in turn. */
function flatVector(
  matrix: BlockRows<unknown>,
  input: ArrayLike<number> | ComplexVector<ArrayLike<number>>,
  name: string,
): Columns {
  const { ring, columns: size } = matrix.scalars;
  if (ring.blocks !== 'real' && ring.blocks !== 'complex')
    throw invalidInput(
      `${name} is { re, im }, but the matrix is over ${matrix.ring.name}; pass an array of its elements.`,
    );
  function check(values: ArrayLike<number>, what: string): Float64Array {
    if (matrix.hasBlocks && checkList(values, what).length !== size)
      throw invalidInput(
        `${what} has ${values.length} numbers; pass ${size}, one for each scalar, or else ${matrix.columns.count} blocks.`,
      );
    return checkVector(values, size, what);
  }
  const parts = isList(input)
    ? [check(input, name)]
    : [check(input.re, `${name}.re`), check(input.im, `${name}.im`)];
  return {
    vectors:
      ring.blocks === 'real'
        ? parts.map((part) => vectorOfParts(ring, [part]))
        : [vectorOfParts(ring, [parts[0], parts[1] ?? new Float64Array(size)])],
    finish(results) {
      for (const x of results) checkInRange(x, matrix.rows);
      const [re, im] = [results[0].parts![0], results[0].parts![1] ?? results[1]?.parts![0]];
      return im ? { re, im } : re;
    },
  };
}

/** A real dense matrix of scalars, with one vector a column. */
export function flatColumns(
  matrix: BlockRows<unknown>,
  { rows, columns, data }: Block,
  name: string,
): Columns {
  const { ring, columns: size } = matrix.scalars;
  if (rows !== size)
    throw invalidInput(`${name} has ${rows} rows; pass ${size}, with one right-hand side a column.`);
  return {
    vectors: splitColumns(vectorOfParts(ring, [data]), rows, columns),
    finish: (results) =>
      toMatrix(new Block(matrix.rows.size, columns, joinColumns(matrix, results).parts![0])),
  };
}

/** Rows of elements, which have as many vectors of scalars as their blocks have columns. The result is rows of elements. */
function elementColumns<T>(
  matrix: BlockRows<T>,
  count: number,
  elementAt: (p: number, k: number) => unknown,
  name: (p: number, k: number) => string,
) {
  const { ring, rows, columns: inner, scalars } = matrix;
  const depth = inner.cuts.length;
  const table = tabulate(inner.count, count, (p, k) =>
    checkElement(ring, elementAt(p, k) as T, () => name(p, k)),
  );
  if (!ring.level?.isDeclared && depth > 0 && table[0]?.some((element) => ring.shapeOf(element)[1] === 0))
    throw invalidInput(`${name(0, 0)} has no columns; pass blocks with at least one.`);
  const outer = ring.shape ? Side.of(ring, depth, table[0] ?? [ring.zero(1, 1)], 1) : new Side(count);
  const dense = scalars.values.zeros(inner.size * outer.size);
  table.forEach((row, p) =>
    row.forEach((element, k) => {
      const [height, width] = [inner.sizeOf(p), outer.sizeOf(k)];
      const window = { values: dense, at: inner.first(p) * outer.size + outer.first(k), stride: outer.size };
      const needed =
        depth > 0
          ? [inner.cuts[0][p + 1] - inner.cuts[0][p], outer.cuts[0][k + 1] - outer.cuts[0][k]]
          : ring.shape && [ring.shape(inner.samples![p] as T)[1], ring.shape(table[0][k])[1]];
      const found = ring.shapeOf(element);
      if (needed && (found[0] !== needed[0] || found[1] !== needed[1]))
        throw invalidInput(`${name(p, k)} is ${found.join('×')}; pass ${needed.join('×')}.`);
      if (!writeElement(ring, depth, element, window, height, width))
        throw invalidInput(`${name(p, k)} does not have ${height}×${width} scalars; pass blocks that fit.`);
    }),
  );
  return {
    vectors: splitColumns(dense, inner.size, outer.size),
    finish: (results: Vector<unknown>[]): T[][] => {
      const values = joinColumns(matrix, results);
      checkEntryCount(ring, rows.count * count, 'use fewer rows', true);
      return tabulate(rows.count, count, (p, k) =>
        readElement(ring, rows, outer, p, k, {
          values,
          at: rows.first(p) * outer.size + outer.first(k),
          stride: outer.size,
        }),
      );
    },
  };
}

const nestingOf = (value: unknown): number => (isList(value) ? 1 + nestingOf(value[0]) : 0);

/** Whether a list holds rows of elements. An element may itself be an array, or stand for a block as one. */
function isTable<T>(ring: ResolvedRing<T>, first: unknown): boolean {
  if (!Array.isArray(first)) return false;
  const [found, own] = [nestingOf(first), nestingOf(ring.one(1))];
  // A row of blocks has blocks for its entries, so two levels of lists in a ring of matrices are one block.
  return found > own && !(ring.shape && own === 0 && found === 2);
}

/** A vector, or a list of rows with one vector a column. For a `SparseMatrix`, which `isReal`, any such input is flat. */
export function checkColumns<T>(matrix: BlockRows<T>, input: unknown, name: string, isReal = false): Columns {
  if (isComplexVector(input)) return flatVector(matrix, input, name);
  const list = checkList(input as ArrayLike<unknown>, name);
  if (isReal || isFlat(matrix, list))
    return isList(list[0])
      ? flatColumns(matrix, copyBlock(list as ArrayLike<ArrayLike<number>>, name), name)
      : flatVector(matrix, list as ArrayLike<number>, name);
  if (list.length !== matrix.columns.count)
    throw invalidInput(`${name} has ${list.length} elements; pass ${matrix.columns.count}.`);
  if (isTable(matrix.ring, list[0])) {
    const rows = Array.from(list as ArrayLike<unknown[]>);
    const ragged = rows.findIndex((row) => row?.length !== rows[0].length);
    if (ragged >= 0)
      throw invalidInput(`Row ${ragged} of ${name} is not as long as row 0; give all rows one length.`);
    return elementColumns(
      matrix,
      rows[0].length,
      (p, k) => rows[p][k],
      (p, k) => `${name}[${p}][${k}]`,
    );
  }
  const { vectors, finish } = elementColumns(
    matrix,
    1,
    (p) => list[p],
    (p) => `${name}[${p}]`,
  );
  return { vectors, finish: (results) => finish(results).map(([element]) => element) };
}

/** The product of a matrix with vectors, in their own form. */
export function multiplyColumns<T>(matrix: BlockRows<T>, input: unknown, isReal = false): unknown {
  const { vectors, finish } = checkColumns(matrix, input, 'vector', isReal);
  const { ring, scalars, columns } = matrix;
  const count = vectors.length;
  if (count < WIDE_BLOCK || !matrix.hasWideBlocks) return finish(vectors.map((x) => scalars.multiply(x)));
  const dense = placeColumns(scalars.values.zeros(columns.size * count), vectors);
  const blocks = new BlockRows(
    ring,
    new CompressedRows(fullPattern(columns.size, count), dense, count),
    columns,
    columns.oneBlock(count),
  );
  return finish(columnsOf(multiplyBlocks(matrix, blocks).scalars));
}
