// Batches pass through the heap a few at a time, so that it stays small and warm, and no ceiling applies to a factor.
import * as layout from '../kernels/fronts.js';
import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import type { Kernels } from '../kernels/kernels.js';
import { TASKS_PER_THREAD } from '../kernels/threads/pool.js';
import type { Schedule } from './schedule.js';
import type { Batch } from './storage.js';
import type { FrontRange } from '../ordering/batches.js';

/** The doubles that a batch takes on the heap, apart from its stack and scratch. */
export function doublesOf(schedule: Schedule, { first, end }: FrontRange): number {
  const { panelStart, boundaryStart, entryStart, firstColumn } = schedule;
  const span = (starts: ArrayLike<number>) => starts[end] - starts[first];
  const ints = (end - first) * layout.FRONT_INTS + span(boundaryStart) + span(entryStart);
  return span(panelStart) + Math.max(span(entryStart), span(firstColumn)) + Math.ceil(ints / 2);
}

/** Copies the description of a batch to the heap from `at` on, and says at `header` where each part lies. */
export function describeBatch(
  { ints }: Kernels,
  schedule: Schedule,
  batch: FrontRange,
  rows: Int32Array,
  header: number,
  at: number,
): void {
  const { first, end } = batch;
  const { table, panelStart, boundaryStart, entryStart, firstColumn } = schedule;
  const panelsEnd = at + panelStart[end] - panelStart[first];
  const columns = firstColumn[end] - firstColumn[first];
  const tableAt = 2 * (panelsEnd + Math.max(entryStart[end] - entryStart[first], columns));
  const rowsAt = tableAt + (end - first) * layout.FRONT_INTS;
  ints.set(table.subarray(first * layout.FRONT_INTS, end * layout.FRONT_INTS), tableAt);
  ints.set(rows.subarray(boundaryStart[first], boundaryStart[end]), rowsAt);
  ints[header + layout.COUNT] = end - first;
  ints[header + layout.PANELS] = at;
  ints[header + layout.PANELS_END] = ints[header + layout.VALUES] = panelsEnd;
  ints[header + layout.DIAGONAL_END] = panelsEnd + columns;
  ints[header + layout.TABLE] = tableAt;
  ints[header + layout.ROWS] = rowsAt;
  ints[header + layout.ROWS_END] = ints[header + layout.PLACES] =
    rowsAt + boundaryStart[end] - boundaryStart[first];
  ints[header + layout.SCRATCH] = at + doublesOf(schedule, batch);
}

/** A heap with the main stack, a slot for a batch on it, and slots for `width` subtrees. */
class StagingBuffer {
  /** For each slot whose subtree is with the threads, what waits for it. */
  readonly #running = new Map<number, () => void>();

  constructor(
    readonly kernels: Kernels,
    private readonly schedule: Schedule,
    readonly width: number,
    private readonly subtreeSize: number,
  ) {}

  /** Where the integers lie that describe the batch in a slot. Slot `width` is the main one. */
  header(slot: number): number {
    return 2 * this.kernels.start + slot * layout.BATCH_INTS;
  }

  /** Describes a batch in a slot, and returns its header. */
  open(batch: Batch, slot: number): number {
    const { kernels, schedule } = this;
    const header = this.header(slot);
    const mainStack = this.header(this.width + 1) / 2;
    const at = mainStack + schedule.stackSize + slot * this.subtreeSize;
    describeBatch(kernels, schedule, batch, schedule.inParent, header, at);
    kernels.ints[header + layout.PARENT_STACK] = mainStack;
    kernels.ints[header + layout.STACK] = batch.stackSize
      ? kernels.ints[header + layout.SCRATCH] + batch.scratchSize
      : mainStack;
    return header;
  }

  /** Begins to FACTORIZE or INVERT the subtree in a slot. With threads, the caller goes on meanwhile. */
  start(job: number, slot: number): void {
    const { kernels } = this;
    if (kernels.pool) this.#running.set(slot, kernels.pool.post(job, this.header(slot)));
    else kernels.runPart(job, this.header(slot), 0, 1);
  }

  finish(slot: number): void {
    this.#running.get(slot)?.();
    this.#running.delete(slot);
  }

  /** The panels of the batch that `header` describes. */
  panels(header: number): Float64Array {
    const { heap, ints } = this.kernels;
    return heap.subarray(ints[header + layout.PANELS], ints[header + layout.PANELS_END]);
  }
}

export function withStagingBuffer<T>(
  schedule: Schedule,
  backend: Backend,
  work: (buffer: StagingBuffer) => T,
): T {
  const { threads } = backend;
  let [subtrees, subtreeSize, mainSize] = [0, 0, 0];
  for (const batch of schedule.batches) {
    const size = doublesOf(schedule, batch) + batch.scratchSize + batch.stackSize;
    if (batch.stackSize) [subtrees, subtreeSize] = [subtrees + 1, Math.max(subtreeSize, size)];
    else mainSize = Math.max(mainSize, size);
  }
  const width = Math.min(subtrees, threads > 1 ? TASKS_PER_THREAD * threads : 1);
  const capacity = (width + 1) * layout.BATCH_INTS + schedule.stackSize + width * subtreeSize + mainSize;
  heaps.prepare(backend);
  return heaps.use(
    capacity,
    (kernels) => {
      const buffer = new StagingBuffer(kernels, schedule, width, subtreeSize);
      try {
        return work(buffer);
      } finally {
        // After a failed pivot or a cancellation, threads may still be writing to the heap.
        for (let slot = 0; slot < width; slot++) buffer.finish(slot);
      }
    },
    backend,
  );
}
