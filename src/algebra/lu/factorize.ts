// The multifrontal method over any ring. A front is [A B; C D], with A on the variables that it eliminates. It keeps
// A⁻¹, A⁻¹·B and C·A⁻¹, and passes D − C·A⁻¹·B up. A row with no acceptable pivot goes up too, with a column.
import { FailedPivot } from '../../core/errors.js';
import { Meter } from '../../core/progress.js';
import { NONE } from '../graph/adjacency.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import { rescale, type Scales } from '../numerics/scaling.js';
import { frontCost, totalCost } from '../ordering/supernodes.js';
import type { Blocks, Elimination } from '../rings/blocks.js';
import { type AnalysisOptions, checkFactorBytes, type LuAnalysis } from './analysis.js';

/** What is kept of a front. Its first `count` rows and columns are A's, and the rest are its border. */
export interface Front<B> extends Pick<Elimination<B>, 'count' | 'pivots' | 'inverse' | 'out' | 'into'> {
  /** The caller's indices. */
  readonly rows: number[];
  readonly columns: number[];
  readonly children: number[];
}

export interface FactorizeOptions extends AnalysisOptions {
  readonly threshold: number;
}

/** Sets `placeOf` to each index's place in `list`. */
export function mark(placeOf: Int32Array, list: readonly number[]): void {
  for (let k = 0; k < list.length; k++) placeOf[list[k]] = k;
}

/** The places of the border of a front in its parent, whose lists are marked. */
export function borderPlaces(placeOf: Int32Array, list: readonly number[], count: number): number[] {
  const places: number[] = [];
  for (let k = count; k < list.length; k++) places.push(placeOf[list[k]]);
  return places;
}

/** Puts the candidates in the order of their elimination. */
function reorder(list: number[], order: readonly number[]): number[] {
  const before = list.slice(0, order.length);
  for (let k = 0; k < order.length; k++) list[k] = before[order[k]];
  return list;
}

/** The fronts of R·J·C, children first. */
export function factorizeLu<T, B>(
  matrix: RingMatrix<T>,
  { rowScale, columnScale }: Scales,
  analysis: LuAnalysis,
  blocks: Blocks<T, B>,
  options: FactorizeOptions,
): Front<B>[] | FailedPivot {
  const { ring, size, pattern, values } = matrix;
  const { columnOfRow, entries, rowOfSlot } = analysis;
  const { count, order, firstColumn, boundary, boundaryStart, boundarySize, parent } = analysis.fronts;
  const meter = new Meter('factorization', totalCost(analysis.fronts), options.onProgress);
  const [rowPlace, columnPlace] = [new Int32Array(size), new Int32Array(size)];
  const fronts: Front<B>[] = [];
  // The fronts whose parents are still to come. In a postorder, the children of the next are on top.
  const waiting: { readonly index: number; readonly complement: B }[] = [];
  let kept = 0;

  for (let s = 0; s < count; s++) {
    let first = waiting.length;
    while (first > 0 && parent[waiting[first - 1].index] === s) first--;
    const children = waiting.splice(first);
    const [rows, columns]: number[][] = [[], []];
    const addVertex = (v: number) => {
      rows.push(v);
      columns.push(columnOfRow[v]);
    };
    for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++) addVertex(order[j]);
    for (const { index } of children) {
      const child = fronts[index];
      for (let k = child.count; k < child.rows.length - boundarySize[index]; k++) {
        rows.push(child.rows[k]);
        columns.push(child.columns[k]);
      }
    }
    const candidates = rows.length;
    for (let at = boundaryStart[s]; at < boundaryStart[s + 1]; at++) addVertex(order[boundary[at]]);
    if (candidates > firstColumn[s + 1] - firstColumn[s]) checkFactorBytes(kept + rows.length ** 2, options);
    mark(rowPlace, rows);
    mark(columnPlace, columns);

    const {
      rowOrder,
      columnOrder,
      complement,
      count: done,
      pivots,
      inverse,
      out,
      into,
    } = blocks.eliminate(rows.length, candidates, options.threshold, (front) => {
      for (let k = entries.start[s]; k < entries.start[s + 1]; k++) {
        const at = entries.order[k];
        const i = rowOfSlot[at];
        const j = pattern.neighbors[at];
        blocks.addEntry(
          front,
          rowPlace[i],
          columnPlace[j],
          rescale(ring, values[at], rowScale[i], columnScale[j]),
        );
      }
      for (const { index, complement } of children) {
        const child = fronts[index];
        blocks.scatter(
          front,
          complement,
          borderPlaces(rowPlace, child.rows, child.count),
          borderPlaces(columnPlace, child.columns, child.count),
        );
      }
    });
    for (const child of children) blocks.ring.recycle?.(child.complement);
    fronts.push({
      count: done,
      pivots,
      inverse,
      out,
      into,
      rows: reorder(rows, rowOrder),
      columns: reorder(columns, columnOrder),
      children: children.map(({ index }) => index),
    });
    if (parent[s] !== NONE) waiting.push({ index: s, complement });
    else if (done < candidates) return new FailedPivot(columns[done]);
    kept += done * (2 * rows.length - done);
    meter.add(frontCost(firstColumn[s + 1] - firstColumn[s], boundarySize[s]));
  }
  meter.finish();
  return fronts;
}
