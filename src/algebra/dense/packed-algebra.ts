// Arithmetic on packed blocks, whose shapes are known to fit.
import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import type { Kernels } from '../kernels/kernels.js';
import { COMPLEX, DOUBLE_DOUBLE, REAL } from '../kernels/numbers.js';
import { addDoubleDouble } from '../kernels/rounding-errors.js';
import { allocator, packedZeros } from './allocator.js';
import { type Packed, partsOf } from './block.js';
import { transfer, zeroRange } from './vector.js';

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
): void {
  if (a.format === DOUBLE_DOUBLE || a.format < REAL || x.columns > 1) {
    const all = Array.from({ length: x.columns }, (_, k) => k);
    scatter(y, packedProduct(null, isTransposed ? packedTranspose(a) : a, packedPick(x, columns, all), sign), rows, all);
    return;
  }
  // One vector reads each entry of A once, so copying A to the kernels would cost more than the arithmetic.
  const { data, offset, area } = a;
  const source = x.data, target = y.data, first = x.offset;
  const rowStep = isTransposed ? 1 : a.columns, step = isTransposed ? a.columns : 1;
  for (let i = 0; i < rows.length; i++) {
    let re = 0, im = 0, at = offset + i * rowStep;
    if (a.format === REAL) for (let j = 0; j < columns.length; j++, at += step) re += data[at] * source[first + columns[j]];
    else {
      for (let j = 0; j < columns.length; j++, at += step) {
        const xRe = source[first + columns[j]], xIm = source[first + x.rows + columns[j]];
        re += data[at] * xRe - data[at + area] * xIm;
        im += data[at] * xIm + data[at + area] * xRe;
      }
      target[y.offset + y.rows + rows[i]] += sign * im;
    }
    target[y.offset + rows[i]] += sign * re;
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
