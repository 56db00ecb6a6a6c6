// The multifrontal method over any ring. A front is [A B; C D], with A on the variables that it eliminates. It keeps the
// factors of A = L·U, with L⁻¹·B and C·U⁻¹, and passes D − C·A⁻¹·B up. A row with no acceptable pivot is delayed: it goes
// up too, with a column.
import { FailedPivot } from '../../core/errors.js';
import { gatherList } from '../../core/lists.js';
import { Meter } from '../../core/progress.js';
import { identityOrder, NONE } from '../graph/adjacency.js';
import { ON_DIAGONAL } from '../kernels/pivoting.js';
import type { Scales } from '../numerics/scaling.js';
import { frontCost, totalCost } from '../ordering/supernodes.js';
import { type Blocks, type FrontFactors, type PivotRule, wholeSquare } from '../rings/blocks.js';
import { tryInverse } from '../rings/elimination.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { checkFactorBytes, type EliminationOptions, type LuAnalysis, plannedEntries } from './analysis.js';

/** What is kept of a front, in the caller's indices. */
export interface Front<B> extends FrontFactors<B> {
  /** One row, whose product is det A. */
  readonly pivots: B;
  /** Those of A. */
  readonly rows: number[];
  readonly columns: number[];
  /** Those of D: first the delayed ones, and then the planned boundary. */
  readonly borderRows: number[];
  readonly borderColumns: number[];
  readonly children: number[];
}

/** The entries that are stored, the operations that made them, and how often a pivot was delayed. */
export interface Counts {
  entries: number;
  flops: number;
  delays: number;
}

/** Counts a front with this many pivots, whose border was planned to have `boundary` rows. */
export function addFront(counts: Counts, pivots: number, border: number, boundary: number): void {
  counts.entries += pivots * (pivots + 2 * border);
  counts.flops += 2 * pivots * (pivots + border) ** 2;
  counts.delays += border - boundary;
}

/** The numbers of a factorization of R·J·C. */
export interface FrontTree<T, B> {
  /** Children first. A diagonal block of one entry has no front, which would cost far more than the entry. */
  readonly fronts: readonly (Front<B> | undefined)[];
  /** For such a block, by its row, the inverse of its entry. */
  readonly reciprocals: readonly T[];
  /** The Schur complement that the top front of a tree leaves, if any: on kept variables, or on those with no pivot. */
  readonly remainders: ReadonlyMap<number, B>;
  readonly counts: Readonly<Counts>;
  /** The first variable that had no pivot in the top front of its tree. */
  readonly failure?: FailedPivot;
  /** Whether the elimination ended early: at a `failure` after which nothing more could be learned, or else by giving up. */
  readonly isUnfinished: boolean;
}

/** Sets `placeOf` to each index's place in `list`, counted from `first`. */
export function mark(placeOf: Int32Array, list: readonly number[], first = 0): void {
  for (let k = 0; k < list.length; k++) placeOf[list[k]] = first + k;
}

/** The list with its candidates in the order of their elimination, cut after the pivots. */
function split(list: number[], order: readonly number[], count: number): [number[], number[]] {
  const before = list.slice(0, order.length);
  for (let k = 0; k < order.length; k++) list[k] = before[order[k]];
  return [list.slice(0, count), list.slice(count)];
}

export function factorizeLu<T, B>(
  { ring, size, pattern, values }: CompressedRows<T>,
  analysis: LuAnalysis,
  blocks: Blocks<T, B>,
  options: EliminationOptions & PivotRule,
): FrontTree<T, B> {
  const { columnOfRow, vertexOfColumn, componentOf, entries, rowOfSlot, count } = analysis;
  const { order, firstColumn, boundary, boundaryStart, boundarySize, parent } = analysis.fronts;
  const { threshold, search } = options;
  const meter = new Meter('factorization', totalCost(analysis.fronts), options.onProgress);
  const [rowPlace, columnPlace] = [new Int32Array(size), new Int32Array(size)];
  const [fronts, reciprocals] = [new Array<Front<B> | undefined>(count), new Array<T>(size)];
  const remainders = new Map<number, B>();
  // The fronts whose parents are still to come. In a postorder, the children of the next are on top.
  const waiting: { readonly index: number; readonly complement: B }[] = [];
  const { nilpotency = Infinity } = ring;
  const counts = { entries: 0, flops: 0, delays: 0 };
  let failure: FailedPivot | undefined;
  const unfinished = (reason?: FailedPivot) => ({
    fronts,
    reciprocals,
    remainders,
    counts,
    failure: reason,
    isUnfinished: true,
  });

  const { maxEntries = Infinity } = options;
  if (plannedEntries(analysis.plan) > maxEntries) return unfinished();
  checkFactorBytes(plannedEntries(analysis.plan), blocks, options);

  function assemble(front: B, s: number, children: typeof waiting): void {
    for (let k = entries.start[s]; k < entries.start[s + 1]; k++) {
      const at = entries.order[k];
      blocks.addFrom(front, rowPlace[rowOfSlot[at]], columnPlace[pattern.neighbors[at]], values, at);
    }
    for (const { index, complement } of children) {
      const { borderRows, borderColumns } = fronts[index]!;
      blocks.scatter(
        front,
        complement,
        gatherList(rowPlace, borderRows),
        gatherList(columnPlace, borderColumns),
      );
      blocks.ring.recycle(complement);
    }
  }

  for (let s = 0; s < count; s++) {
    const planned = firstColumn[s + 1] - firstColumn[s];
    meter.add(frontCost(planned, boundarySize[s]));
    let first = waiting.length;
    while (first > 0 && parent[waiting[first - 1].index] === s) first--;
    if (
      planned === 1 &&
      boundarySize[s] === 0 &&
      first === waiting.length &&
      entries.start[s] < entries.start[s + 1]
    ) {
      const { inverse } = tryInverse(ring, values.get(entries.order[entries.start[s]]));
      reciprocals[order[firstColumn[s]]] = inverse as T;
      if (inverse !== undefined) {
        addFront(counts, 1, 0, 0);
        continue;
      }
    }

    const children = waiting.splice(first);
    const [rows, columns]: number[][] = [[], []];
    for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++)
      columns.push(columnOfRow[rows[rows.push(order[j]) - 1]]);
    for (const { index } of children) {
      const { borderRows, borderColumns } = fronts[index]!;
      for (let k = 0; k < borderRows.length - boundarySize[index]; k++) {
        rows.push(borderRows[k]);
        columns.push(borderColumns[k]);
      }
    }
    const candidates = rows.length;
    let compared = candidates;
    for (let at = boundaryStart[s]; at < boundaryStart[s + 1]; at++) {
      rows.push(order[boundary[at]]);
      columns.push(columnOfRow[order[boundary[at]]]);
      if (boundary[at] < firstColumn[count]) compared++;
    }
    if (candidates > planned && counts.entries + rows.length ** 2 > maxEntries) return unfinished();
    if (candidates > planned) checkFactorBytes(counts.entries + rows.length ** 2, blocks, options);
    mark(rowPlace, rows);
    mark(columnPlace, columns);

    const components =
      componentOf && gatherList(componentOf, [...rows, ...gatherList(vertexOfColumn, columns)]);
    const result = blocks.eliminate(
      rows.length,
      { candidates, compared, threshold, search, components },
      (front) => assemble(front, s, children),
    );
    const { pivots, triangles, upper, lower, complement } = result;
    const [ownRows, borderRows] = split(rows, result.rowOrder, result.count);
    const [ownColumns, borderColumns] = split(columns, result.columnOrder, result.count);
    fronts[s] = {
      pivots,
      triangles,
      upper,
      lower,
      rows: ownRows,
      columns: ownColumns,
      borderRows,
      borderColumns,
      children: children.map(({ index }) => index),
    };
    addFront(counts, result.count, borderRows.length, boundarySize[s]);

    const isTop = parent[s] === NONE || parent[s] === count;
    if (!isTop) waiting.push({ index: s, complement });
    else if (borderRows.length > 0) remainders.set(s, complement);
    if (options.givesUpAt && ownRows.some((_, k) => options.givesUpAt!(blocks.get(pivots, 0, k))))
      return unfinished();
    const delayed = candidates - result.count;
    if (delayed === 0) continue;
    if (search === ON_DIAGONAL) return unfinished(new FailedPivot(borderColumns[0], result.cause));
    // Each of the boundary's rows can give one delayed column its pivot. If too many are left over, the determinant is zero.
    if (!isTop && delayed - boundarySize[s] >= nilpotency)
      return unfinished(
        new FailedPivot(borderColumns[dependentColumn(blocks, complement, delayed)], result.cause),
      );
    if (isTop) failure ??= new FailedPivot(borderColumns[0], result.cause);
  }
  meter.finish();
  return { fronts, reciprocals, remainders, counts, failure, isUnfinished: false };
}

/** One of the first `count` columns of a square that depends on the others among them. */
function dependentColumn<T, B>(blocks: Blocks<T, B>, square: B, count: number): number {
  const [size] = blocks.ring.shapeOf(square);
  const columns = blocks.pick(square, identityOrder(size), identityOrder(count));
  const result = blocks.eliminate(size, wholeSquare(size), (front) => blocks.place(front, columns, 0, 0));
  return result.columnOrder.slice(result.count).find((j) => j < count) ?? 0;
}

/** A finished elimination, with all that solves and inversions need beside its numbers. */
export interface LuParts<T, B = unknown> {
  readonly matrix: CompressedRows<T>;
  readonly scales: Scales;
  readonly analysis: LuAnalysis;
  readonly blocks: Blocks<T, B>;
  readonly tree: FrontTree<T, B>;
  /** The scaled entries between the diagonal blocks, if there are any. */
  readonly coupling?: CompressedRows<T>;
  readonly options: EliminationOptions;
}
