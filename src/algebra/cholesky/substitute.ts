// Triangular solves with the factor. One vector is solved where the factor lies; several go through the kernels.
import * as layout from '../kernels/fronts.js';
import type { Block } from '../dense/block.js';
import { gather, transfer } from '../dense/vector.js';
import { heaps } from '../kernels/heaps.js';
import type { Schedule } from './schedule.js';
import { describeBatch, doublesOf } from './staging-buffer.js';
import type { Batch } from './storage.js';

/**
 * x ← U⁻ᵀ·x. Pivots whose x is zero are skipped, so a sparse x costs only its paths to the root. Four pivots at a time
 * share each visit to the boundary.
 */
function forward(
  { count, firstColumn, boundaryStart, boundary, panelStart }: Schedule,
  panels: Float64Array,
  x: Float64Array,
): Float64Array {
  for (let s = 0; s < count; s++) {
    const first = firstColumn[s];
    const end = firstColumn[s + 1];
    const from = boundaryStart[s];
    const to = boundaryStart[s + 1];
    const width = end - first + to - from;
    let j = end;
    for (let i = first, diagonal = panelStart[s]; i < end; i++, diagonal += width + 1) {
      if (x[i] === 0) continue;
      const value = (x[i] /= panels[diagonal]);
      for (let k = i + 1, at = diagonal + 1; k < end; k++) x[k] -= value * panels[at++];
      j = Math.min(j, i);
    }
    let row = panelStart[s] + (j - first) * width + end - first;
    for (; j + 4 <= end; j += 4, row += 4 * width) {
      const a = x[j];
      const b = x[j + 1];
      const c = x[j + 2];
      const d = x[j + 3];
      for (let k = from, at = row; k < to; k++, at++)
        x[boundary[k]] -=
          a * panels[at] + b * panels[at + width] + c * panels[at + 2 * width] + d * panels[at + 3 * width];
    }
    for (; j < end; j++, row += width)
      for (let k = from, at = row, value = x[j]; k < to; k++) x[boundary[k]] -= value * panels[at++];
  }
  return x;
}

/** x ← U⁻¹·x, likewise four pivots at a time. */
function backward(
  { count, firstColumn, boundaryStart, boundary, panelStart }: Schedule,
  panels: Float64Array,
  x: Float64Array,
): Float64Array {
  for (let s = count - 1; s >= 0; s--) {
    const first = firstColumn[s];
    const end = firstColumn[s + 1];
    const from = boundaryStart[s];
    const to = boundaryStart[s + 1];
    const width = end - first + to - from;
    let j = first;
    let row = panelStart[s] + end - first;
    for (; j + 4 <= end; j += 4, row += 4 * width) {
      let a = x[j];
      let b = x[j + 1];
      let c = x[j + 2];
      let d = x[j + 3];
      for (let k = from, at = row; k < to; k++, at++) {
        const known = x[boundary[k]];
        a -= known * panels[at];
        b -= known * panels[at + width];
        c -= known * panels[at + 2 * width];
        d -= known * panels[at + 3 * width];
      }
      x[j] = a;
      x[j + 1] = b;
      x[j + 2] = c;
      x[j + 3] = d;
    }
    for (; j < end; j++, row += width) {
      let sum = x[j];
      for (let k = from, at = row; k < to; k++) sum -= panels[at++] * x[boundary[k]];
      x[j] = sum;
    }
    for (let i = end - 1; i >= first; i--) {
      const diagonal = panelStart[s] + (i - first) * (width + 1);
      let sum = x[i];
      for (let k = i + 1, at = diagonal + 1; k < end; k++) sum -= panels[at++] * x[k];
      x[i] = sum / panels[diagonal];
    }
  }
  return x;
}

/** A vector in the order of elimination, put back in the caller's. */
function unpermute({ order }: Schedule, x: Float64Array): Float64Array {
  const result = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) result[order[j]] = x[j];
  return result;
}

/** Fewer columns than this do not pay for copying the factor to the heap. */
const FEW_COLUMNS = 3;
/** The most doubles of right-hand sides on the heap at once. A heap of this size is kept between calls. */
const SIDES_DOUBLES = 3 * 2 ** 20;

/** Moves the columns from `first` on between their own storage and `sides`, which has `width` of them in each row. */
type Transfer = (sides: Float64Array, first: number, width: number, isLoading: boolean) => void;

/** The substitutions for `columns` right-hand sides on the kernels, a few at a time. */
function substituteOnHeap(
  schedule: Schedule,
  panels: Float64Array,
  columns: number,
  move: Transfer,
  isCorrelating = false,
): void {
  const { order, batches, firstColumn, panelStart, boundary, boundarySize } = schedule;
  const rows = order.length;
  const most = Math.min(columns, Math.max(4, (SIDES_DOUBLES / rows) & ~3));
  const runSize = batches.reduce((largest, batch) => Math.max(largest, doublesOf(schedule, batch)), 0);
  const widest = boundarySize.reduce((largest, size) => Math.max(largest, size), 0);
  heaps.use(layout.BATCH_INTS + runSize + (rows + widest) * most, (kernels) => {
    const { heap, start } = kernels;
    const [header, sides] = [2 * start, start + layout.BATCH_INTS];
    const open = (batch: Batch) => {
      describeBatch(kernels, schedule, batch, boundary, header, sides + rows * most);
      heap.set(panels.subarray(panelStart[batch.first], panelStart[batch.end]), sides + rows * most);
      return header;
    };
    for (let first = 0; first < columns; first += most) {
      const width = Math.min(most, columns - first);
      move(heap.subarray(sides), first, width, true);
      if (!isCorrelating)
        for (const batch of batches)
          kernels.forwardBatch(open(batch), sides, sides + firstColumn[batch.first] * width, width);
      for (const batch of batches.toReversed())
        kernels.backwardBatch(open(batch), sides, sides + firstColumn[batch.end] * width, width);
      move(heap.subarray(sides), first, width, false);
    }
  });
}

/** J⁻¹·b for each vector b. */
export function solveColumns(
  schedule: Schedule,
  panels: Float64Array,
  vectors: readonly Float64Array[],
): Float64Array[] {
  const { order, place } = schedule;
  if (vectors.length < FEW_COLUMNS)
    return vectors.map((b) =>
      unpermute(schedule, backward(schedule, panels, forward(schedule, panels, gather(b, order)))),
    );
  const solutions = vectors.map(({ length }) => new Float64Array(length));
  substituteOnHeap(schedule, panels, vectors.length, (sides, first, width, isLoading) => {
    for (let i = 0; i < place.length; i++) {
      const row = place[i] * width;
      if (isLoading) for (let k = 0; k < width; k++) sides[row + k] = vectors[first + k][i];
      else for (let k = 0; k < width; k++) solutions[first + k][i] = sides[row + k];
    }
  });
  return solutions;
}

/** X ← J⁻¹·X; or X ← Pᵀ·U⁻¹·P·X if `isCorrelating`, which gives white noise the covariance J⁻¹. */
export function substitute(schedule: Schedule, panels: Float64Array, x: Block, isCorrelating = false): Block {
  const [{ order }, { rows, columns, data }] = [schedule, x];
  if (columns < FEW_COLUMNS && !isCorrelating) {
    const column = new Float64Array(rows);
    for (let k = 0; k < columns; k++) {
      for (let j = 0; j < rows; j++) column[j] = data[order[j] * columns + k];
      backward(schedule, panels, forward(schedule, panels, column));
      for (let j = 0; j < rows; j++) data[order[j] * columns + k] = column[j];
    }
    return x;
  }
  const move: Transfer = (sides, first, width, isLoading) => {
    for (let j = 0; j < rows; j++) {
      if (isLoading) transfer(sides, j * width, data, order[j] * columns + first, width);
      else transfer(data, order[j] * columns + first, sides, j * width, width);
    }
  };
  substituteOnHeap(schedule, panels, columns, move, isCorrelating);
  return x;
}
