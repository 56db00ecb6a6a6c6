// Triangular solves with the factor. A small one stays on the heap from one solve to the next. A large one passes through it
// batch by batch, once on the way up and once on the way down.
import * as layout from '../kernels/fronts.js';
import type { Block } from '../dense/block.js';
import { transfer } from '../dense/vector.js';
import type { Backend } from '../kernels/backend.js';
import { heaps, MAX_RESIDENT_DOUBLES } from '../kernels/heaps.js';
import type { Kernels } from '../kernels/kernels.js';
import type { FrontRange } from '../ordering/batches.js';
import type { Schedule } from './schedule.js';
import { describeBatch, doublesOf } from './staging-buffer.js';

/** Fewer columns than this are faster one by one than as a product. */
const FEW_COLUMNS = 3;
/** The most doubles of right-hand sides on the heap at once. A heap of this size is kept between calls. */
const SIDES_DOUBLES = 3 * 2 ** 20;
/** Rows are moved in runs of this many, so that their places on the heap stay in the cache for all columns. */
const RUN = 256;

/** Moves the columns from `first` on between their own storage and the heap, which has `width` of them in each row. */
type Transfer = (heap: Float64Array, sides: number, first: number, width: number, isLoading: boolean) => void;

export class Substitution {
  /** By this the heap knows that it holds this factor. */
  readonly #name = Symbol();
  readonly #batches: readonly FrontRange[];
  /** The doubles of the largest batch. */
  readonly #room: number;

  constructor(
    private readonly schedule: Schedule,
    private readonly panels: Float64Array,
    private readonly backend: Backend,
  ) {
    const whole = { first: 0, end: schedule.count, isSubtree: false };
    this.#batches = doublesOf(schedule, whole) <= MAX_RESIDENT_DOUBLES ? [whole] : schedule.batches;
    this.#room = this.#batches.reduce((largest, batch) => Math.max(largest, doublesOf(schedule, batch)), 0);
  }

  /** J⁻¹·b for each vector b. */
  solve(vectors: readonly Float64Array[]): Float64Array[] {
    const { place } = this.schedule;
    const solutions = vectors.map(({ length }) => new Float64Array(length));
    this.#substitute(vectors.length, true, (heap, sides, first, width, isLoading) => {
      for (let top = 0; top < place.length; top += RUN) {
        const end = Math.min(place.length, top + RUN);
        for (let k = 0; k < width; k++) {
          if (isLoading) loadRun(heap, sides + k, width, place, vectors[first + k], top, end);
          else storeRun(heap, sides + k, width, place, solutions[first + k], top, end);
        }
      }
    });
    return solutions;
  }

  /** X ← Pᵀ·U⁻¹·P·X, which gives white noise the covariance J⁻¹. */
  correlate(x: Block): Block {
    const [{ order }, { rows, columns, data }] = [this.schedule, x];
    this.#substitute(columns, false, (heap, sides, first, width, isLoading) => {
      for (let j = 0; j < rows; j++) {
        if (isLoading) transfer(heap, sides + j * width, data, order[j] * columns + first, width);
        else transfer(data, order[j] * columns + first, heap, sides + j * width, width);
      }
    });
    return x;
  }

  /** The substitutions for `columns` right-hand sides on the kernels, a few at a time. */
  #substitute(columns: number, goesUp: boolean, move: Transfer): void {
    const { order, firstColumn, largestFront } = this.schedule;
    const batches = this.#batches;
    const most =
      columns < FEW_COLUMNS ? 1 : Math.min(columns, Math.max(4, (SIDES_DOUBLES / order.length) & ~3));
    const work = (kernels: Kernels, isLoaded: boolean) => {
      const { heap, start } = kernels;
      const sides = start + layout.BATCH_INTS + this.#room + largestFront * most;
      let opened = isLoaded ? batches[0] : undefined;
      const open = (batch: FrontRange) =>
        batch === opened ? 2 * start : this.#open(kernels, (opened = batch));
      for (let first = 0; first < columns; first += most) {
        const width = Math.min(most, columns - first);
        const rowOf = (s: number) => sides + firstColumn[s] * width;
        move(heap, sides, first, width, true);
        for (const batch of goesUp ? batches : []) {
          // A sparse right-hand side is zero on most subtrees, which then need not be copied.
          let at = rowOf(batch.first);
          for (const end = rowOf(batch.end); at < end && heap[at] === 0;) at++;
          if (at < rowOf(batch.end)) kernels.forwardBatch(open(batch), sides, rowOf(batch.first), width);
        }
        for (let k = batches.length - 1; k >= 0; k--)
          kernels.backwardBatch(open(batches[k]), sides, rowOf(batches[k].end), width);
        move(heap, sides, first, width, false);
      }
    };
    const capacity = layout.BATCH_INTS + this.#room + (order.length + largestFront) * most;
    // The way down ends with the first batch, so that is the one which stays on the heap.
    if (columns > 0) heaps.useAgain(this.#name, capacity, work, this.backend);
  }

  /** Copies a batch to the heap, and returns its header. */
  #open(kernels: Kernels, batch: FrontRange): number {
    const [{ schedule }, { start }] = [this, kernels];
    const { panelStart, boundary } = schedule;
    describeBatch(kernels, schedule, batch, boundary, 2 * start, start + layout.BATCH_INTS);
    kernels.heap.set(
      this.panels.subarray(panelStart[batch.first], panelStart[batch.end]),
      start + layout.BATCH_INTS,
    );
    return 2 * start;
  }
}

// prettier-ignore
function loadRun(heap: Float64Array, at: number, step: number, place: Int32Array, x: Float64Array, top: number, end: number): void {
  for (let i = top; i < end; i++) heap[at + place[i] * step] = x[i];
}

// prettier-ignore
function storeRun(heap: Float64Array, at: number, step: number, place: Int32Array, x: Float64Array, top: number, end: number): void {
  for (let i = top; i < end; i++) x[i] = heap[at + place[i] * step];
}
