// The algebra of matrices of blocks: that of their scalars, with the partitions checked and carried along.
import { checkSize } from '../../core/arguments.js';
import { invalidInput, naming } from '../../core/errors.js';
import { startsOf } from '../../core/lists.js';
import { diagonalPattern, identityOrder, NONE, owners } from '../graph/adjacency.js';
import type { Grouping } from '../graph/grouping.js';
import { checkFit } from '../rings/checks.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { BlockRows, sampleSizes, scalarsOfElements } from './block-rows.js';
import { checkEntryCount, CompressedRows } from './compressed-rows.js';
import {
  addRows,
  joinRows,
  kroneckerRows,
  moveRows,
  multiplyRows,
  pickRows,
  transposeRows,
} from './operations.js';
import { Side } from './side.js';
import { zeroVector } from './typed-vector.js';

type Axis = 'rows' | 'columns';

/** Refuses B unless one of its sides is cut as one side of A is. */
export function checkSides<T>(
  operation: string,
  a: BlockRows<T>,
  own: Axis,
  b: BlockRows<T>,
  theirs: Axis,
): void {
  if (a[own].count !== b[theirs].count) {
    const [first, second] = [a, b].map(({ rows, columns }) => `${rows.count}×${columns.count}`);
    throw invalidInput(`Cannot ${operation} matrices of ${first} and ${second}; pass sizes that fit.`);
  }
  if (!a.ring.shape || a[own] === b[theirs]) return;
  const v = a[own].findDifference(
    b[theirs],
    sampleSizes(a.scalars.ring, own === 'rows' ? 0 : 1, theirs === 'rows' ? 0 : 1),
  );
  if (v === NONE) return;
  function describe(matrix: BlockRows<T>, axis: Axis): string {
    const [i, j] = [matrix.rows, matrix.columns].map((side, k) =>
      (axis === 'rows') === (k === 0) ? v : Math.min(v, side.count - 1),
    );
    if (Math.min(i, j) < 0) return `${axis} of ${matrix[axis].sizeOf(v)}`;
    const inner =
      matrix.rows.cuts.length > 1
        ? ` blocks of ${matrix.rows.sizeOf(i)}×${matrix.columns.sizeOf(j)} scalars`
        : '';
    return `block (${i}, ${j}) is ${matrix.ring.shapeOf(matrix.get(i, j)).join('×')}${inner}`;
  }
  throw invalidInput(
    `Cannot ${operation}: ${describe(a, own)} in one matrix, and ${describe(b, theirs)} in the other; pass blocks that fit.`,
  );
}

/** A matrix of a few blocks, such as an update, whose empty rows and columns take their sizes from another matrix. */
export function conformed<T>(matrix: BlockRows<T>, like: BlockRows<T>): BlockRows<T> {
  const isGuessed = matrix.rows.isGuessed || matrix.columns.isGuessed;
  if (!isGuessed || matrix.rows.count !== like.rows.count || matrix.columns.count !== like.columns.count)
    return matrix;
  const scalars = matrix.scalars.withoutZeros();
  function conform(own: Side, other: Side, used: Int32Array): [side: Side, placeOf: Int32Array] {
    const choice = identityOrder(own.count).map((p) => own.count + p);
    for (const i of used) choice[own.blockOf[i]] = own.blockOf[i];
    const { size, cuts, samples } = Side.join([own, other]).pick(choice);
    const side = new Side(size, cuts, samples, other.isGuessed);
    return [side, own.blockOf.map((p, i) => side.first(p) + i - own.first(p))];
  }
  const [rows, rowOf] = conform(matrix.rows, like.rows, owners(scalars.pattern));
  const [columns, columnOf] = conform(matrix.columns, like.columns, scalars.pattern.neighbors);
  return new BlockRows(
    matrix.ring,
    moveRows(scalars, rowOf, rows.size, columnOf, columns.size),
    rows,
    columns,
  );
}

/** A + B or A − B. */
export function addBlocks<T>(first: BlockRows<T>, second: BlockRows<T>, sign: 1 | -1): BlockRows<T> {
  const b = conformed(second, first);
  const a = conformed(first, b);
  for (const axis of ['rows', 'columns'] as const)
    checkSides(sign > 0 ? 'add' : 'subtract', a, axis, b, axis);
  return a.withScalars(addRows(a.scalars, b.scalars, sign));
}

export function multiplyBlocks<T>(a: BlockRows<T>, b: BlockRows<T>): BlockRows<T> {
  checkSides('multiply', a, 'columns', b, 'rows');
  if (!a.hasWideBlocks || !b.hasWideBlocks)
    return new BlockRows(a.ring, multiplyRows(a.scalars, b.scalars), a.rows, b.columns);
  const product = multiplyRows(a.elements().withoutZeros(), b.elements().withoutZeros());
  return new BlockRows(a.ring, scalarsOfElements(product, a.rows, b.columns), a.rows, b.columns);
}

/** The Kronecker product in the ring. Its entries are products of whole blocks, so those are put together for it. */
export function kroneckerBlocks<T>(a: BlockRows<T>, b: BlockRows<T>): BlockRows<T> {
  if (!a.ring.shape)
    return new BlockRows(a.ring, kroneckerRows(a.scalars.withoutZeros(), b.scalars.withoutZeros()));
  const product = kroneckerRows(a.elements().withoutZeros(), b.elements().withoutZeros());
  const [heights, widths] = [a.samples('rows'), b.samples('columns')];
  const rows = heights.flatMap((sample) => new Array<T>(b.rows.count).fill(sample));
  const columns = Array.from({ length: product.columns }, (_, j) => widths[j % widths.length]);
  for (const [i, j, value] of product.entries()) {
    const [above, beside] = [a.ring.shapeOf(rows[i]), a.ring.shapeOf(columns[j])];
    checkFit(String(a.ring.shapeOf(value)) === String([above[0], beside[1]]), 'multiply', above, beside);
  }
  return BlockRows.ofElements(product, [rows, columns]);
}

/** Each element multiplied from the left, by a factor that may change its height. */
export function scaleElements<T>(a: BlockRows<T>, times: (element: T) => T): BlockRows<T> {
  const elements = a.elements();
  const samples = a.ring.shape && ([a.samples('rows').map(times), a.samples('columns')] as const);
  return BlockRows.ofElements(
    elements.withValues(elements.values.map(times)),
    samples,
    a.rows.isGuessed || a.columns.isGuessed,
  );
}

/** The identity with diagonal blocks of these sizes. */
export function identityBlocks<T>(ring: ResolvedRing<T>, sizes: Int32Array): BlockRows<T> {
  const scalars = ring.level?.isDeclared ? ring.level.scalars : (ring as ResolvedRing<unknown>);
  if (scalars.shape) {
    const area = sizes.reduce((sum, side) => sum + side * side, 0);
    checkEntryCount(ring, area, 'use smaller blocks');
    const all = identityOrder(sizes.length);
    return BlockRows.ofEntries(
      ring,
      all.length,
      all.length,
      all,
      all,
      Array.from(sizes, (side) => ring.one(side)),
    );
  }
  const size = checkSize(
    sizes.reduce((sum, side) => sum + side, 0),
    'The number of scalars',
  );
  const ones = zeroVector(scalars, checkEntryCount(scalars, size, 'use a smaller matrix'));
  for (let i = 0; i < size; i++) ones.set(i, scalars.one(1));
  const side = new Side(size, ring.shape && [startsOf(sizes)]);
  return new BlockRows(ring, new CompressedRows(diagonalPattern(size), ones, size, 'pattern'), side, side);
}

/** One matrix from a grid of them over one ring. Each row and each column of the grid has one that is not null. */
export function joinBlocks<T>(grid: readonly (readonly (BlockRows<T> | null)[])[]): BlockRows<T> {
  const inRow = grid.map((line) => line.find(Boolean)!);
  const inColumn = grid[0].map((_, q) => grid.find((line) => line[q])![q]!);
  const scalars = grid.map((line, p) =>
    line.map((block, q) => {
      if (!block) return null;
      naming(`Block (${p}, ${q})`, () => checkSides('join', block, 'rows', inRow[p], 'rows'));
      naming(`Block (${p}, ${q})`, () => checkSides('join', block, 'columns', inColumn[q], 'columns'));
      return block.scalars;
    }),
  );
  const [rows, columns] = [inRow.map(({ rows }) => rows), inColumn.map(({ columns }) => columns)];
  const sizesOf = (sides: Side[]) => sides.map(({ size }) => size);
  const joined = joinRows(inRow[0].scalars.ring, scalars, sizesOf(rows), sizesOf(columns));
  return new BlockRows(inRow[0].ring, joined.withoutZeros(true), Side.join(rows), Side.join(columns));
}

/** The transpose, or with `isConjugate` the adjoint. Each block is transposed too. */
export function transposeBlocks<T>(given: BlockRows<T>, isConjugate: boolean): BlockRows<T> {
  const { ring, scalars, rows, columns } = given;
  const transposed = ({ size, cuts, samples, isGuessed }: Side) =>
    new Side(
      size,
      cuts,
      samples?.map((sample) => scalars.ring.transpose(sample, isConjugate)),
      isGuessed,
    );
  return new BlockRows(ring, transposeRows(scalars, isConjugate), transposed(columns), transposed(rows));
}

/** A[rows, columns], in the orders given. */
export function pickBlocks<T>(a: BlockRows<T>, rows: Int32Array, columns: Int32Array): BlockRows<T> {
  const scalars = pickRows(a.scalars, a.rows.expand(rows), a.columns.expand(columns));
  return new BlockRows(a.ring, scalars.withoutZeros(true), a.rows.pick(rows), a.columns.pick(columns));
}

/** A square matrix with its elements in groups, each of which makes a row and a column of blocks of `ring`. */
export function groupBlocks<T, B>(
  a: BlockRows<T>,
  { members, start }: Grouping,
  ring: ResolvedRing<B>,
): BlockRows<B> {
  const { scalars, rows, columns } = members.every((p, k) => p === k) ? a : pickBlocks(a, members, members);
  return new BlockRows(ring, scalars.withoutZeros(true), rows.grouped(start), columns.grouped(start));
}
