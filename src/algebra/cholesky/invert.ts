// Selected inversion, from the root down. The equations are in kernels/fronts.ts. Only the fronts that are
// still needed are kept, so for the diagonal alone Σ is never stored.
import * as layout from '../kernels/fronts.js';
import { Meter, type ProgressCallback } from '../../core/progress.js';
import type { Backend } from '../kernels/backend.js';
import { INVERT, PASS_DOWN } from '../kernels/jobs.js';
import type { Schedule } from './schedule.js';
import { withStagingBuffer } from './staging-buffer.js';
import type { Batch } from './storage.js';

/** The diagonal of J⁻¹ in the caller's order. `keep` sees each batch's part of Σ, in the layout of its panels. */
export function invertCholesky(
  schedule: Schedule,
  panels: Float64Array,
  backend: Backend,
  onProgress?: ProgressCallback,
  keep?: (batch: Batch, panels: Float64Array) => void,
): Float64Array {
  const { batches, order, firstColumn, panelStart } = schedule;
  const meter = new Meter('inversion', schedule.cost, onProgress);
  const diagonal = new Float64Array(order.length);

  withStagingBuffer(schedule, backend, (buffer) => {
    const { kernels, width } = buffer;
    const open = (batch: Batch, slot: number) => {
      const header = buffer.open(batch, slot);
      buffer.panels(header).set(panels.subarray(panelStart[batch.first], panelStart[batch.end]));
      return header;
    };
    const collect = (batch: Batch, slot: number) => {
      buffer.finish(slot);
      const header = buffer.header(slot);
      const { heap, ints } = kernels;
      for (
        let j = firstColumn[batch.first], end = firstColumn[batch.end], at = ints[header + layout.VALUES];
        j < end;
        j++
      )
        diagonal[order[j]] = heap[at++];
      keep?.(batch, buffer.panels(header));
      meter.add(batch.cost);
    };
    // A subtree that has taken Σ on its boundary needs nothing more, and is collected only when its slot is needed.
    const inSlot: Batch[] = [];
    let started = 0;
    for (const batch of batches.toReversed()) {
      if (batch.stackSize) {
        const slot = started++ % width;
        if (inSlot[slot]) collect(inSlot[slot], slot);
        kernels.passRoot(PASS_DOWN, open((inSlot[slot] = batch), slot));
        buffer.start(INVERT, slot);
      } else {
        kernels.invertBatch(open(batch, width));
        collect(batch, width);
      }
    }
    inSlot.forEach(collect);
  });
  meter.finish();
  return diagonal;
}
