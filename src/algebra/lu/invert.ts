// Selected inversion over any ring, from the root down. With G the inverse on a front's border, U = A⁻¹·B and
// L = C·A⁻¹:
//
//     Σ[A, border] = −U·G        Σ[border, A] = −G·L        Σ[A, A] = A⁻¹ + U·G·L
//
// The rows of Σ are the columns of J, and its columns are J's rows.
import { gatherList } from '../../core/lists.js';
import { Meter } from '../../core/progress.js';
import { frontCost } from '../ordering/supernodes.js';
import type { Blocks, Scalars } from '../rings/blocks.js';
import { type Front, type LuParts, mark } from './factorize.js';

/** Σ on the rows and columns that a front eliminates. */
export interface InversePanel<B> {
  /** Σ[A, A] */
  readonly corner: B;
  /** Σ[A, border] */
  readonly right: B;
  /** Σ[border, A] */
  readonly below: B;
}

/** Copies the entry at a column and a row of a front, of which one is among the `count` of A, to `target[at]`. */
export function copyFromPanel<T, B>(
  blocks: Blocks<T, B>,
  target: Scalars<T>,
  at: number,
  { corner, right, below }: InversePanel<B>,
  count: number,
  { column, row }: { readonly column: number; readonly row: number },
): void {
  if (column >= count) blocks.copyTo(target, at, below, column - count, row);
  else if (row >= count) blocks.copyTo(target, at, right, column, row - count);
  else blocks.copyTo(target, at, corner, column, row);
}

/** Shows each front's panel to `visit`, which returns whether it keeps it. Only what is still needed stays in memory. */
export function invertLu<T, B>(
  { tree: { fronts }, blocks, analysis, options }: LuParts<T, B>,
  visit: (s: number, panel: InversePanel<B>) => boolean,
): void {
  const { ring } = blocks;
  const costOf = (front?: Front<B>) => (front ? frontCost(front.rows.length, front.borderRows.length) : 0);
  const meter = new Meter(
    'inversion',
    fronts.reduce((sum, front) => sum + costOf(front), 0),
    options.onProgress,
  );
  const [rowPlace, columnPlace] = [0, 1].map(() => new Int32Array(analysis.pattern.size));
  const borders = new Array<B | undefined>(fronts.length).fill(undefined);

  for (let s = fronts.length - 1; s >= 0; s--) {
    const front = fronts[s];
    if (!front) continue;
    const { rows, columns, borderRows, borderColumns, children } = front;
    const [inverse, upper, lower] = blocks.quotients(front);
    const count = rows.length;
    // Where variables are kept, this is the inverse of the eliminated part, which is zero on them.
    const border =
      borders[s] ?? (borderRows.length > 0 ? blocks.zeros(borderRows.length, borderRows.length) : undefined);
    borders[s] = undefined;
    let whole = border ?? inverse;
    if (border === undefined) visit(s, { corner: inverse, right: upper, below: lower });
    else if (count > 0) {
      const right = ring.mulAdd(null, upper, border, -1);
      const panel = {
        corner: ring.mulAdd(inverse, right, lower, -1),
        right,
        below: ring.mulAdd(null, border, lower, -1),
      };
      if (children.length > 0) {
        whole = blocks.zeros(count + borderRows.length, count + borderRows.length);
        blocks.place(whole, panel.corner, 0, 0);
        blocks.place(whole, right, 0, count);
        blocks.place(whole, panel.below, count, 0);
        blocks.place(whole, border, count, count);
        ring.recycle(border);
      }
      for (const part of [inverse, upper, lower]) ring.recycle(part);
      if (!visit(s, panel)) for (const part of [panel.corner, right, panel.below]) ring.recycle(part);
    }
    if (children.length > 0) {
      mark(rowPlace, rows);
      mark(rowPlace, borderRows, count);
      mark(columnPlace, columns);
      mark(columnPlace, borderColumns, count);
    }
    for (const child of children)
      borders[child] = blocks.pick(
        whole,
        gatherList(columnPlace, fronts[child]!.borderColumns),
        gatherList(rowPlace, fronts[child]!.borderRows),
      );
    if (border !== undefined) ring.recycle(whole);
    meter.add(costOf(front));
  }
  meter.finish();
}
