// Elements of a ring to the scalars that they are stored as, and back. Those lie row after row, `stride` apart, in a vector.
import { tabulate } from '../../core/lists.js';
import { Block } from '../dense/block.js';
import { transfer } from '../dense/vector.js';
import { checkTable } from '../kernels/object-heap.js';
import { bytesOfZero, type ResolvedRing } from '../rings/resolved.js';
import { scalarRowsOf } from '../rings/scalars.js';
import type { Side } from './side.js';
import type { Vector } from './vector.js';

/** Where the scalars of an element lie. */
export interface Window {
  readonly values: Vector<unknown>;
  readonly at: number;
  readonly stride: number;
}

/** Writes the scalars of an element. It returns false, with some of them written, unless there are `rows`×`columns`. */
export function writeElement<T>(
  ring: ResolvedRing<T>,
  depth: number,
  element: T,
  { values, at, stride }: Window,
  rows: number,
  columns: number,
): boolean {
  if (depth === 0) {
    values.set(at, element);
    return true;
  }
  if (ring.typedBlocks) {
    const parts = ring.typedBlocks.split(element);
    if (parts[0].rows !== rows || parts[0].columns !== columns) return false;
    for (let k = 0; k < parts.length; k++)
      for (let i = 0; i < rows; i++)
        transfer(values.parts![k], at + i * stride, parts[k].data, i * columns, columns);
    return true;
  }
  const lines = scalarRowsOf(ring, element, depth);
  if (lines.length !== rows || lines.some(({ length }) => length !== columns)) return false;
  lines.forEach((line, i) => line.forEach((scalar, j) => values.set(at + i * stride + j, scalar)));
  return true;
}

/** A block of fewer entries than this cannot fill any heap, so it is not measured. */
const SMALL_BLOCK = 1000;

/** Element (p, q) of a matrix with these sides, which shares no memory with the scalars that it is made of. */
export function readElement<T>(
  ring: ResolvedRing<T>,
  rows: Side,
  columns: Side,
  p: number,
  q: number,
  { values, at, stride }: Window,
): T {
  const [top, left, height, width] = [rows.first(p), columns.first(q), rows.sizeOf(p), columns.sizeOf(q)];
  if (ring.typedBlocks) {
    const parts = values.parts!.map((part) => {
      const block = new Block(height, width);
      for (let i = 0; i < height; i++) transfer(block.data, i * width, part, at + i * stride, width);
      return block;
    });
    return ring.typedBlocks.join(parts);
  }
  const scalars = values.ring;
  if (height * width > SMALL_BLOCK) checkTable(height, width, bytesOfZero(scalars), 'use smaller blocks');
  function build({ level }: ResolvedRing<unknown>, depth: number, i: number, j: number): unknown {
    if (depth < rows.cuts.length) {
      const [down, across] = [rows.cuts[depth], columns.cuts[depth]];
      const entry = (a: number, b: number) => build(level!.scalars, depth + 1, down[i] + a, across[j] + b);
      return level!.fromRows(tabulate(down[i + 1] - down[i], across[j + 1] - across[j], entry));
    }
    const value = values.get(at + (i - top) * stride + j - left);
    return value === null ? zeroAt(scalars, rows, columns, i, j) : scalars.copy(value);
  }
  return build(ring, 0, p, q) as T;
}

/** The scalar zero in row i and column j. */
export function zeroAt<S>(scalars: ResolvedRing<S>, rows: Side, columns: Side, i: number, j: number): S {
  return rows.samples ? scalars.zeroLike(rows.samples[i] as S, columns.samples![j] as S) : scalars.zero(1, 1);
}
