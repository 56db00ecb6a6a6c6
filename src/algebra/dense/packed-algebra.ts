// Arithmetic on packed blocks, whose shapes are known to fit.
import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import type { Kernels } from '../kernels/kernels.js';
import { COMPLEX, DOUBLE_DOUBLE, REAL } from '../kernels/numbers.js';
import { addDoubleDouble } from '../kernels/rounding-errors.js';
import { allocator, packedZeros } from './allocator.js';
import { type Packed, partsOf } from './block.js';
import { transfer, workspace, zeroRange } from './vector.js';

/** Copies a block to the heap, with its second part `gap` further on. */
export function load(
  { heap }: Kernels,
  at: number,
  gap: number,
  { format, data, offset, area }: Packed,
): void {
  transfer(heap, at, data, offset, area);
  if (partsOf(format) > 1) transfer(heap, at + gap, data, offset + area, area);
}

/** A copy of the block on the heap whose rows are `stride` apart. */
export function store(
  { heap }: Kernels,
  at: number,
  gap: number,
  format: number,
  rows: number,
  columns: number,
  stride = columns,
): Packed {
  const block = allocator.block(format, rows, columns, false);
  const { data, offset, area, parts } = block;
  for (let part = 0; part < parts; part++, at += gap) {
    if (stride === columns) transfer(data, offset + part * area, heap, at, area);
    else
      for (let i = 0; i < rows; i++)
        transfer(data, offset + part * area + i * columns, heap, at + i * stride, columns);
  }
  return block;
}

/** Kernels with `gap` doubles for each part of the numbers. */
export function acquireFor(format: number, gap: number, backend?: Backend): Kernels {
  const kernels = heaps.acquire(partsOf(format) * gap, backend);
  kernels.setFormat(format, gap);
  return kernels;
}

/** C + sign·A·B, where a null C is zero. */
export function packedProduct(
  c: Packed | null,
  a: Packed,
  b: Packed,
  sign: number,
  backend?: Backend,
): Packed {
  const { format, rows, columns: terms } = a;
  const { columns } = b;
  const gap = rows * columns + a.area + b.area;
  const kernels = acquireFor(format, gap, backend);
  try {
    const { heap, start } = kernels;
    const left = start + rows * columns;
    if (c) load(kernels, start, gap, c);
    else for (let part = 0; part < a.parts; part++) zeroRange(heap, start + part * gap, rows * columns);
    load(kernels, left, gap, a);
    load(kernels, left + a.area, gap, b);
    kernels.addProduct(rows, columns, terms, sign, start, columns, left, terms, left + a.area, columns);
    return store(kernels, start, gap, format, rows, columns);
  } finally {
    heaps.release(kernels);
  }
}

/** Adds the number (first, second) to the one whose parts lie at `at` and `gap` further on. */
export function addNumber(
  format: number,
  data: Float64Array,
  at: number,
  gap: number,
  first: number,
  second: number,
): void {
  if (format === DOUBLE_DOUBLE) return addDoubleDouble(data, at, data, at + gap, first, second);
  const sum = data[at] + first;
  data[at] = format < REAL ? sum - format * Math.round(sum / format) : sum;
  if (format === COMPLEX) data[at + gap] += second;
}

/** A[rows, columns] += block */
export function scatter(a: Packed, block: Packed, rows: ArrayLike<number>, columns: ArrayLike<number>): void {
  const { format, data, area } = block;
  const [target, gap] = [a.data, a.area];
  for (let i = 0, from = block.offset; i < block.rows; i++) {
    const row = a.offset + rows[i] * a.columns;
    if (format === REAL) for (let j = 0; j < block.columns; j++) target[row + columns[j]] += data[from++];
    else if (format < REAL)
      for (let j = 0; j < block.columns; j++) addNumber(format, target, row + columns[j], 0, data[from++], 0);
    else
      for (let j = 0; j < block.columns; j++, from++)
        addNumber(format, target, row + columns[j], gap, data[from], data[from + area]);
  }
}

/** Y[rows] += sign·A·X[columns], or the same with Aᵀ. */
// prettier-ignore
export function addProductAt(
  y: Packed, rows: ArrayLike<number>, sign: number, a: Packed, x: Packed, columns: ArrayLike<number>, isTransposed: boolean,
  backend?: Backend,
): void {
  if (a.format === DOUBLE_DOUBLE || a.format < REAL || x.columns > 1) {
    const all = Array.from({ length: x.columns }, (_, k) => k);
    scatter(y, packedProduct(null, isTransposed ? packedTranspose(a) : a, packedPick(x, columns, all), sign, backend), rows, all);
    return;
  }
  // One vector reads each entry of A once, so copying A to the kernels would cost more than the arithmetic.
  const { data, offset, area } = a;
  const height = rows.length, width = columns.length, parts = a.parts;
  const room = workspace(0, 2 * (height + width)), sums = 2 * width;
  for (let part = 0; part < parts; part++) {
    for (let j = 0, first = x.offset + part * x.rows; j < width; j++) room[part * width + j] = x.data[first + columns[j]];
    zeroRange(room, sums + part * height, height);
  }
  const addReal = isTransposed ? addTransposedProduct : addPlainProduct;
  addReal(room, sums, height, 1, data, offset, 0, width);
  if (parts > 1) {
    addReal(room, sums, height, -1, data, offset + area, width, width);
    addReal(room, sums + height, height, 1, data, offset, width, width);
    addReal(room, sums + height, height, 1, data, offset + area, 0, width);
  }
  for (let part = 0; part < parts; part++)
    for (let i = 0, first = y.offset + part * y.rows; i < height; i++) y.data[first + rows[i]] += sign * room[sums + part * height + i];
}

/** y += sign·A·x for a real A at `a`, where y and x lie in `room`. Two rows at a time share each load of x. */
// prettier-ignore
function addPlainProduct(room: Float64Array, y: number, height: number, sign: number, data: Float64Array, a: number, x: number, width: number): void {
  for (let i = 0; i < height; i += 2, a += 2 * width) {
    const below = i + 1 < height ? width : 0;
    let first = 0, second = 0;
    for (let j = 0; j < width; j++) {
      first += data[a + j] * room[x + j];
      second += data[a + below + j] * room[x + j];
    }
    room[y + i] += sign * first;
    if (i + 1 < height) room[y + i + 1] += sign * second;
  }
}

/** The same with Aᵀ, which is read row by row as it lies. */
// prettier-ignore
function addTransposedProduct(room: Float64Array, y: number, height: number, sign: number, data: Float64Array, a: number, x: number, width: number): void {
  for (let j = 0; j < width; j++, a += height) {
    const factor = sign * room[x + j];
    if (factor !== 0) for (let i = 0; i < height; i++) room[y + i] += factor * data[a + i];
  }
}

/** A[rows, columns] */
export function packedPick(a: Packed, rows: ArrayLike<number>, columns: ArrayLike<number>): Packed {
  const picked = allocator.block(a.format, rows.length, columns.length, false);
  const [source, target] = [a.data, picked.data];
  for (let part = 0, to = picked.offset; part < a.parts; part++) {
    for (let i = 0; i < rows.length; i++) {
      const row = a.offset + part * a.area + rows[i] * a.columns;
      for (let j = 0; j < columns.length; j++) target[to++] = source[row + columns[j]];
    }
  }
  return picked;
}

/** Writes `block` into A with its corner at (row, column). */
export function packedPlace(a: Packed, block: Packed, row: number, column: number): void {
  const { rows, columns } = block;
  for (let part = 0, from = block.offset; part < a.parts; part++)
    for (let i = 0; i < rows; i++, from += columns)
      transfer(a.data, a.offset + part * a.area + (row + i) * a.columns + column, block.data, from, columns);
}

export function packedTranspose(a: Packed): Packed {
  const { rows, columns, data } = a;
  const turned = packedZeros(a.format, columns, rows);
  for (let part = 0, from = a.offset; part < a.parts; part++)
    for (let i = 0, to = turned.offset + part * a.area; i < rows; i++, to++)
      for (let j = 0; j < columns; j++) turned.data[to + j * rows] = data[from++];
  return turned;
}

/** Exact if `factor` is a power of two or its negative. */
export function packedScale(a: Packed, factor: number): Packed {
  const scaled = packedZeros(a.format, a.rows, a.columns);
  // Adding 0 turns −0 into 0.
  for (let k = a.parts * a.area - 1; k >= 0; k--)
    scaled.data[scaled.offset + k] = factor * a.data[a.offset + k] + 0;
  return scaled;
}

/** A + sign·B */
export function packedSum(a: Packed, b: Packed, sign = 1): Packed {
  const sum = packedScale(a, 1);
  const { format, area, data, offset } = b;
  for (let k = 0; k < area; k++)
    addNumber(
      format,
      sum.data,
      sum.offset + k,
      area,
      sign * data[offset + k],
      b.parts === 1 ? 0 : sign * data[offset + area + k],
    );
  return sum;
}

/** The largest magnitude of any part, or NaN if there is one. */
export function packedNorm({ data, offset, area, parts }: Packed): number {
  let largest = 0;
  for (let at = offset, end = offset + parts * area; at < end; at++) {
    const magnitude = Math.abs(data[at]);
    if (magnitude <= largest) continue;
    if (Number.isNaN(magnitude)) return NaN;
    largest = magnitude;
  }
  return largest;
}

/** A ← diag(rowFactors)·A·diag(columnFactors), for powers of two. */
export function rescaleInPlace(
  a: Packed,
  rowFactors?: ArrayLike<number>,
  columnFactors?: ArrayLike<number>,
): Packed {
  for (let part = 0, at = a.offset; part < a.parts; part++)
    for (let i = 0; i < a.rows; i++)
      for (let j = 0; j < a.columns; j++, at++)
        a.data[at] = a.data[at] * (rowFactors?.[i] ?? 1) * (columnFactors?.[j] ?? 1);
  return a;
}
