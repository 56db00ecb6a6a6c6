// Selected inversion over any ring, from the root down. With G the inverse on a front's border, U = A⁻¹·B and
// L = C·A⁻¹:
//
//     Σ[A, border] = −U·G        Σ[border, A] = −G·L        Σ[A, A] = A⁻¹ + U·G·L
//
// The rows of Σ are the columns of J, and its columns are J's rows.
import { Meter, type ProgressCallback } from '../../core/progress.js';
import { frontCost } from '../ordering/supernodes.js';
import type { Blocks } from '../rings/blocks.js';
import { mulAdd } from '../rings/defaults.js';
import { borderPlaces, type Front, mark } from './factorize.js';

/** Σ on the rows and columns that a front eliminates. */
export interface Patch<B> {
  /** Σ[A, A] */
  readonly own: B;
  /** Σ[A, border] */
  readonly right: B;
  /** Σ[border, A] */
  readonly below: B;
}

/** The entry at these places among a front's columns and rows, of which one is among A's. */
export function readPatch<T, B>(
  blocks: Blocks<T, B>,
  { own, right, below }: Patch<B>,
  count: number,
  a: number,
  b: number,
): T | null {
  if (a >= count) return blocks.get(below, a - count, b);
  return b < count ? blocks.get(own, a, b) : blocks.get(right, a, b - count);
}

/** The diagonal of the inverse. `patches`, if given, receives each front's. */
export function invertLu<T, B>(
  fronts: readonly Front<B>[],
  blocks: Blocks<T, B>,
  size: number,
  onProgress?: ProgressCallback,
  patches?: Patch<B>[],
): (T | null)[] {
  const { ring } = blocks;
  const costOf = ({ count, rows }: Front<B>) => frontCost(count, rows.length - count);
  const meter = new Meter(
    'inversion',
    fronts.reduce((sum, front) => sum + costOf(front), 0),
    onProgress,
  );
  const diagonal = new Array<T | null>(size).fill(null);
  const [rowPlace, columnPlace] = [new Int32Array(size), new Int32Array(size)];
  const borders = new Array<B | undefined>(fronts.length).fill(undefined);

  for (let s = fronts.length - 1; s >= 0; s--) {
    const { count, rows, columns, children, inverse, out, into } = fronts[s];
    const border = borders[s];
    borders[s] = undefined;
    mark(rowPlace, rows);
    mark(columnPlace, columns);
    let whole = border ?? inverse;
    if (count > 0) {
      const right = border === undefined ? out : mulAdd(ring, null, out, border, -1);
      const below = border === undefined ? into : mulAdd(ring, null, border, into, -1);
      const patch = {
        own: border === undefined ? inverse : mulAdd(ring, inverse, right, into, -1),
        right,
        below,
      };
      if (patches) patches[s] = patch;
      // Σ[v, v] lies in the first front that eliminates row v or column v.
      for (let k = 0; k < count; k++) {
        if (rows[rowPlace[columns[k]]] === columns[k])
          diagonal[columns[k]] = readPatch(blocks, patch, count, k, rowPlace[columns[k]]);
        if (columnPlace[rows[k]] >= count && columns[columnPlace[rows[k]]] === rows[k])
          diagonal[rows[k]] = readPatch(blocks, patch, count, columnPlace[rows[k]], k);
      }
      if (border !== undefined && children.length > 0) {
        whole = blocks.zeros(rows.length, rows.length);
        blocks.place(whole, patch.own, 0, 0);
        blocks.place(whole, right, 0, count);
        blocks.place(whole, below, count, 0);
        blocks.place(whole, border, count, count);
        ring.recycle?.(border);
      }
      if (border !== undefined && !patches)
        for (const part of [patch.own, right, below]) ring.recycle?.(part);
    }
    for (const index of children) {
      const child = fronts[index];
      borders[index] = blocks.pick(
        whole,
        borderPlaces(columnPlace, child.columns, child.count),
        borderPlaces(rowPlace, child.rows, child.count),
      );
    }
    if (border !== undefined) ring.recycle?.(whole);
    meter.add(costOf(fronts[s]));
  }
  meter.finish();
  return diagonal;
}
