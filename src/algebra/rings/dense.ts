// The packed blocks in the forms that users pass and get: one ml-matrix matrix for each part of the numbers.
import type { AbstractMatrix } from 'ml-matrix';
import { checkNoOverflow, checkSize } from '../../core/arguments.js';
import { tabulate } from '../../core/lists.js';
import { pack } from '../dense/allocator.js';
import { Block, buildBlock, Packed } from '../dense/block.js';
import type { Quotients } from '../dense/divide.js';
import { copyBlock, type DenseLike, denseSource } from '../dense/ml-matrix.js';
import { packedNorm, packedPlace } from '../dense/packed-algebra.js';
import { maxNorm } from '../dense/vector.js';
import { COMPLEX, DOUBLE_DOUBLE, REAL } from '../kernels/numbers.js';
import { BYTES, checkTable } from '../kernels/object-heap.js';
import { checkFit, checkSquareBlock } from './checks.js';
import { complexRing } from './complex.js';
import { doubleDoubleRing } from './double-double.js';
import { packedRing } from './packed.js';
import { realRing } from './real.js';
import { builtIn, type LenientRing, type Ring } from './ring.js';

/**
 * The complex matrix re + i·im.
 * @category Rings
 */
export interface ComplexBlock<Part = AbstractMatrix> {
  /** The real part. */
  readonly re: Part;
  /** The imaginary part. */
  readonly im: Part;
}

/**
 * The matrix hi + lo of double-double numbers.
 * @category Rings
 */
export interface DoubleDoubleBlock<Part = AbstractMatrix> {
  /** The first 16 digits of each entry. */
  readonly hi: Part;
  /** The next 16. */
  readonly lo: Part;
}

const shape = (a: { rows: number; columns: number }) => [a.rows, a.columns] as const;

function joinBlocks(grid: Block[][]): Block {
  const joined = new Block(
    grid.reduce((total, line) => total + line[0].rows, 0),
    grid[0].reduce((total, block) => total + block.columns, 0),
  );
  for (let p = 0, row = 0; p < grid.length; row += grid[p++][0].rows)
    for (let q = 0, column = 0; q < grid[p].length; column += grid[p][q++].columns)
      packedPlace(joined, grid[p][q], row, column);
  return joined;
}

function ringOfParts<T extends Like, Like>(
  name: string,
  { format, scalars, keys }: { format: number; scalars: Ring<unknown>; keys?: readonly [string, string] },
  partsOf: (a: Like) => DenseLike[],
  build: (parts: Block[]) => T,
): LenientRing<T, Like> {
  const ring = packedRing(format);
  const flat = (a: Like) =>
    partsOf(a).map((part) => (part instanceof Block ? part : copyBlock(part, 'The block')));
  const paired = ([first, second]: Block[]) => {
    if (second)
      checkFit(
        first.rows === second.rows && first.columns === second.columns,
        'pair',
        shape(first),
        shape(second),
      );
    return pack(format, first, second);
  };
  const packed = (a: Like) => paired(flat(a));
  const unpacked = (a: Packed) => {
    // The kernels cannot split a double-double beyond 1e300, and leave NaN.
    if (format === DOUBLE_DOUBLE) checkNoOverflow([packedNorm(a)]);
    return build(format === REAL ? [a.part(0)] : [a.part(0), a.part(1)]);
  };
  const mulAdd = (c: Packed | null, a: Packed, b: Packed, sign: 1 | -1) => {
    checkFit(a.columns === b.rows, 'multiply', shape(a), shape(b));
    if (c) checkFit(c.rows === a.rows && c.columns === b.columns, 'add', shape(c), [a.rows, b.columns]);
    return unpacked(ring.mulAdd(c, a, b, sign));
  };
  const divide = (a: Packed, b: Packed | null, c: Packed | null): Quotients<T> => {
    checkSquareBlock(shape(a));
    if (b) checkFit(b.rows === a.rows, 'divide', shape(a), shape(b));
    if (c) checkFit(c.columns === a.rows, 'divide', shape(c), shape(a));
    const [inverse, left, right] = ring.divide(a, b, c);
    return [unpacked(inverse), left && unpacked(left), right && unpacked(right)];
  };
  const operations = {
    zero: (rows: number, columns: number) =>
      unpacked(ring.zero(checkSize(rows, 'rows'), checkSize(columns, 'columns'))),
    one: (size: number) => unpacked(ring.one(checkSize(size, 'size'))),
    add(a: Like, b: Like) {
      const [left, right] = [packed(a), packed(b)];
      checkFit(left.rows === right.rows && left.columns === right.columns, 'add', shape(left), shape(right));
      return unpacked(ring.add(left, right));
    },
    neg: (a: Like) => unpacked(ring.neg(packed(a))),
    mul: (a: Like, b: Like) => mulAdd(null, packed(a), packed(b), 1),
    inv: (a: Like) => divide(packed(a), null, null)[0],
    isZero: (a: Like) => flat(a).every(({ data }) => data.every((value) => value === 0)),
    shape: (a: Like) => shape(denseSource(partsOf(a)[0], 'The block')),
    norm: (a: Like) => Math.max(...flat(a).map(({ data }) => maxNorm(data))),
    copy(a: Like) {
      const parts = partsOf(a).map((part) => copyBlock(part, 'The block'));
      return parts.length > 1
        ? unpacked(ring.add(paired(parts), ring.zero(...shape(parts[0]))))
        : build(parts);
    },
    mulAdd: (c: Like | null, a: Like, b: Like, sign: 1 | -1) =>
      mulAdd(c ? packed(c) : null, packed(a), packed(b), sign),
    divide: (a: Like, b: Like | null, c: Like | null) =>
      divide(packed(a), b ? packed(b) : null, c ? packed(c) : null),
    join: (grid: T[][]) =>
      build(partsOf(grid[0][0]).map((_, k) => joinBlocks(grid.map((line) => line.map((a) => flat(a)[k]))))),
    slice: (a: T, row: number, column: number, rows: number, columns: number) =>
      build(flat(a).map((part) => buildBlock(rows, columns, (i, j) => part.get(row + i, column + j)))),
    scale(a: T, factor: number) {
      const block = packed(a);
      const row = new Packed(format, 1, block.area, block.data, block.offset);
      const { data, offset } = ring.mul(pack(format, new Block(1, 1, Float64Array.of(factor))), row);
      return unpacked(new Packed(format, block.rows, block.columns, data, offset));
    },
    epsilon: ring.epsilon,
    toRows(a: T): unknown[][] {
      const [first, second] = flat(a);
      checkTable(first.rows, first.columns, keys ? BYTES.object + 2 * BYTES.slot : 0, 'use smaller blocks');
      return tabulate(first.rows, first.columns, (i, j) =>
        keys ? { [keys[0]]: first.get(i, j), [keys[1]]: second.get(i, j) } : first.get(i, j),
      );
    },
    fromRows(rows: unknown[][]) {
      const part = (read: (scalar: unknown) => number) =>
        buildBlock(rows.length, rows[0]?.length ?? 0, (i, j) => read(rows[i][j]));
      return build(
        keys ? keys.map((key) => part((scalar) => (scalar as Record<string, number>)[key])) : [part(Number)],
      );
    },
  };
  return builtIn({ name, scalars, typedBlocks: { split: flat, join: build } }, operations);
}

/**
 * Real blocks of any shape on the SIMD kernels. They go in as ml-matrix matrices or arrays of rows, and come out as
 * the former. `inv` pivots, and refuses a block that is singular up to rounding.
 * @category Rings
 */
export const denseRing: LenientRing<AbstractMatrix, DenseLike> = /* @__PURE__ */ ringOfParts<
  AbstractMatrix,
  DenseLike
>(
  'denseRing',
  { format: REAL, scalars: realRing },
  (a) => [a],
  ([a]) => a,
);

/**
 * Complex blocks `{ re, im }`, each part as for {@link denseRing}.
 *
 * @example
 * ```js
 * import { complexDenseRing } from 'pathsum';
 *
 * complexDenseRing.inv({ re: [[1, 0], [0, 0]], im: [[0, 1], [0, 2]] }).re.to2DArray(); // → [[1, -0.5], [0, 0]]
 * ```
 * @category Rings
 */
export const complexDenseRing: LenientRing<
  ComplexBlock,
  ComplexBlock<DenseLike>
> = /* @__PURE__ */ ringOfParts<ComplexBlock, ComplexBlock<DenseLike>>(
  'complexDenseRing',
  { format: COMPLEX, scalars: complexRing, keys: ['re', 'im'] },
  (a) => [a?.re, a?.im],
  ([re, im]) => ({ re, im }),
);

/**
 * Double-double blocks `{ hi, lo }`, each part as for {@link denseRing}. Entries beyond 1e300 are refused.
 * @category Rings
 */
export const doubleDoubleDenseRing: LenientRing<
  DoubleDoubleBlock,
  DoubleDoubleBlock<DenseLike>
> = /* @__PURE__ */ ringOfParts<DoubleDoubleBlock, DoubleDoubleBlock<DenseLike>>(
  'doubleDoubleDenseRing',
  { format: DOUBLE_DOUBLE, scalars: doubleDoubleRing, keys: ['hi', 'lo'] },
  (a) => [a?.hi, a?.lo],
  ([hi, lo]) => ({ hi, lo }),
);
