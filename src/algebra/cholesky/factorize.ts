// The multifrontal method. Subtrees are factorized ahead of time, several at once, but each is added to its parent in
// its turn. So every sum has one order, and the result has the same bits on any number of threads.
import * as layout from '../kernels/fronts.js';
import { FailedPivot } from '../../core/errors.js';
import { Meter, type ProgressCallback } from '../../core/progress.js';
import { gather } from '../dense/vector.js';
import type { Backend } from '../kernels/backend.js';
import { allocate } from '../kernels/heaps.js';
import { FACTORIZE, PASS_UP } from '../kernels/jobs.js';
import type { Schedule } from './schedule.js';
import { withStagingBuffer } from './staging-buffer.js';
import type { Batch } from './storage.js';

/** The panels of U in P·J·Pᵀ = UᵀU, from the values of J. */
export function factorizeCholesky(
  values: Float64Array,
  schedule: Schedule,
  backend: Backend,
  onProgress?: ProgressCallback,
): Float64Array | FailedPivot {
  const { batches, order, firstColumn, panelStart, entryStart, entrySlot, entryPlace } = schedule;
  const meter = new Meter('factorization', schedule.cost, onProgress);
  const panels = allocate(panelStart[schedule.count]);
  const subtrees = batches.filter((batch) => batch.stackSize > 0);

  return withStagingBuffer(schedule, backend, (buffer) => {
    const { kernels, width } = buffer;
    const { heap, ints } = kernels;
    const open = (batch: Batch, slot: number) => {
      const header = buffer.open(batch, slot);
      const [first, end] = [entryStart[batch.first], entryStart[batch.end]];
      ints.set(entryPlace.subarray(first, end), ints[header + layout.PLACES]);
      gather(values, entrySlot.subarray(first, end), heap.subarray(ints[header + layout.VALUES]));
      return header;
    };

    let [started, taken] = [0, 0];
    for (const batch of batches) {
      for (; started < Math.min(subtrees.length, taken + width); started++) {
        open(subtrees[started], started % width);
        buffer.start(FACTORIZE, started % width);
      }
      const slot = batch.stackSize ? taken++ % width : width;
      if (batch.stackSize) buffer.finish(slot);
      else kernels.factorizeBatch(open(batch, slot));
      const header = buffer.header(slot);
      if (ints[header + layout.FAILED] >= 0)
        return new FailedPivot(order[firstColumn[batch.first] + ints[header + layout.FAILED]]);
      if (batch.stackSize) kernels.passRoot(PASS_UP, header);
      panels.set(buffer.panels(header), panelStart[batch.first]);
      meter.add(batch.cost);
    }
    meter.finish();
    return panels;
  });
}
