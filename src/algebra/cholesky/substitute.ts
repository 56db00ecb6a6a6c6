// Triangular solves with the factor. It passes through the kernels batch by batch, once on the way up and once on the way down.
import * as layout from '../kernels/fronts.js';
import type { Block } from '../dense/block.js';
import { transfer } from '../dense/vector.js';
import { heaps } from '../kernels/heaps.js';
import type { Schedule } from './schedule.js';
import { describeBatch, doublesOf } from './staging-buffer.js';
import type { Batch } from './storage.js';

/** Fewer columns than this are faster one by one than as a product. */
const FEW_COLUMNS = 3;
/** The most doubles of right-hand sides on the heap at once. A heap of this size is kept between calls. */
const SIDES_DOUBLES = 3 * 2 ** 20;

/** Moves the columns from `first` on between their own storage and the heap, which has `width` of them in each row. */
type Transfer = (heap: Float64Array, sides: number, first: number, width: number, isLoading: boolean) => void;

/** The substitutions for `columns` right-hand sides on the kernels, a few at a time. */
function substituteOnHeap(
  schedule: Schedule,
  panels: Float64Array,
  columns: number,
  move: Transfer,
  isCorrelating = false,
): void {
  const { order, batches, firstColumn, panelStart, boundary, largestFront } = schedule;
  const rows = order.length;
  const most = columns < FEW_COLUMNS ? 1 : Math.min(columns, Math.max(4, (SIDES_DOUBLES / rows) & ~3));
  const runSize = batches.reduce((largest, batch) => Math.max(largest, doublesOf(schedule, batch)), 0);
  heaps.use(layout.BATCH_INTS + runSize + (rows + largestFront) * most, (kernels) => {
    const { heap, start } = kernels;
    const [header, sides] = [2 * start, start + layout.BATCH_INTS];
    let opened: Batch | undefined;
    function open(batch: Batch): number {
      if (batch === opened) return header;
      describeBatch(kernels, schedule, (opened = batch), boundary, header, sides + rows * most);
      heap.set(panels.subarray(panelStart[batch.first], panelStart[batch.end]), sides + rows * most);
      return header;
    }
    for (let first = 0; first < columns; first += most) {
      const width = Math.min(most, columns - first);
      const rowOf = (s: number) => sides + firstColumn[s] * width;
      move(heap, sides, first, width, true);
      for (const batch of isCorrelating ? [] : batches) {
        // A sparse right-hand side is zero on most subtrees, which then need not be copied.
        let at = rowOf(batch.first);
        for (const end = rowOf(batch.end); at < end && heap[at] === 0;) at++;
        if (at < rowOf(batch.end)) kernels.forwardBatch(open(batch), sides, rowOf(batch.first), width);
      }
      for (let k = batches.length - 1; k >= 0; k--)
        kernels.backwardBatch(open(batches[k]), sides, rowOf(batches[k].end), width);
      move(heap, sides, first, width, false);
    }
  });
}

/** Rows are moved in runs of this many, so that their places on the heap stay in the cache for all columns. */
const RUN = 256;

/** J⁻¹·b for each vector b. */
export function solveColumns(
  schedule: Schedule,
  panels: Float64Array,
  vectors: readonly Float64Array[],
): Float64Array[] {
  const { place } = schedule;
  const solutions = vectors.map(({ length }) => new Float64Array(length));
  substituteOnHeap(schedule, panels, vectors.length, (heap, sides, first, width, isLoading) => {
    for (let top = 0; top < place.length; top += RUN) {
      const end = Math.min(place.length, top + RUN);
      for (let k = 0; k < width; k++) {
        const x = (isLoading ? vectors : solutions)[first + k];
        if (isLoading) for (let i = top; i < end; i++) heap[sides + k + place[i] * width] = x[i];
        else for (let i = top; i < end; i++) x[i] = heap[sides + k + place[i] * width];
      }
    }
  });
  return solutions;
}

/** X ← Pᵀ·U⁻¹·P·X, which gives white noise the covariance J⁻¹. */
export function correlate(schedule: Schedule, panels: Float64Array, x: Block): Block {
  const [{ order }, { rows, columns, data }] = [schedule, x];
  const move: Transfer = (heap, sides, first, width, isLoading) => {
    for (let j = 0; j < rows; j++) {
      if (isLoading) transfer(heap, sides + j * width, data, order[j] * columns + first, width);
      else transfer(data, order[j] * columns + first, heap, sides + j * width, width);
    }
  };
  substituteOnHeap(schedule, panels, columns, move, true);
  return x;
}
